// Where the shadow scheme may report an atom, so that LAMMPS neither loses it, nor sees it behind a
// wall, nor finds it outside its rank's part of a grid.
#pragma once

#include "lammps/integrate/walls.h"

namespace shf {

// Collective. The atoms of the group stand at their hidden positions plus `offset`. One that is out
// of bounds there goes back, and gets an offset of 0.
void report_within_bounds(LAMMPS_NS::LAMMPS* lmp, const Walls& walls, int group_bit,
                          double* offset);

}  // namespace shf
