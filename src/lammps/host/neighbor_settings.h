// The settings of LAMMPS that our own pair search adjusts. Each is described in the manual.
#pragma once

#include "lammps.h"

namespace shf {

// Both owners of a pair must see it, or momentum would not be conserved. That holds only if ghosts
// are renewed as soon as an atom has crossed half the skin. With no list to build, that is cheap.
void keep_ghosts_current(LAMMPS_NS::LAMMPS* lmp);

// LAMMPS sorts atoms in bins that fill the box, which would take gigabytes in a huge empty one.
void bound_sort_bins(LAMMPS_NS::LAMMPS* lmp, double cutoff);

// By default LAMMPS sorts atoms every 1000 steps, in which DPD particles wander so far that a large
// system falls out of the cache. This brings the next sort forward; call it on each step of a run.
void hasten_default_sort(LAMMPS_NS::LAMMPS* lmp);

}  // namespace shf
