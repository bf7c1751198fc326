// Whose turn it is in an inner step, and at what time. A fix that takes part is called in each, at
// the inner time. Any other is called in the last alone, and sees nothing of the inner steps.
#pragma once

#include <algorithm>
#include <vector>

#include "lammps/host/other_fixes.h"
#include "lammps/internals/inner_clock.h"

namespace shf {

class FixTurns {
 public:
  FixTurns(LAMMPS_NS::LAMMPS* lmp, const OtherFixes& others) : clock(lmp), others_(others) {}

  // At the inner time. Calls `hook` if it is the fix's turn.
  template <class Call>
  void give(LAMMPS_NS::Fix& fix, Call hook) {
    if (clock.division.steps == 1) return hook();
    if (!others_.takes_part(fix)) return give_once_a_step(hook);
    const InnerClock::Renumbering renumbering(clock, fix);
    hook();
  }

  template <class Call>
  void give_once_a_step(Call hook) {
    if (!clock.division.is_last()) return;
    const InnerClock::Scope own_time(clock, false);
    hook();
  }

  InnerClock clock;

 private:
  const OtherFixes& others_;
};

}  // namespace shf
