// The lines that give the plugin's DPD style the coefficients of a pair style dpd/fdt.
//
// This assumes the layout of that style's restart record, and gives nothing if it does not fit.
#pragma once

#include <string>

#include "lammps/host/queries.h"

namespace shf {

// Each begins with a line break.
std::string lines_in_place_of_fdt(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Pair& style);

}  // namespace shf
