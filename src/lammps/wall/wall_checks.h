// Stops, or warns of, the set-ups in which fix shf/wall would go wrong. All are collective.
#pragma once

#include "lammps/host/queries.h"
#include "lammps/wall/wall_set.h"

namespace shf {

// Returns the groups of all integrators but the rigid fixes.
int check_other_fixes(LAMMPS_NS::LAMMPS* lmp, const Wall& wall);
void check_atoms_are_inside(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index);
// That the region matches itself across each periodic face.
void check_periodic_faces(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index);
// That the solid is thick enough for rigid bodies, also where a fixed face is behind it.
void check_room_for_bodies(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index);
// That some of its surface is in the box.
void check_for_surface(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index);
// That neither gaps nor solids are too thin. The contacts must be current.
void check_thickness(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index);

}  // namespace shf
