#include "kernel/motion.h"

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/motion.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/movers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Moves the components from k on, and returns their velocities.
template <class D>
HWY_INLINE Vec<D> move_components(D d, const Motion& motion, std::size_t k, Vec<D> rate) {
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
  return velocity;
}

bool move_all(const Movers& movers, const Motion& given, double limit) {
  const Motion motion = given;  // a copy cannot alias the arrays
  return for_each_component(movers, limit, [&](auto d, std::size_t k, auto rate) HWY_ATTR {
    return move_components(d, motion, k, rate);
  });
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
