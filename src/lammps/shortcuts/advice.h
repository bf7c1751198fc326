// What a user could change to make a run faster, judged by LAMMPS's own timers.
#pragma once

#include <string>
#include <vector>

#include "lammps.h"

namespace shf {

struct RunFacts {
  double own_pair_seconds = 0;  // on this rank
  std::string list_reason;      // why our styles used LAMMPS's list; empty if they did not
  std::vector<std::string> stock_styles;  // the sub-styles that worked out their own forces
};

struct Advice {
  double share = 0;  // of the run's time
  std::string subject;
  std::string remedy;
};

// Collective. About the largest part of the run that has a remedy, if that took over a third of the
// time; otherwise the subject is empty.
Advice advice_after_run(LAMMPS_NS::LAMMPS* lmp, const RunFacts& facts);

// Makes `pair_style` say so if `-sf shf` finds no version of a DPD style.
void announce_missing_styles(LAMMPS_NS::LAMMPS* lmp);

}  // namespace shf
