#include "lammps/wall/fluid_kind.h"

#include <map>

#include "lammps/host/queries.h"

namespace shf {

FluidKind::FluidKind(LAMMPS_NS::LAMMPS* lmp) {
  for (LAMMPS_NS::Pair* style : pair_styles(lmp->force)) {
    if (style->compute_flag == 0 || lmp->force->pair->compute_flag == 0) continue;
    const std::string name = lmp->force->pair_match_ptr(style);
    auto* dpd = dynamic_cast<PairDpd*>(style);
    if (dpd != nullptr) dpd_styles.push_back(dpd);
    if (!is_among(name, "dpd* coul* zero")) {
      why_bare = "pair style " + name + " is not a soft repulsion";
      other_styles.push_back(style);
    } else if (dpd == nullptr && is_among(name, "dpd*")) {
      stock_style = name;
    }
  }
  read_coefficients(lmp);
  if (cutoff == 0 && stock_style.empty() && why_bare.empty()) why_bare = "there is no DPD style";
}

void FluidKind::read_coefficients(LAMMPS_NS::LAMMPS* lmp) {
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  std::vector<double> counts(atom.ntypes + 1);
  for (int i = 0; i < atom.nlocal; ++i) ++counts[atom.type[i]];
  sum_over_ranks(counts, lmp->world);
  std::map<double, double> pairs_by_cutoff;
  double pairs = 0;
  for (const PairDpd* style : dpd_styles) {
    for (int i = 1; i <= atom.ntypes; ++i) {
      for (int j = 1; j <= atom.ntypes; ++j) {
        const Coefficients c = style->coefficients_between(i, j);
        if (c.cutoff == 0) continue;
        if (c.strength < 0 && why_bare.empty()) why_bare = "some types attract each other";
        pairs_by_cutoff[c.cutoff] += counts[i] * counts[j];
        pairs += counts[i] * counts[j];
      }
    }
  }
  double shorter = 0;
  for (const auto& [its_cutoff, its_pairs] : pairs_by_cutoff) {
    if (shorter <= 0.1 * pairs) shortest_cutoff = its_cutoff;
    if (shorter <= 0.9 * pairs) cutoff = its_cutoff;
    shorter += its_pairs;
  }
}

}  // namespace shf
