// The loop of every pass that moves atoms.
#if defined(SHF_MOVERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_MOVERS_INL_H
#undef SHF_MOVERS_INL_H
#else
#define SHF_MOVERS_INL_H
#endif

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernel/motion.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Calls pass(tag, k, rates) for the components from k on, a vector at a time. It gives back their
// velocities, and the result tells whether those of all movers are within the limit.
template <class Pass>
HWY_INLINE bool for_each_component(const Movers& movers, double limit, Pass pass) {
  const DoubleTag d;
  const RebindToSigned<DoubleTag> wide;
  const Rebind<std::int32_t, DoubleTag> narrow;
  // The components of a vector's worth of atoms fill three vectors.
  std::array<std::int64_t, 3 * kLanes> atom_of{};
  for (std::size_t k = 0; k < atom_of.size(); ++k) atom_of[k] = static_cast<std::int64_t>(k / 3);
  const auto too_fast_in = [&](auto tag, std::size_t k, auto rate) HWY_ATTR {
    return AndNot(Lt(Abs(pass(tag, k, rate)), Set(tag, limit)), Ne(rate, Zero(tag)));
  };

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
      too_fast = Or(too_fast, too_fast_in(d, 3 * i + k, rate));
    }
  }
  bool is_stable = AllFalse(d, too_fast);
  const CappedTag<double, 1> one;
  for (std::size_t k = 3 * i; k < 3 * movers.owned; ++k) {
    is_stable &= AllFalse(one, too_fast_in(one, k, Set(one, movers.rate(k / 3))));
  }
  return is_stable;
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
