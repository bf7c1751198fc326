// The calls by which LAMMPS's loop renews its ghosts, lists and forces, for use out of turn.
//
// This assumes that they are those of Verlet::run in the versions that we know. `call_styles`
// checks that no fix asks for a hook that these lack.
#pragma once

#include "lammps/host/queries.h"

namespace shf {

void reneighbor(LAMMPS_NS::LAMMPS* lmp);

// From clearing the forces to sending those on ghosts to their owners. The hooks of the `caller`
// are left out.
void call_styles(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& caller, int eflag, int vflag);

}  // namespace shf
