#include "lammps/host/state_checksum.h"

#include <cmath>

#include "atom.h"
#include "domain.h"
#include "force.h"
#include "update.h"

#include "core/noise.h"
#include "core/quad.h"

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

StateChecksum StateChecksum::of(LAMMPS_NS::LAMMPS* lmp, int group_bit, Fingerprint settings) {
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  const LAMMPS_NS::Domain& box = *lmp->domain;
  settings.add(lmp->update->dt);
  settings.add(lmp->force->special_lj);
  settings.add(atom.natoms);
  settings.add(atom.nbonds);

  StateChecksum checksum;
  checksum.settings = settings.value();
  for (int i = 0; i < atom.nlocal; ++i) {
    const auto words = random_words({}, {static_cast<std::uint32_t>(atom.tag[i])});
    const Quad weight =
        0x1p-32 * Quad{1. * words[0], 1. * words[1], 1. * words[2]} - Quad{0.5, 0.5, 0.5};
    const bool is_sheared = box.deform_vremap != 0 && (atom.mask[i] & box.deform_groupbit) != 0;
    const double mass = atom.rmass != nullptr ? atom.rmass[i] : atom.mass[atom.type[i]];
    const std::array<Quad, 3> state = {
        unwrapped(atom.x[i], atom.image[i], box.h),
        is_sheared ? unwrapped(atom.v[i], atom.image[i], box.h_rate) : quad_at(atom.v[i], 0),
        Quad{std::log(mass), 1. * atom.type[i], (atom.mask[i] & group_bit) != 0 ? 1. : 0.}};
    for (std::size_t k = 0; k < state.size(); ++k) {
      const double term = dot(weight, state[k]);
      checksum.atoms[k].sum += term;
      checksum.atoms[k].sum_of_squares += term * term;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, checksum.atoms.data(), sizeof checksum.atoms / sizeof(double),
                MPI_DOUBLE, MPI_SUM, lmp->world);
  return checksum;
}

bool StateChecksum::matches(const StateChecksum& other) const {
  for (std::size_t k = 0; k < atoms.size(); ++k) {
    const double tolerance = 1e-11 * std::sqrt(atoms[k].sum_of_squares);
    if (!(std::abs(atoms[k].sum - other.atoms[k].sum) <= tolerance)) return false;
  }
  return settings == other.settings;
}

}  // namespace shf
