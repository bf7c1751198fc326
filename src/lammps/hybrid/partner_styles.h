// The stock sub-styles whose laws one DPD style works out in its own pass over the pairs.
//
// Each stays in the hybrid with an empty neighbor list. So it is still LAMMPS's code that reads the
// coefficients, mixes them, writes restart and data files, and answers `single` and fix adapt. We
// learn the law through the style's public interface, and check it against `single`.
#pragma once

#include <optional>
#include <vector>

#include "pair.h"

#include "kernel/laws/partner_laws.h"
#include "kernel/search/search_range.h"

namespace shf {

class PairTable;

class PartnerStyles : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  void clear();
  // False if the style must work out its own forces. Both sets of cutoffs have a row and a column
  // for each type.
  bool adopt(LAMMPS_NS::Pair& style, const std::vector<double>& cutoffs,
             const std::vector<double>& dpd_cutoffs);

  // With the coefficients as they are now; null if there are no partners.
  const PartnerLaws* laws();
  // The DPD style's range, lengthened to cover the partners.
  [[nodiscard]] SearchRange lengthened(const SearchRange& range) const;

 private:
  [[nodiscard]] bool is_sum_all_that_shows() const;
  [[nodiscard]] double cutoff(const std::vector<double>& cutoffs, int i, int j) const;
  bool read_lennard_jones(LAMMPS_NS::Pair& style);
  bool read_tables(PairTable& style, const std::vector<double>& cutoffs);

  PartnerLaws laws_;
  std::vector<SearchRange> ranges_;

  LAMMPS_NS::Pair* lennard_jones_ = nullptr;
  std::vector<double> lennard_jones_cutoffs_;
  std::vector<double> epsilons_and_sigmas_;  // as last read
  std::vector<double> scratch_;
};

}  // namespace shf
