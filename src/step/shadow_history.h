// Carries the history of the shadow scheme over a change: of the step, of the number of substeps,
// or of the system between two runs. To start afresh each time would heat the fluid.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/quad.h"
#include "step/shadow.h"

namespace shf {

// Keeps v, and gives w the half-kicks of the new step. If either has substeps, B must be apart.
void change_step(const IntegratedAtoms& atoms, const ShadowState& state, StepSize from,
                 StepSize to);

// These two move the bonded forces out of C into B, which is taken to be constant, and back.
void separate_bonded(const IntegratedAtoms& atoms, const ShadowState& state, const double* bonded);
void merge_bonded(const IntegratedAtoms& atoms, const ShadowState& state);

// What the system is like now, when a run starts after a change.
struct ChangedSystem {
  IntegratedAtoms ours;
  IntegratedAtoms others;          // those of other integrators
  const double* force = nullptr;   // without drag and noise
  const double* bonded = nullptr;  // its part B; null without substeps
  const double* paused_velocity = nullptr;
  // The drag and noise of the last step, of which other integrators give half a kick in the next.
  const double* thermal = nullptr;
  double langevin_square = 0;  // the mean square of any random force in `force`

  std::function<void(double* values, std::size_t count)> sum;  // over all ranks
  std::function<void(Field&)> constrain;  // as fix setforce would a change of force
};

// Flags the atoms whose force and velocity have changed by less than they do in a typical step.
std::vector<bool> find_good_history(const ChangedSystem& system, const ShadowState& state,
                                    double h);

// The other atoms start afresh, as if their force had always been the present one. The reported
// momentum is kept, and so is whatever a constraint holds.
void keep_good_history(const ChangedSystem& system, const ShadowState& state, StepSize step,
                       const std::vector<bool>& is_good);

}  // namespace shf
