// Notices whether the commands between two runs have changed a force other than those of the DPD
// styles. The shadow scheme's history holds all forces, and would go on applying the old one.
#pragma once

#include <cstdint>
#include <optional>

#include "core/record.h"
#include "core/state_sums.h"
#include "lammps/forces/evaluator.h"

namespace shf {

class CoefficientWatch : protected LAMMPS_NS::Pointers {
 public:
  CoefficientWatch(LAMMPS_NS::LAMMPS* lmp, ForceEvaluator& forces)
      : Pointers(lmp), forces_(forces) {}

  // Both are collective, and need LAMMPS's lists of bonds to be up to date. A style whose
  // coefficients we cannot see always counts as changed.
  void pause();
  [[nodiscard]] bool are_unchanged();

  void write(RecordWriter& record) const;
  void read(RecordReader& record);

 private:
  // A part of fix shf's restart record.
  struct Summary {
    std::uint64_t pairs = 0;  // a hash of the coefficients; 0 if some are hidden
    StateSums bonded;         // of the forces, which tell of any style and any coefficient
  };

  [[nodiscard]] std::uint64_t hash_of_pair_styles() const;
  [[nodiscard]] std::uint64_t hash_of_fixes() const;
  StateSums sum_up_bonded_forces();

  ForceEvaluator& forces_;
  std::optional<Summary> at_pause_;     // empty after a restart file of an early version
  std::optional<std::uint64_t> fixes_;  // empty after any restart file
};

}  // namespace shf
