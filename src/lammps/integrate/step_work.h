// What a step of fix shf has to do, or the set-up of a run. It is made once, before the step.
#pragma once

#include "lammps/forces/force_work.h"

namespace shf {

struct StepWork {
  bool is_setup = false;
  bool is_observed = false;   // when it ends, by output or a fix that may need forces or ghosts
  bool is_seamless = false;   // nothing at all acts between its kick and the next drift
  bool takes_census = false;  // to see how accurate the step is
  ForceWork forces;
};

}  // namespace shf
