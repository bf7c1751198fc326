// Stops, or warns of, the set-ups in which fix shf/wall would go wrong. All are collective.
#pragma once

#include <string>
#include <vector>

#include "lammps/host/queries.h"
#include "lammps/wall/wall_set.h"

namespace shf {

// How a message about the fix begins.
inline std::string wall_name(const char* id) {
  return "Fix " + std::string(id) + " 'shf/wall'";
}

// Returns the groups of all integrators.
int check_other_fixes(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, bool has_drag);
void check_atoms_are_inside(LAMMPS_NS::LAMMPS* lmp, const Wall& wall);
// That the region has a surface, and fits the periodic faces of the box.
void check_region_in_box(LAMMPS_NS::LAMMPS* lmp, const Wall& wall);
// That neither gaps nor solids are too thin for the push and the drag of the missing fluid.
void check_thickness(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, const std::vector<Wall*>& all);

}  // namespace shf
