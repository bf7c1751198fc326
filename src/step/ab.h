// The arithmetic of the SV-AB schemes beyond plain kicks and drifts; doc/theory.md has the symbols.
//
// Velocities are kept relative to v, so that they follow it across a sheared boundary. Arrays have
// x, y, z for each atom in turn.
#pragma once

#include "core/quad.h"
#include "library/shf/scheme.h"
#include "step/motion.h"

namespace shf {

struct AbState {
  double* velocity = nullptr;
  double* prediction = nullptr;   // l - v: for the next step's first half-kick
  double* drag_offset = nullptr;  // where the force evaluation takes the drag, less v
};

// Before the first half-kick with `force`; both results are relative to the velocity after it. If
// the two half-kicks have independent noise, `later_noise` is the mean of both less the first.
void ab_predict(const IntegratedAtoms& atoms, const AbParameters& p, double h, const AbState& state,
                const double* force, const double* later_noise);

// The second half-kick, with `solved` if that is set and else with `force`. The drag at
// `next_shift` turns the force into that of the next half-kick. The drag at `mean_shift`, which may
// be null, turns the evaluated force into the mean of the two.
void ab_second_kick(const IntegratedAtoms& atoms, const AbParameters& p, double h,
                    const AbState& state, const double* force, const Field* solved,
                    Field& next_shift, Field* mean_shift);

}  // namespace shf
