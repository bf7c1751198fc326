#pragma once

#include "kernel/pair/tally.h"
#include "lammps/host/queries.h"

namespace shf {

// Adds to whichever of a pair style's virials LAMMPS has asked for on this step.
inline Tally virial_into(LAMMPS_NS::Pair& pair) {
  Tally tally;
  if (pair.vflag_global != 0) tally.virial = pair.virial;
  if (pair.vflag_atom != 0) tally.atom_virial = flat(pair.vatom);
  return tally;
}

// Likewise, with the energies.
inline Tally tally_into(LAMMPS_NS::Pair& pair) {
  Tally tally = virial_into(pair);
  if (pair.eflag_global != 0) tally.energy = &pair.eng_vdwl;
  if (pair.eflag_atom != 0) tally.atom_energy = pair.eatom;
  return tally;
}

}  // namespace shf
