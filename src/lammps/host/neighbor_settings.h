// The settings of LAMMPS that we adjust. They change the order of atoms in memory, and no more.
#pragma once

#include "lammps.h"

namespace shf {

// LAMMPS sorts atoms in bins that fill the box, which would take gigabytes in a huge empty one.
void bound_sort_bins(LAMMPS_NS::LAMMPS* lmp, double cutoff);

// By default LAMMPS sorts atoms every 1000 steps, in which DPD particles wander so far that a large
// system falls out of the cache. This brings the next sort forward; call it on each step of a run.
void hasten_default_sort(LAMMPS_NS::LAMMPS* lmp);

}  // namespace shf
