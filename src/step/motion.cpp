#include "step/motion.h"

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "step/motion.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "step/components-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Moves the components from k on, and returns their velocities.
template <class D>
HWY_INLINE Vec<D> move_components(D d, const Motion& motion, std::size_t k, Vec<D> inverse_mass) {
  auto velocity = LoadU(d, motion.velocity + k);
  const auto is_moved = Ne(inverse_mass, Zero(d));
  if (motion.force != nullptr) {
    const auto kick = Mul(Mul(Set(d, motion.kick_time), inverse_mass), LoadU(d, motion.force + k));
    velocity = Add(velocity, kick);
    StoreU(velocity, d, motion.velocity + k);
    if (motion.prediction != nullptr) {
      const auto kept = Mul(Set(d, motion.prediction_kept), LoadU(d, motion.prediction + k));
      StoreU(MulAdd(Set(d, motion.prediction_gain), kick, kept), d, motion.prediction + k);
    }
  }
  if (motion.position != nullptr) {
    const auto time = IfThenElseZero(is_moved, Set(d, motion.drift_time));
    StoreU(MulAdd(time, velocity, LoadU(d, motion.position + k)), d, motion.position + k);
  }
  return velocity;
}

bool move_all(const IntegratedAtoms& atoms, const Motion& given, double limit) {
  const Motion motion = given;  // a copy cannot alias the arrays
  return for_each_component(atoms, limit, [&](auto d, std::size_t k, auto inverse_mass) HWY_ATTR {
    return move_components(d, motion, k, inverse_mass);
  });
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(move_all);

bool move(const IntegratedAtoms& atoms, const Motion& motion, double speed_limit) {
  return HWY_DYNAMIC_DISPATCH(move_all)(atoms, motion, speed_limit);
}

}  // namespace shf
#endif
