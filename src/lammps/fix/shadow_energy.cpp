#include "lammps/fix/shadow_energy.h"

#include <array>
#include <cstddef>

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

void ShadowEnergy::note_forces(const double* thermal, const PairForceArrays& dpd,
                               const std::vector<double>* bonded) {
  if (!is_wanted_) return;
  of_fixes_.clear();
  of_other_styles_.clear();
  has_bonded_apart_ = bonded != nullptr || !has_bonded_styles(*atom, *force);
  if (has_bonded_apart_ && force->kspace == nullptr && pair_styles(force).size() == dpd.size())
    return;

  const double* f = flat(atom->f);
  of_other_styles_.resize(3 * static_cast<std::size_t>(atom->nlocal));
  for (std::size_t k = 0; k < of_other_styles_.size(); ++k) {
    of_other_styles_[k] = f[k] - thermal[k] - (bonded != nullptr ? (*bonded)[k] : 0);
    for (const std::vector<double>& forces : dpd) of_other_styles_[k] -= forces[k];
  }
}

void ShadowEnergy::add_force_of_fix(int i, const Quad& added) {
  of_fixes_.resize(3 * static_cast<std::size_t>(atom->nlocal));
  add_at(of_fixes_.data(), i, added);
}

double ShadowEnergy::correct(const double* offset, const std::vector<PairDpd*>& pairs,
                             const PairForceArrays& dpd) {
  if (!is_wanted_) return 0;
  // Each of the two may be null.
  const auto add = [&](const std::vector<double>& forces, double* total, double* of_atoms) {
    if (forces.empty()) return;
    if (total != nullptr) *total -= sum_of_products(offset, forces.data(), 3 * atom->nlocal);
    for (int i = 0; of_atoms != nullptr && i < atom->nlocal; ++i) {
      of_atoms[i] -= dot(quad_at(offset, i), quad_at(forces.data(), i));
    }
  };
  const auto add_to_pair = [&](const std::vector<double>& forces, LAMMPS_NS::Pair& pair) {
    add(forces, pair.eflag_global != 0 ? &pair.eng_vdwl : nullptr,
        pair.eflag_atom != 0 ? pair.eatom : nullptr);
  };
  double energy = 0;
  const auto add_to_fix = [&](const std::vector<double>& forces) {
    add(forces, &energy,
        force->pair->eflag_atom != 0 && fix_.thermo_energy != 0 ? fix_.eatom : nullptr);
  };

  for (std::size_t k = 0; k < pairs.size(); ++k) {
    if (!pairs[k]->has_potential()) continue;  // it is evaluated again
    add_to_pair(dpd[k], *pairs[k]);
    if (force->pair != pairs[k]) add_to_pair(dpd[k], *force->pair);  // a hybrid has its sum already
  }
  const bool is_van_der_waals =
      has_bonded_apart_ && force->kspace == nullptr && force->pair->eng_coul == 0;
  is_van_der_waals ? add_to_pair(of_other_styles_, *force->pair) : add_to_fix(of_other_styles_);
  add_to_fix(of_fixes_);
  return energy;
}

}  // namespace shf
