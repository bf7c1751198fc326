// What fix shf/press needs of the rest of a simulation.
#pragma once

#include <vector>

#include "lammps/pair/pair_dpd.h"

namespace shf {

// These are collective, and stop with an error that names the cause and the remedy.

// The DPD styles that act in this run. There is at least one, and none is a stock style.
std::vector<PairDpd*> barostat_thermostats(LAMMPS_NS::LAMMPS* lmp);

// Refuses the run styles and the fixes beside which the barostat would be wrong.
void check_barostat_partners(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& barostat,
                             bool holds_tension);

}  // namespace shf
