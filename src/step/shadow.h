// A step of the shadow scheme, as passes over plain arrays. doc/theory.md has its equations.
//
//   resume_and_drift         from the reported x and v to the hidden q and w, and on
//   kick_bonded_and_drift    once for each further substep
//   (the forces)             with the drag at u, or at w and then corrected by an implicit solve
//   kick_and_report          from q and w to the next x and v
#pragma once

#include "core/quad.h"
#include "step/motion.h"

namespace shf {

struct StepSize {
  double h = 0;
  int substeps = 1;

  [[nodiscard]] double delta() const { return h / substeps; }
  bool operator==(const StepSize& other) const {
    return h == other.h && substeps == other.substeps;
  }
};

// Each array has x, y, z for each atom in turn. With substeps, C leaves out the bonded forces B.
struct ShadowState {
  double* position = nullptr;
  double* velocity = nullptr;

  double* position_offset = nullptr;  // x - q
  double* velocity_offset = nullptr;  // w - v
  double* drag_offset = nullptr;      // u - w, for the next evaluation of the forces
  double* c = nullptr;                // C(k) / m
  double* c_before = nullptr;         // C(k - 1) / m
  double* theta = nullptr;            // h theta(k) / m
  double* b = nullptr;                // B(j) / m; null without substeps
  double* b_before = nullptr;         // B(j - 1) / m
};

struct ShadowForces {
  double* total = nullptr;
  double* thermal = nullptr;       // its part T
  const double* bonded = nullptr;  // its part B; null without substeps
};

// A velocity that is added to all our atoms, to balance a momentum, must not fall on a few.
inline bool can_take_up_momentum(double our_mass, double other_mass) {
  return 10 * our_mass > other_mass;
}

// Those that return a bool tell whether all components of the velocities are within the limit.

// With `to_drag_velocity`, the atoms are left with u in the place of w.
bool resume_and_drift(const IntegratedAtoms& atoms, const ShadowState& state, double duration,
                      bool to_drag_velocity, double speed_limit);

// The last substep also adds the bonded forces' term to the prediction of u, and may leave the
// atoms with that.
bool kick_bonded_and_drift(const IntegratedAtoms& atoms, const ShadowState& state,
                           const double* bonded, double delta, bool is_last, bool to_drag_velocity,
                           double speed_limit);

// From w to u with a sign of +1, and back with -1.
void add_drag_offset(const IntegratedAtoms& atoms, const ShadowState& state, double sign);

// The atoms come with u if the drag is explicit, and with w if it is implicit.
bool kick_and_report(const IntegratedAtoms& atoms, const ShadowState& state,
                     const ShadowForces& forces, StepSize step, bool is_implicit,
                     double speed_limit);

// kick_and_report and the next resume_and_drift in one pass, which moves a third less data. It has
// no reported state, and leaves the offsets of x and v as they were.
bool kick_and_drift_on(const IntegratedAtoms& atoms, const ShadowState& state,
                       const ShadowForces& forces, StepSize step, bool is_implicit,
                       bool to_drag_velocity, double speed_limit);

// Implicit drag acts at w + h y / 2. This gives m y, with the drag as it was evaluated:
//   S + T + B / n - [S(k) - S(k - 1)] / 3 - [B(j) - B(j - 1)] / 3n
inline Quad source_of_implicit_drag(const ShadowState& state, const ShadowForces& forces,
                                    std::size_t i, double mass, int substeps) {
  const Quad thermal = quad_at(forces.thermal, i);
  const Quad bonded = or_zero(forces.bonded, i);
  const Quad smooth = quad_at(forces.total, i) - thermal - bonded;
  const Quad slow = thermal + 1. / 3 * (2 * smooth + mass * quad_at(state.c, i));
  if (substeps == 1) return slow + bonded;
  return slow + 1. / (3 * substeps) * (2 * bonded + mass * quad_at(state.b, i));
}

// A Langevin thermostat takes its drag at w, as under velocity Verlet, which amounts to the middle
// of the kick for a slightly smaller mass. This gives the rest of the way to the shadow
// Hamiltonian's velocity, from the forces as they are before the fixes act. `early_c` is C / m at
// that point of the last step, and is brought up to date.
Quad langevin_drag_offset(const ShadowState& state, const ShadowForces& forces, std::size_t i,
                          double inverse_mass, StepSize step, double* early_c);

// After kick_and_report, for a part of T that is a Langevin thermostat's. As under velocity Verlet,
// v has half of its kick.
void centre_langevin_kick(const IntegratedAtoms& atoms, const ShadowState& state,
                          const Field& force, double h);

}  // namespace shf
