#include "lammps/integrate/shadow_energy.h"

#include <array>
#include <cstddef>

#include "lammps/host/queries.h"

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

double correct_energies(PerAtomFix& fix, const ForceEvaluator& forces, const double* offset) {
  const LAMMPS_NS::Atom& atom = *fix.host()->atom;
  const LAMMPS_NS::Force& force = *fix.host()->force;
  // Either of the two may be null.
  const auto add = [&](const std::vector<double>& part, double* total, double* of_atoms) {
    if (part.empty()) return;
    if (total != nullptr) *total -= sum_of_products(offset, part.data(), 3 * atom.nlocal);
    for (int i = 0; of_atoms != nullptr && i < atom.nlocal; ++i)
      of_atoms[i] -= dot(quad_at(offset, i), quad_at(part.data(), i));
  };
  const auto add_to_pair = [&](const std::vector<double>& part, LAMMPS_NS::Pair& pair) {
    add(part, pair.eflag_global != 0 ? &pair.eng_vdwl : nullptr,
        pair.eflag_atom != 0 ? pair.eatom : nullptr);
  };
  double energy = 0;
  const auto add_to_fix = [&](const std::vector<double>& part) {
    add(part, &energy, force.pair->eflag_atom != 0 && fix.thermo_energy != 0 ? fix.eatom : nullptr);
  };

  for (std::size_t k = 0; k < forces.dpd_styles().size(); ++k) {
    PairDpd& style = *forces.dpd_styles()[k];
    if (!style.has_potential()) continue;  // it is evaluated again
    add_to_pair(forces.dpd.of_style[k].conservative, style);
    // A hybrid has its sum already.
    if (force.pair != &style) add_to_pair(forces.dpd.of_style[k].conservative, *force.pair);
  }
  const bool is_van_der_waals =
      forces.bonded_obstacle().empty() && force.kspace == nullptr && force.pair->eng_coul == 0;
  is_van_der_waals ? add_to_pair(forces.other_styles, *force.pair)
                   : add_to_fix(forces.other_styles);
  add_to_fix(forces.fixes.with_energy);
  return energy;
}

}  // namespace shf
