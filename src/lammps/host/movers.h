// Which atoms LAMMPS's fixes and ours move by their forces, and how.
#pragma once

#include <vector>

#include "lammps/host/queries.h"

namespace shf {

struct Movers {
  Movers() = default;
  explicit Movers(const LAMMPS_NS::Modify& modify) {
    for (LAMMPS_NS::Fix* fix : all_fixes(modify)) {
      if (fix->time_integrate == 0 || is_among(fix->style, "nve/noforce")) continue;
      (fix->rigid_flag != 0 ? rigid_groups : free_groups) |= fix->groupbit;
      if (fix->rigid_flag != 0) rigid_fixes.push_back(fix);
    }
  }

  // The group of a rigid fix may have other atoms besides those of its bodies.
  [[nodiscard]] bool is_in_body(int groups) const {
    return (groups & rigid_groups) != 0 && (groups & free_groups) == 0;
  }
  // Collective.
  [[nodiscard]] bool has_bodies_in(LAMMPS_NS::LAMMPS* lmp, int group_bit) const {
    return has_atoms(lmp,
                     [&](int groups) { return (groups & group_bit) != 0 && is_in_body(groups); });
  }

  int free_groups = 0;  // the bits of those whose atoms move one by one
  int rigid_groups = 0;
  std::vector<LAMMPS_NS::Fix*> rigid_fixes;
};

}  // namespace shf
