// Stands before LAMMPS's `run` command, and gives `run ... pre no` a set-up after all if SetupWatch
// asks for one. No hook of a fix would do, since LAMMPS uses its stale lists before it calls any.
//
// This assumes that Input finds `run` in its map of commands, that the last of a repeated keyword
// counts, and that `every` is the series of runs that its manual says it is.
// unittest/lammps/command_order_test.cpp holds that to stock.
#pragma once

#include "lammps.h"

namespace shf {

void guard_run_command(LAMMPS_NS::LAMMPS* lmp);

}  // namespace shf
