// When fix deform flips a sheared box, it wraps the atoms that have left the box since the last
// reneighbouring. The releases of 2025 leave out the change of velocity that `remap v` gives then.
//
// This assumes that fix deform asks for a reneighbouring on the step of a flip, and on no other.
// SlowFamily.ShearGivesAStraightProfileAndAFlatTemperatureThroughFlips fails otherwise.
#pragma once

#include <algorithm>

#include "atom.h"
#include "domain.h"
#include "lammps.h"
#include "modify.h"
#include "update.h"

#include "lammps/host/styles.h"

namespace shf {

// Wraps them first, in the usual way. Call it when all atoms have moved, before reneighbouring.
inline void wrap_atoms_before_flip(LAMMPS_NS::LAMMPS* lmp) {
  LAMMPS_NS::Domain& box = *lmp->domain;
  if (box.deform_vremap == 0 || box.triclinic == 0) return;
  const auto fixes = all_fixes(*lmp->modify);
  const auto flips_now = [&](const LAMMPS_NS::Fix* fix) {
    return is_any_of(fix->style, {"deform"}) && fix->force_reneighbor != 0 &&
           fix->next_reneighbor == lmp->update->ntimestep;
  };
  if (std::none_of(fixes.begin(), fixes.end(), flips_now)) return;
  box.x2lamda(lmp->atom->nlocal);
  box.pbc();
  box.lamda2x(lmp->atom->nlocal);
}

}  // namespace shf
