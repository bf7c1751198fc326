// The shadow scheme beside atoms that another integrator moves by velocity Verlet, one kick a step.
#pragma once

#include <cstddef>

#include "core/quad.h"
#include "step/shadow.h"

namespace shf {

// The bonded force with which such an atom is kicked at step k, so that it takes up the momentum of
// all the substeps. Their plain mean would act late, and so heat it:
//   [B(j) summed over the step's substeps] / n + (n - 1) / 2n [B(k) - B(k - 1)]
// `earlier` holds the terms that are known before B(k): it starts as `first_terms(B(k - 1), n)`,
// and each inner substep adds its B.
inline Quad first_terms(const Quad& bonded, int substeps) {
  return -0.5 * (substeps - 1) * bonded;
}
inline Quad mean_bonded_force(const Quad& earlier, const Quad& bonded, int substeps) {
  return 1. / substeps * (earlier + 0.5 * (substeps + 1) * bonded);
}

// Such an atom reports its velocity in the middle of the kick, and ours do not. These three give
// the momentum that the reported state lacks for that reason, and update the atom's history.

inline Quad unreported_smooth_momentum(const ShadowState& state, std::size_t i, double mass,
                                       const Quad& smooth, double h) {
  const Quad change = smooth - mass * quad_at(state.c, i);
  set_at(state.c_before, i, quad_at(state.c, i));
  set_at(state.c, i, 1 / mass * smooth);
  return -h / 12 * change;
}

inline Quad unreported_thermal_momentum(const ShadowState& state, std::size_t i, double mass,
                                        const Quad& thermal, double h) {
  const Quad theta = 2 * h / 3 * thermal - mass / 3 * quad_at(state.theta, i);
  set_at(state.theta, i, 1 / mass * theta);
  return h / 2 * thermal - theta;
}

inline Quad unreported_bonded_momentum(const ShadowState& state, std::size_t i, double mass,
                                       const Quad& bonded, const Quad& mean, StepSize step) {
  const Quad change = bonded - mass * quad_at(state.b, i);
  set_at(state.b_before, i, quad_at(state.b, i));
  set_at(state.b, i, 1 / mass * bonded);
  return step.h / 2 * (mean - bonded) - step.delta() / 12 * change;
}

}  // namespace shf
