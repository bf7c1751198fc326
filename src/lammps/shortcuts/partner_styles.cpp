#include "lammps/shortcuts/partner_styles.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "lammps/host/style_names.h"
#include "lammps/shortcuts/shortcuts.h"

namespace shf {

// A partner's energy and stress are tallied as the DPD style's, and it gets that style's weights
// for bonded pairs. LAMMPS lets the weights of sub-styles differ only where they are neither 0
// nor 1.
bool PartnerStyles::is_sum_all_that_shows() const {
  const auto is_whole = [](double weight) { return weight == 0 || weight == 1; };
  return is_among(force->pair_style, styles::kPlainHybrids) &&
         (atom->molecular == LAMMPS_NS::Atom::ATOMIC ||
          std::all_of(force->special_lj + 1, force->special_lj + 4, is_whole));
}

bool PartnerStyles::adopt(LAMMPS_NS::Pair& style, const std::vector<double>& cutoffs) {
  // Beyond this, drawing noise for pairs that only the partner needs costs more than a list.
  constexpr double kLargestRatio = 1.25;
  bool may_adopt = dpd_.compute_flag != 0 && dpd_.has_potential() && style.compute_flag != 0;
  for_each_type_pair(atom->ntypes, [&](int i, int j) {
    may_adopt &= cutoff(cutoffs, i, j) <= kLargestRatio * dpd_.coefficients_between(i, j).cutoff;
  });
  if (!may_adopt || !is_sum_all_that_shows()) return false;
  auto* table = dynamic_cast<PairTable*>(&style);
  const bool has_law =
      table != nullptr || force->pair_match_ptr(&style) == std::string_view("lj/cut");
  if (!has_law || !Shortcuts::allow(lmp, kStockLaws)) return false;

  if (table != nullptr) {
    if (dpd_.partner_laws.tables || !read_tables(*table, cutoffs)) return false;
  } else {
    if (lennard_jones_ != nullptr) return false;
    lennard_jones_cutoffs_ = cutoffs;
    if (!read_lennard_jones(style)) return false;
    lennard_jones_ = &style;
  }
  dpd_.partner_ranges.emplace_back(cutoffs);
  return true;
}

double PartnerStyles::cutoff(const std::vector<double>& cutoffs, int i, int j) const {
  return cutoffs[(i - 1) * atom->ntypes + j - 1];
}

// False, with nothing changed, if the style's forces are not those of its epsilon and sigma. That
// is so after a pair_coeff until LAMMPS sets the style up again.
bool PartnerStyles::read_lennard_jones(LAMMPS_NS::Pair& style) {
  int dimension = 0;
  const auto* const* epsilon = static_cast<double**>(style.extract("epsilon", dimension));
  const auto* const* sigma = static_cast<double**>(style.extract("sigma", dimension));
  if (epsilon == nullptr || sigma == nullptr || dimension != 2) return false;
  scratch_.clear();
  for_each_type_pair(atom->ntypes, [&](int i, int j) {
    if (cutoff(lennard_jones_cutoffs_, i, j) > 0)
      scratch_.insert(scratch_.end(), {epsilon[i][j], sigma[i][j]});
  });
  if (dpd_.partner_laws.lennard_jones && scratch_ == epsilons_and_sigmas_) return true;

  bool agrees = true;
  TypeTable<LennardJones<double>> table(atom->ntypes, [&](int i, int j) {
    if (cutoff(lennard_jones_cutoffs_, i, j) == 0) return LennardJones<double>{};
    const double square = style.cutsq[i][j];
    const double sixth = std::pow(sigma[i][j], 6);
    LennardJones<double> law{4 * epsilon[i][j] * sixth * sixth, 4 * epsilon[i][j] * sixth, 0,
                             square};
    const double repulsion = law.repulsion / std::pow(square, 6);
    const double attraction = law.attraction / std::pow(square, 3);
    double force_over_distance = 0;
    law.shift =
        repulsion - attraction - style.single(0, 0, i, j, square, 1, 1, force_over_distance);
    agrees &= std::abs(force_over_distance * square - (12 * repulsion - 6 * attraction)) <=
              1e-12 * (std::abs(repulsion) + std::abs(attraction));
    return law;
  });
  if (!agrees) return false;
  dpd_.partner_laws.lennard_jones = std::move(table);
  epsilons_and_sigmas_ = scratch_;
  return true;
}

bool PartnerStyles::read_tables(PairTable& style, const std::vector<double>& cutoffs) {
  PairTables all;
  std::map<const SampledTable*, std::size_t> firsts;  // types often share a table
  bool is_complete = true;
  all.bins = {atom->ntypes, [&](int i, int j) {
                if (cutoff(cutoffs, i, j) == 0) return TableBins<double>{};
                const SampledTable* table = style.sampled(i, j);
                is_complete &= table != nullptr;
                if (table == nullptr) return TableBins<double>{};
                const auto [place, is_new] = firsts.emplace(table, all.energy.size());
                if (is_new) {
                  all.force_over_distance.insert(all.force_over_distance.end(),
                                                 table->force_over_distance.begin(),
                                                 table->force_over_distance.end());
                  all.energy.insert(all.energy.end(), table->energy.begin(), table->energy.end());
                }
                TableBins<double> bins = table->bins;
                bins.first = static_cast<double>(place->second);
                return bins;
              }};
  if (!is_complete || firsts.empty()) return false;
  dpd_.partner_laws.tables = std::move(all);
  return true;
}

}  // namespace shf
