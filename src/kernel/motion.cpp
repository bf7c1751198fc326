#include "kernel/motion.h"

#include <array>
#include <cstdint>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/motion.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Moves the components from k on, and returns the lanes that are over the limit.
template <class D>
HWY_INLINE Mask<D> move_components(D d, const Motion& motion, std::size_t k, Vec<D> rate,
                                   double limit) {
  auto velocity = LoadU(d, motion.velocity + k);
  const auto is_moved = Ne(rate, Zero(d));
  if (motion.force != nullptr) {
    const auto kick = Mul(Mul(Set(d, motion.kick_time), rate), LoadU(d, motion.force + k));
    velocity = Add(velocity, kick);
    StoreU(velocity, d, motion.velocity + k);
    if (motion.lag != nullptr) {
      const auto kept = Mul(Set(d, motion.lag_kept), LoadU(d, motion.lag + k));
      StoreU(MulAdd(Set(d, motion.lag_gain), kick, kept), d, motion.lag + k);
    }
  }
  if (motion.position != nullptr) {
    const auto time = IfThenElseZero(is_moved, Set(d, motion.drift_time));
    StoreU(MulAdd(time, velocity, LoadU(d, motion.position + k)), d, motion.position + k);
  }
  return AndNot(Lt(Abs(velocity), Set(d, limit)), is_moved);
}

bool move_all(const Movers& movers, const Motion& given, double limit) {
  const DoubleTag d;
  const RebindToSigned<DoubleTag> wide;
  const Rebind<std::int32_t, DoubleTag> narrow;
  const Motion motion = given;  // a copy cannot alias the arrays
  // The components of a vector's worth of atoms fill three vectors.
  std::array<std::int64_t, 3 * kLanes> atom_of{};
  for (std::size_t k = 0; k < atom_of.size(); ++k) atom_of[k] = static_cast<std::int64_t>(k / 3);

  const SmallTable rate_of_type(movers.rate_of_type.data(), movers.rate_of_type.size());
  auto too_fast = FirstN(d, 0);
  std::size_t i = 0;
  for (const std::size_t owned = movers.owned; i + kLanes <= owned; i += kLanes) {
    const auto bits = PromoteTo(wide, And(LoadU(narrow, movers.mask + i), Set(narrow, movers.bit)));
    const Real rates = IfThenZeroElse(
        RebindMask(d, Eq(bits, Zero(wide))),
        movers.mass != nullptr
            ? Div(Set(d, movers.unit), LoadU(d, movers.mass + i))
            : rate_of_type[BitCast(WordTag(), PromoteTo(wide, LoadU(narrow, movers.type + i)))]);
    for (std::size_t k = 0; k < 3 * kLanes; k += kLanes) {
      const Real rate = TableLookupLanes(rates, SetTableIndices(d, &atom_of[k]));
      too_fast = Or(too_fast, move_components(d, motion, 3 * i + k, rate, limit));
    }
  }
  bool is_stable = AllFalse(d, too_fast);
  const CappedTag<double, 1> one;
  for (std::size_t k = 3 * i; k < 3 * movers.owned; ++k) {
    is_stable &=
        AllFalse(one, move_components(one, motion, k, Set(one, movers.rate(k / 3)), limit));
  }
  return is_stable;
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(move_all);

bool move(const Movers& movers, const Motion& motion, double speed_limit) {
  return HWY_DYNAMIC_DISPATCH(move_all)(movers, motion, speed_limit);
}

}  // namespace shf
#endif
