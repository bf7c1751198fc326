#include "lammps/fix/shadow_energy.h"

#include <algorithm>
#include <array>
#include <functional>

#include "update.h"

#include "lammps/host/styles.h"

namespace shf {

namespace {

// Four sums, so that each addition need not wait for the last.
double sum_of_products(const double* a, const double* b, std::size_t count) {
  std::array<double, 4> sums{};
  std::size_t k = 0;
  for (; k + sums.size() <= count; k += sums.size()) {
    for (std::size_t n = 0; n < sums.size(); ++n) sums[n] += a[k + n] * b[k + n];
  }
  for (; k < count; ++k) sums[0] += a[k] * b[k];
  return sums[0] + sums[1] + sums[2] + sums[3];
}

}  // namespace

void ShadowEnergy::reset() {
  is_wanted_ = false;
  rest_ = 0;
}

void ShadowEnergy::before_forces(const std::vector<PairDpd*>& pairs) {
  is_wanted_ = force->pair->eflag_either != 0;
  if (!is_wanted_) return;
  pairs_ = pairs;
  pair_forces_.resize(pairs.size());
  const std::size_t used = atom->nlocal + (pairs[0]->pushes_ghosts() ? atom->nghost : 0);
  for (std::vector<double>& forces : pair_forces_) forces.assign(3 * used, 0);
}

double* ShadowEnergy::conservative_force(std::size_t place) {
  return is_wanted_ ? pair_forces_[place].data() : nullptr;
}

void ShadowEnergy::note_plain_forces(const double* thermal, Drag& drag) {
  if (!is_wanted_) return;
  for (std::vector<double>& forces : pair_forces_) drag.collect({forces.data(), 3, 3});
  const double* f = flat(atom->f);
  counted_.resize(3 * static_cast<std::size_t>(atom->nlocal));
  std::transform(f, f + counted_.size(), thermal, counted_.begin(), std::minus());
}

void ShadowEnergy::correct(const double* shift) {
  if (!is_wanted_) return;
  const auto total = [&](const std::vector<double>& forces) {
    return -sum_of_products(shift, forces.data(), counted_.size());
  };
  const auto add_per_atom = [&](const std::vector<double>& forces, double sign, double* energies) {
    for (int i = 0; i < atom->nlocal; ++i) {
      energies[i] -= sign * dot(quad_at(shift, i), quad_at(forces.data(), i));
    }
  };
  const bool fix_has_atoms = force->pair->eflag_atom != 0 && fix_.thermo_energy != 0;
  rest_ = total(counted_);
  if (fix_has_atoms) add_per_atom(counted_, 1, fix_.eatom);
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    const double share = total(pair_forces_[k]);
    rest_ -= share;
    if (fix_has_atoms) add_per_atom(pair_forces_[k], -1, fix_.eatom);
    if (!pairs_[k]->has_potential()) continue;
    const auto credit = [&](LAMMPS_NS::Pair& pair) {
      if (pair.eflag_global != 0) pair.eng_vdwl += share;
      if (pair.eflag_atom != 0) add_per_atom(pair_forces_[k], 1, pair.eatom);
    };
    credit(*pairs_[k]);
    if (force->pair != pairs_[k]) credit(*force->pair);  // a hybrid has added up its parts already
  }
}

double ShadowEnergy::of_fix() const {
  double sum = rest_;
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, world);
  return sum;
}

}  // namespace shf
