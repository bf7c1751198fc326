// Stands before LAMMPS's `run` command, and gives `run ... pre no` a set-up after all if SetupWatch
// asks for one. No hook of a fix would do, since LAMMPS uses its stale lists before it calls any.
//
// This assumes that Input finds `run` in its map of commands, that the last of a repeated keyword
// counts, and that `every` is the series of runs that its manual says it is.
// A set-up that we ask for is checked to have come.
#pragma once

#include "lammps.h"

namespace shf {

// It acts from the first run at which `is_needed` says so.
void guard_run_command(LAMMPS_NS::LAMMPS* lmp, bool (*is_needed)(LAMMPS_NS::LAMMPS*));

}  // namespace shf
