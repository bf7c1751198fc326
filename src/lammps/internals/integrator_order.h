// LAMMPS calls the fixes' initial_integrate in the order of their definition. Substeps and the `ba`
// scheme need to see where the other integrators have taken their atoms, so they go after those.
//
// It assumes that Modify calls the entries of list_initial_integrate in turn, and makes that list
// anew only before it sets up a run. Each step checks that the order has lasted.
#pragma once

#include <algorithm>

#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"
#include "lammps/internals/protected_members.h"

namespace shf {

// In the fix's initial_integrate.
inline void check_integrator_order(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& ours) {
  const LAMMPS_NS::Modify& modify = *lmp->modify;
  const int* last = modify.*ModifyMembers::kInitialIntegrateList + modify.n_initial_integrate - 1;
  while (modify.fix[*last]->time_integrate == 0) --last;
  assume(lmp, modify.fix[*last] == &ours, "Modify keeps the order of its integrators during a run");
}

inline void integrate_after_the_others(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& ours) {
  LAMMPS_NS::Modify& modify = *lmp->modify;
  int* begin = modify.*ModifyMembers::kInitialIntegrateList;
  int* end = begin + modify.n_initial_integrate;
  int* own = std::find_if(begin, end, [&](int place) { return modify.fix[place] == &ours; });
  assume(lmp, own != end, "Modify lists every fix that has an initial_integrate hook");
  while (modify.fix[end[-1]]->time_integrate == 0) --end;
  std::rotate(own, own + 1, end);
}

}  // namespace shf
