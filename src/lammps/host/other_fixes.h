// The styles that share a run with fix shf, and the combinations that cannot be right.
#pragma once

#include <vector>

#include "fix.h"
#include "lammps.h"

#include "core/scheme_options.h"
#include "lammps/pair/pair_dpd.h"

namespace shf {

struct OtherFixes {
  std::vector<PairDpd*> pairs;
  int foreign_groups = 0;  // bits of the groups that other fixes integrate from their forces
  int moved_groups = 0;    // bits of those that other fixes move regardless of forces
  std::vector<LAMMPS_NS::Fix*> mirrors;  // reflecting walls
};

// Stops all ranks with an error that names the cause and the remedy, if there is one.
OtherFixes survey_other_fixes(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& self,
                              const SchemeOptions& options);

}  // namespace shf
