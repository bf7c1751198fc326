#include "step/shadow.h"

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "step/shadow.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "step/components-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Throughout, the states are passed as copies, which cannot alias the arrays.

// What a smooth force adds to (u - w) / h, from its last three values, the newest first.
template <class D, class V>
HWY_INLINE V extrapolated(D d, V newest, V before, V oldest) {
  return MulAdd(Set(d, 1. / 6), oldest, NegMulAdd(Set(d, 2. / 3), before, newest));
}

// What it adds to (w - v) / h:  C(k) / 2 + (C(k) - C(k - 1)) / 12
template <class D, class V>
HWY_INLINE V second_half(D d, V newest, V before) {
  return MulSub(Set(d, 7. / 12), newest, Mul(Set(d, 1. / 12), before));
}

// h theta(k) / m, from T(k) / m and the last one.
template <class D, class V>
HWY_INLINE V next_theta(D d, double h, V thermal, V before) {
  return MulSub(Set(d, 2 * h / 3), thermal, Mul(Set(d, 1. / 3), before));
}

// Makes `value` the newest of a series, for the atoms that move.
template <class D, class M, class V>
HWY_INLINE void push(D d, M is_moved, V value, double* newest, double* before) {
  const V old = LoadU(d, newest);
  StoreU(IfThenElse(is_moved, old, LoadU(d, before)), d, before);
  StoreU(IfThenElse(is_moved, value, old), d, newest);
}

bool resume_all(const IntegratedAtoms& atoms, ShadowState s, double duration, bool to_drag_velocity,
                double limit) {
  return for_each_component(atoms, limit, [&](auto d, std::size_t k, auto inverse_mass) HWY_ATTR {
    const auto w = Add(LoadU(d, s.velocity + k), LoadU(d, s.velocity_offset + k));
    const auto q = Sub(LoadU(d, s.position + k), LoadU(d, s.position_offset + k));
    const auto time = IfThenElseZero(Ne(inverse_mass, Zero(d)), Set(d, duration));
    StoreU(MulAdd(time, w, q), d, s.position + k);
    StoreU(to_drag_velocity ? Add(w, LoadU(d, s.drag_offset + k)) : w, d, s.velocity + k);
    return w;
  });
}

bool substep_all(const IntegratedAtoms& atoms, ShadowState s, const double* bonded, double delta,
                 bool is_last, bool to_drag_velocity, double limit) {
  return for_each_component(atoms, limit, [&](auto d, std::size_t k, auto inverse_mass) HWY_ATTR {
    const auto is_moved = Ne(inverse_mass, Zero(d));
    const auto time = IfThenElseZero(is_moved, Set(d, delta));
    const auto b = Mul(inverse_mass, LoadU(d, bonded + k));
    const auto w = MulAdd(time, b, LoadU(d, s.velocity + k));
    StoreU(MulAdd(time, w, LoadU(d, s.position + k)), d, s.position + k);
    auto velocity = w;
    if (is_last) {
      const auto term = extrapolated(d, b, LoadU(d, s.b + k), LoadU(d, s.b_before + k));
      const auto drag_offset = MulAdd(time, term, LoadU(d, s.drag_offset + k));
      StoreU(drag_offset, d, s.drag_offset + k);
      if (to_drag_velocity) velocity = Add(w, drag_offset);
    }
    StoreU(velocity, d, s.velocity + k);
    push(d, is_moved, b, s.b + k, s.b_before + k);
    return w;
  });
}

// The kick ends in the reported state, or else with the next step's first drift.
template <bool kSubsteps, bool kReports>
bool kick_with(const IntegratedAtoms& atoms, ShadowState s, ShadowForces f, StepSize step,
               bool is_implicit, bool to_drag_velocity, double limit) {
  const double h = step.h;
  const double delta = step.delta();
  const double holds_u = is_implicit ? 0 : 1;
  return for_each_component(atoms, limit, [&](auto d, std::size_t k, auto inverse_mass) HWY_ATTR {
    const auto is_moved = Ne(inverse_mass, Zero(d));
    const auto time = IfThenElseZero(is_moved, Set(d, h));
    auto w = NegMulAdd(Set(d, holds_u), LoadU(d, s.drag_offset + k), LoadU(d, s.velocity + k));
    auto slow = Mul(inverse_mass, LoadU(d, f.total + k));  // (C + T) / m
    auto position_offset = Zero(d);
    auto velocity_offset = Zero(d);

    if constexpr (kSubsteps) {
      const auto b = Mul(inverse_mass, LoadU(d, f.bonded + k));
      slow = Sub(slow, b);
      w = MulAdd(Set(d, delta), b, w);
      position_offset = Mul(Set(d, delta * delta / 18), b);
      velocity_offset = Mul(Set(d, delta), second_half(d, b, LoadU(d, s.b + k)));
      push(d, is_moved, b, s.b + k, s.b_before + k);
    }

    const auto t = Mul(inverse_mass, LoadU(d, f.thermal + k));
    const auto c = Sub(slow, t);
    const auto c_before = LoadU(d, s.c + k);
    const auto old_theta = LoadU(d, s.theta + k);
    const auto theta = next_theta(d, h, t, old_theta);
    w = MulAdd(time, slow, w);
    const auto smooth = extrapolated(d, c, c_before, LoadU(d, s.c_before + k));
    const auto drag_offset = Mul(time, MulAdd(Set(d, holds_u / 2), t, smooth));
    const auto q = LoadU(d, s.position + k);
    StoreU(drag_offset, d, s.drag_offset + k);
    StoreU(IfThenElse(is_moved, theta, old_theta), d, s.theta + k);
    push(d, is_moved, c, s.c + k, s.c_before + k);

    if constexpr (!kReports) {
      StoreU(MulAdd(IfThenElseZero(is_moved, Set(d, delta)), w, q), d, s.position + k);
      StoreU(to_drag_velocity ? Add(w, drag_offset) : w, d, s.velocity + k);
      return w;
    }
    position_offset = MulAdd(Set(d, h * h / 18), slow, position_offset);
    velocity_offset = IfThenElseZero(
        is_moved, MulAdd(time, second_half(d, c, c_before), Add(velocity_offset, theta)));
    const auto v = Sub(w, velocity_offset);
    StoreU(Add(q, position_offset), d, s.position + k);
    StoreU(v, d, s.velocity + k);
    StoreU(position_offset, d, s.position_offset + k);
    StoreU(velocity_offset, d, s.velocity_offset + k);
    return v;
  });
}

