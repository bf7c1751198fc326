// Fits the history of the shadow scheme to a new run, or to another step.
#pragma once

#include "lammps/integrate/stepper.h"

namespace shf {

class ShadowStart : public StepPart {
 public:
  using StepPart::StepPart;

  // At the first drift, since only then have the fixes completed the set-up's forces.
  void take_up_history(StepSize step, bool has_langevin);
  void adapt_history(StepSize step);

 private:
  void sift_history(StepSize step);
  const double* constrained_bonded_forces();
};

}  // namespace shf
