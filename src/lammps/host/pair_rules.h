// What LAMMPS's neighbour list knows and our search does not: which pairs are bonded or excluded.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "pointers.h"

#include "kernel/pair_forces.h"

namespace shf {

class PairRules : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Names a setting that only LAMMPS's own list can honour; empty if there is none.
  [[nodiscard]] std::string reason_for_lammps_list() const;

  Atoms atoms();

  // Gives the job the weights of `special_bonds` and of `neigh_modify exclude`.
  void apply_to(ForceJob& job);

  // For ForceJob::image; unset unless two images of one pair can be within the cutoff.
  [[nodiscard]] std::function<std::uint16_t(Index, Index)> image_labels(double cutoff) const;

  // 1, 2 or 3 for atoms that are so many bonds apart, otherwise 0.
  [[nodiscard]] int bond_level(Index other, Index owned) const;
  [[nodiscard]] bool is_excluded(Index i, Index j) const;

 private:
  [[nodiscard]] bool has_exclusions() const;
  void survey_bonds();
  [[nodiscard]] double root_bond_weight(Index other, Index owned) const;

  std::vector<std::int32_t> narrow_ids_;  // only where LAMMPS's are 64 bits wide
  std::array<double, 4> root_weights_{};
  std::uint32_t id_reach_ = 0;
  std::vector<std::uint64_t> sketches_;  // of each owned atom's bonded partners
  bool is_sketch_exact_ = false;
};

}  // namespace shf
