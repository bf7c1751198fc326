#include "step/ab.h"

namespace shf {

void ab_predict(const IntegratedAtoms& atoms, const AbParameters& parameters, double h,
                const AbState& state, const double* force, const double* later_noise) {
  const AbParameters p = parameters;  // a copy cannot alias the arrays
  for (std::size_t i = 0; i < atoms.owned; ++i) {
    const double inverse_mass = atoms.inverse_mass(i);
    const Quad half_kick = h / 2 * inverse_mass * quad_at(force, i);
    Quad whole_kick = half_kick + half_kick;
    if (later_noise != nullptr) whole_kick += h * inverse_mass * quad_at(later_noise, i);
    set_at(state.prediction, i, p.lambda1 * whole_kick - half_kick);
    set_at(state.drag_offset, i, p.beta * (p.lambda2 * whole_kick - half_kick));
  }
}

void ab_second_kick(const IntegratedAtoms& atoms, const AbParameters& parameters, double h,
                    const AbState& state, const double* force, const Field* solved,
                    Field& next_shift, Field* mean_shift) {
  const AbParameters p = parameters;
  for (std::size_t i = 0; i < atoms.owned; ++i) {
    const Quad half_kick =
        h / 2 * atoms.inverse_mass(i) * (solved != nullptr ? (*solved)[i] : quad_at(force, i));
    const Quad prediction = quad_at(state.prediction, i) - half_kick;
    add_at(state.velocity, i, half_kick);
    if (p.alpha < 1) set_at(state.prediction, i, prediction);
    // Relative to the old v, this half-kick took the drag at drag_offset + (1 - beta) half_kick,
    // and the next takes it at half_kick + (1 - alpha) prediction.
    next_shift[i] = p.beta * half_kick + (1 - p.alpha) * prediction - quad_at(state.drag_offset, i);
    if (mean_shift != nullptr) (*mean_shift)[i] = (1 - p.beta) * half_kick + 0.5 * next_shift[i];
  }
}

}  // namespace shf
