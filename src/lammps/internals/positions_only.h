// Sends positions to the ghosts without the velocities, which are half of the data.
//
// This assumes that Comm::forward_comm asks `ghost_velocity` on each call, and takes messages that
// are shorter than it has room for. unittest/lammps/substeps_test.cpp fails otherwise.
#pragma once

#include "comm.h"

#include "lammps/internals/scoped_value.h"

namespace shf {

inline void send_positions_to_ghosts(LAMMPS_NS::Comm& comm) {
  const ScopedValue<int> without_velocities(comm.ghost_velocity, 0);
  comm.forward_comm();
}

}  // namespace shf
