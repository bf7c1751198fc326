#include "lammps/host/state_checksum.h"

#include <algorithm>

#include "core/quad.h"
#include "lammps/host/queries.h"

namespace shf {

namespace {

// What the vector was before the atom crossed any boundary; `jump` is a box matrix in Voigt order.
Quad unwrapped(const double* vector, LAMMPS_NS::imageint image, const double* jump) {
  const auto crossings = [&](int axis) {
    return static_cast<double>((image >> (axis * IMGBITS) & IMGMASK) - IMGMAX);
  };
  return quad_at(vector, 0) + crossings(0) * Quad{jump[0], 0, 0} +
         crossings(1) * Quad{jump[5], jump[1], 0} + crossings(2) * Quad{jump[4], jump[3], jump[2]};
}

}  // namespace

BoundaryFlow BoundaryFlow::of(LAMMPS_NS::LAMMPS* lmp) {
  const LAMMPS_NS::Domain& box = *lmp->domain;
  BoundaryFlow flow;
  if (box.deform_vremap == 0) return flow;
  std::copy_n(box.h_rate, flow.rate.size(), flow.rate.begin());
  flow.group_bit = box.deform_groupbit;
  return flow;
}

StateSums sum_up_atoms(LAMMPS_NS::LAMMPS* lmp, const BoundaryFlow& flow, AtomsAs as,
                       int marked_group_bit) {
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  StateSums state;
  for (int i = 0; i < atom.nlocal; ++i) {
    std::array position = {atom.x[i][0], atom.x[i][1], atom.x[i][2]};
    if (as == AtomsAs::kWritten && lmp->modify->restart_pbc_any != 0)
      lmp->domain->remap(position.data());
    const bool is_sheared = (atom.mask[i] & flow.group_bit) != 0;
    state.add(
        static_cast<std::uint32_t>(atom.tag[i]),
        unwrapped(position.data(), atom.image[i], lmp->domain->h),
        is_sheared ? unwrapped(atom.v[i], atom.image[i], flow.rate.data()) : quad_at(atom.v[i], 0),
        mass_of(atom, i), atom.type[i], (atom.mask[i] & marked_group_bit) != 0);
  }
  sum_over_ranks(state, lmp->world);
  return state;
}

StateChecksum StateChecksum::of(LAMMPS_NS::LAMMPS* lmp, int group_bit, Fingerprint settings,
                                AtomsAs as) {
  settings.add(lmp->update->dt);
  settings.add(lmp->force->special_lj);
  settings.add(lmp->atom->natoms);
  settings.add(lmp->atom->nbonds);
  return {settings.value(), sum_up_atoms(lmp, BoundaryFlow::of(lmp), as, group_bit)};
}

}  // namespace shf
