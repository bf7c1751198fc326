#pragma once

#include <cstddef>

#include "lammps/host/queries.h"
#include "step/motion.h"

namespace shf {

// The owned atoms that are in any of these groups, as the passes of src/step take them.
inline IntegratedAtoms atoms_in(LAMMPS_NS::LAMMPS* lmp, int group_bits) {
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  IntegratedAtoms atoms{static_cast<std::size_t>(atom.nlocal),
                        atom.mask,
                        group_bits,
                        atom.type,
                        {},
                        atom.rmass,
                        lmp->force->ftm2v};
  if (atom.rmass != nullptr) return atoms;
  atoms.inverse_mass_of_type.resize(atom.ntypes + 1);
  for (int type = 1; type <= atom.ntypes; ++type)
    atoms.inverse_mass_of_type[type] = atoms.unit / atom.mass[type];
  return atoms;
}

}  // namespace shf
