// What one evaluation of the forces is to work out.
#pragma once

#include "lammps/pair/dpd_parts.h"

namespace shf {

// Of the fixes that add to the forces or constrain them.
struct FixWork {
  bool watches_constraints = false;  // so that they can be put on a part or a change of the force
  bool expects_correction = false;   // the force will change after the fixes have reported it
  bool are_totals_read = false;      // by output or an average, when the step ends
  bool delays_integrators = false;   // they and SHAKE act only once the force has changed

  // Which parts to fill.
  bool wants_random = false;
  bool wants_with_energy = false;
};

struct ForceWork {
  // What to tally, as in LAMMPS.
  int eflag = 0;
  int vflag = 0;

  DpdWork dpd;
  FixWork fixes;

  // Which parts to fill. Both need those of the DPD styles, which ForceEvaluator sees to.
  bool wants_bonded = false;
  bool wants_other_styles = false;

  bool wants_potential = false;  // which takes an evaluation of its own
};

}  // namespace shf
