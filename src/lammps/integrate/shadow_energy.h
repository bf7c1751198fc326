// LAMMPS tallies the energy at the hidden positions q of the shadow scheme. To first order, that at
// the reported x is less by the sum of (x - q) . C, over the forces C whose energy was tallied. The
// pair styles get their own share of this, and the bonded styles are evaluated again at x. The
// rest, from fixes and from charges, is the energy of fix shf.
#pragma once

#include "lammps/forces/evaluator.h"

namespace shf {

// `offset` is x - q. Returns this rank's share of the energy of the fix.
double correct_energies(PerAtomFix& fix, const ForceEvaluator& forces, const double* offset);

}  // namespace shf
