// LAMMPS calls the fixes' initial_integrate in the order of their definition. Substeps and the `ba`
// scheme need to see where the other integrators have taken their atoms, so they go after those.
//
// It assumes that Modify calls the entries of list_initial_integrate in turn, and makes that list
// anew only before it sets up a run. Substeps.DoNotDependOnTheOrderOfTheFixes fails otherwise.
#pragma once

#include <algorithm>

#include "fix.h"
#include "lammps.h"
#include "modify.h"

#include "lammps/internals/assumptions.h"
#include "lammps/internals/protected_members.h"

namespace shf {

inline void integrate_after_the_others(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& ours) {
  // A derived class may form a pointer to a protected member, which then serves for any object.
  LAMMPS_NS::Modify& modify = *lmp->modify;
  int* begin = modify.*ModifyMembers::kInitialIntegrateList;
  int* end = begin + modify.n_initial_integrate;
  int* own = std::find_if(begin, end, [&](int place) { return modify.fix[place] == &ours; });
  assume(lmp, own != end, "Modify lists every fix that has an initial_integrate hook");
  while (modify.fix[end[-1]]->time_integrate == 0) --end;
  std::rotate(own, own + 1, end);
}

}  // namespace shf