bool kick_all(const IntegratedAtoms& atoms, const ShadowState& state, const ShadowForces& forces,
              StepSize step, bool is_implicit, bool reports, bool to_drag_velocity, double limit) {
  const auto plain = reports ? kick_with<false, true> : kick_with<false, false>;
  const auto with_substeps = reports ? kick_with<true, true> : kick_with<true, false>;
  return (step.substeps > 1 ? with_substeps : plain)(atoms, state, forces, step, is_implicit,
                                                     to_drag_velocity, limit);
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(resume_all);
HWY_EXPORT(substep_all);
HWY_EXPORT(kick_all);

bool resume_and_drift(const IntegratedAtoms& atoms, const ShadowState& state, double duration,
                      bool to_drag_velocity, double speed_limit) {
  return HWY_DYNAMIC_DISPATCH(resume_all)(atoms, state, duration, to_drag_velocity, speed_limit);
}

bool kick_bonded_and_drift(const IntegratedAtoms& atoms, const ShadowState& state,
                           const double* bonded, double delta, bool is_last, bool to_drag_velocity,
                           double speed_limit) {
  return HWY_DYNAMIC_DISPATCH(substep_all)(atoms, state, bonded, delta, is_last, to_drag_velocity,
                                           speed_limit);
}

void add_drag_offset(const IntegratedAtoms& atoms, const ShadowState& state, double sign) {
  for (std::size_t k = 0; k < 3 * atoms.owned; ++k)
    state.velocity[k] += sign * state.drag_offset[k];
}

bool kick_and_report(const IntegratedAtoms& atoms, const ShadowState& state,
                     const ShadowForces& forces, StepSize step, bool is_implicit,
                     double speed_limit) {
  return HWY_DYNAMIC_DISPATCH(kick_all)(atoms, state, forces, step, is_implicit, true, false,
                                        speed_limit);
}

bool kick_and_drift_on(const IntegratedAtoms& atoms, const ShadowState& state,
                       const ShadowForces& forces, StepSize step, bool is_implicit,
                       bool to_drag_velocity, double speed_limit) {
  return HWY_DYNAMIC_DISPATCH(kick_all)(atoms, state, forces, step, is_implicit, false,
                                        to_drag_velocity, speed_limit);
}

// -(h / 6m) [C(k) - C(k - 1)], and the same for B with delta. The second difference is of higher
// order; like the extrapolation of explicit drag, it takes away the heat of the longest steps.
Quad langevin_drag_offset(const ShadowState& state, const ShadowForces& forces, std::size_t i,
                          double inverse_mass, StepSize step, double* early_c) {
  const Quad b = inverse_mass * or_zero(forces.bonded, i);
  const Quad c = inverse_mass * (quad_at(forces.total, i) - quad_at(forces.thermal, i)) - b;
  const Quad change = c - quad_at(early_c, i);
  set_at(early_c, i, c);
  const Quad second_difference = change - (quad_at(state.c, i) - quad_at(state.c_before, i));
  return -step.h * (1. / 6 * change + 1. / 8 * second_difference) -
         step.delta() / 6 * (b - or_zero(state.b, i));
}

void centre_langevin_kick(const IntegratedAtoms& atoms, const ShadowState& state,
                          const Field& force, double h) {
  for (std::size_t i = 0; i < atoms.owned; ++i) {
    const Quad kick = h * atoms.inverse_mass(i) * force[i];
    add_at(state.theta, i, -2. / 3 * kick);
    add_at(state.velocity_offset, i, -1. / 6 * kick);
    add_at(state.velocity, i, 1. / 6 * kick);
  }
}

}  // namespace shf
#endif
