// Domain::pbc, which looks at each atom in turn, for only the few that have left the box. The pair
// search notices any whose position is not a number.
//
// This assumes that it uses only `nlocal`, `x`, `v`, `mask` and `image` of the atoms.
#pragma once

#include <cmath>
#include <vector>

#include "core/scoped_value.h"
#include "kernel/search/border.h"
#include "lammps/host/queries.h"

namespace shf {

inline void wrap_atoms_into_box(LAMMPS_NS::Domain& box, LAMMPS_NS::Atom& atom) {
  Extent inside{{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};
  for (std::size_t k = 0; k < 3; ++k) {
    if (box.periodicity[k] == 0) continue;
    inside.low[k] = (box.triclinic != 0 ? box.boxlo_lamda : box.boxlo)[k];
    inside.high[k] = (box.triclinic != 0 ? box.boxhi_lamda : box.boxhi)[k];
  }
  Border beyond_faces;
  add_to_border(flat(atom.x), {0, static_cast<Index>(atom.nlocal)}, inside, 0, beyond_faces);
  std::vector<Index> outside;
  for (const AtomList& atoms : beyond_faces)
    outside.insert(outside.end(), atoms.begin(), atoms.end());

  const std::size_t count = outside.size();
  std::vector<double> vectors(6 * count);  // the positions, and then the velocities
  std::vector<double*> rows(2 * count);
  std::vector<int> groups(count);
  std::vector<LAMMPS_NS::imageint> images(count);
  for (std::size_t k = 0; k < count; ++k) {
    std::copy_n(atom.x[outside[k]], 3, rows[k] = &vectors[3 * k]);
    std::copy_n(atom.v[outside[k]], 3, rows[count + k] = &vectors[3 * (count + k)]);
    groups[k] = atom.mask[outside[k]];
    images[k] = atom.image[outside[k]];
  }
  {
    const ScopedValue<int> owned(atom.nlocal, static_cast<int>(count));
    const ScopedValue<double**> positions(atom.x, rows.data());
    const ScopedValue<double**> velocities(atom.v, rows.data() + count);
    const ScopedValue<int*> masks(atom.mask, groups.data());
    const ScopedValue<LAMMPS_NS::imageint*> flags(atom.image, images.data());
    box.pbc();
  }
  for (std::size_t k = 0; k < count; ++k) {
    std::copy_n(rows[k], 3, atom.x[outside[k]]);
    std::copy_n(rows[count + k], 3, atom.v[outside[k]]);
    atom.image[outside[k]] = images[k];
  }
}

}  // namespace shf
