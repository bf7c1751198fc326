// The stock sub-styles whose laws one DPD style works out in its own pass over the pairs.
//
// Each stays in the hybrid with an empty neighbor list. So it is still LAMMPS's code that reads the
// coefficients, mixes them, writes restart and data files, and answers `single` and fix adapt. We
// learn the law through the style's public interface, and check it against `single`.
#pragma once

#include <vector>

#include "lammps/pair/pair_dpd.h"
#include "lammps/pair/pair_table.h"

namespace shf {

class PartnerStyles : protected LAMMPS_NS::Pointers {
 public:
  PartnerStyles(LAMMPS_NS::LAMMPS* lmp, PairDpd& dpd) : Pointers(lmp), dpd_(dpd) {}

  // False if the style must work out its own forces. The cutoffs have a row and a column for each
  // type.
  bool adopt(LAMMPS_NS::Pair& style, const std::vector<double>& cutoffs);
  // Before each evaluation, since fix adapt does not tell us of its changes.
  void read_laws() {
    if (lennard_jones_ != nullptr) read_lennard_jones(*lennard_jones_);
  }
  [[nodiscard]] const PairDpd& dpd() const { return dpd_; }

 private:
  [[nodiscard]] bool is_sum_all_that_shows() const;
  [[nodiscard]] double cutoff(const std::vector<double>& cutoffs, int i, int j) const;
  bool read_lennard_jones(LAMMPS_NS::Pair& style);
  bool read_tables(PairTable& style, const std::vector<double>& cutoffs);

  PairDpd& dpd_;

  LAMMPS_NS::Pair* lennard_jones_ = nullptr;
  std::vector<double> lennard_jones_cutoffs_;
  std::vector<double> epsilons_and_sigmas_;  // as last read
  std::vector<double> scratch_;
};

}  // namespace shf
