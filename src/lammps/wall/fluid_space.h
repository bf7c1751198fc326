// What the barostat must know of the walls.
#pragma once

#include <array>

#include "lammps/integrate/solid_wall.h"
#include "lammps/wall/wall_set.h"

namespace shf {

// Collective. See SolidWall::fluid_space.
SolidWall::FluidSpace measure_fluid_space(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls,
                                          const std::array<bool, 3>& scaled);

}  // namespace shf
