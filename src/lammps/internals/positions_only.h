// Sends positions to the ghosts without the velocities, which are half of the data.
//
// This assumes that Comm::forward_comm asks `ghost_velocity` on each call, and takes messages that
// are shorter than it has room for. The last ghost checks that: it must get a position.
#pragma once

#include "core/scoped_value.h"
#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"

namespace shf {

inline void send_positions_to_ghosts(LAMMPS_NS::LAMMPS* lmp) {
  constexpr double kNowhere = 1.234e300;
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  double* last = atom.nghost > 0 ? atom.x[atom.nlocal + atom.nghost - 1] : nullptr;
  if (last != nullptr) last[2] = kNowhere;
  const ScopedValue<int> without_velocities(lmp->comm->ghost_velocity, 0);
  lmp->comm->forward_comm();
  assume(lmp, last == nullptr || last[2] != kNowhere,
         "ghosts can get positions without velocities");
}

}  // namespace shf
