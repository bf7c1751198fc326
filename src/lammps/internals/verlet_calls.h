// The calls by which LAMMPS's loop renews its ghosts, lists and forces, for use out of turn. They
// stamp LAMMPS's timers as it does.
//
// This assumes that they are those of Verlet::run in the versions that we know. `call_styles`
// checks that no fix asks for a hook that these lack.
#pragma once

#include <functional>

#include "lammps/host/queries.h"

namespace shf {

// Is given each fix that has a hook, and the call of that hook, to make or to leave out.
using TurnGiver = std::function<void(LAMMPS_NS::Fix&, const std::function<void()>&)>;

// The turns are for the pre_exchange hooks, some of which insert atoms or try Monte Carlo moves.
void reneighbor(LAMMPS_NS::LAMMPS* lmp, const TurnGiver& give_turn);

void clear_forces(LAMMPS_NS::LAMMPS* lmp);

// From clearing the forces to sending those on ghosts to their owners.
void call_styles(LAMMPS_NS::LAMMPS* lmp, const TurnGiver& give_turn, int eflag, int vflag);

}  // namespace shf
