// A velocity Verlet fix gives half of a force before it reports the velocity, and half after. This
// moves a part from the second half-kick to the first, which leaves the trajectory as it is. The
// rigid fixes remember the force from one half to the other, so it takes a further call of theirs.
//
// It assumes that final_integrate of the fixes named here does nothing but kick with LAMMPS's
// forces. `kick_early` checks that it moves no atom, and changes no force.
#pragma once

#include <algorithm>
#include <vector>

#include "core/quad.h"
#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"

namespace shf {

// A rigid fix may add a Langevin force, for which it has a post_force hook, or gravity. SHAKE has
// reckoned with two equal halves.
inline bool can_kick_twice(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Fix& fix) {
  if (fix.style == std::string_view("nve")) return !has_fix(*lmp->modify, styles::kBondConstraints);
  return is_among(fix.style, styles::kRigidWithPlainKick) &&
         !has_hook(lmp, fix, Hook::POST_FORCE) && !has_fix(*lmp->modify, "gravity");
}

struct EarlyKick {
  int atom;
  Quad force;  // to be added in the first half-kick, and taken away in the second
};

// Collective. `kicks` has all the atoms of the fixes. Call it just before their final_integrate.
inline void kick_early(LAMMPS_NS::LAMMPS* lmp, const std::vector<LAMMPS_NS::Fix*>& fixes,
                       const std::vector<EarlyKick>& kicks) {
  double* f = flat(lmp->atom->f);
  Field later;
  Field positions;
  for (const auto& [i, force] : kicks) {
    later.push_back(quad_at(f, i) - force);
    positions.push_back(quad_at(flat(lmp->atom->x), i));
    set_at(f, i, 2 * force);
  }
  // Torques must act only once.
  double* torque = flat(lmp->atom->torque);
  std::vector<double> saved(torque != nullptr ? 3 * lmp->atom->nlocal : 0);
  std::swap_ranges(saved.begin(), saved.end(), torque);
  for (LAMMPS_NS::Fix* fix : fixes) fix->final_integrate();
  std::swap_ranges(saved.begin(), saved.end(), torque);
  for (std::size_t k = 0; k < kicks.size(); ++k) {
    const Quad moved = quad_at(flat(lmp->atom->x), kicks[k].atom) - positions[k];
    const Quad changed = quad_at(f, kicks[k].atom) - 2 * kicks[k].force;
    assume(lmp, !(dot(moved, moved) + dot(changed, changed) > 0), "final_integrate only kicks");
    set_at(f, kicks[k].atom, later[k]);
  }
}

}  // namespace shf
