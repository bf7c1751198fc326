// The bonds between which `pair_style srp ... mid` acts.
//
// That style stands a marker atom on each bond, moves it only when LAMMPS reneighbors, and tests
// all pairs of markers within the cutoff and the skin on every step. Its scripts need a thick skin,
// so few of those pairs interact. With the bonds' midpoints, we can list just those that do.
//
// This assumes that fix SRP's per-atom array holds the IDs of each marker's two atoms, and that the
// style's restart settings are as `SrpSettings` says. `of` gives nothing if either looks otherwise.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "kernel/atoms.h"
#include "lammps/host/queries.h"

namespace shf {

class SrpBonds : protected LAMMPS_NS::Pointers {
 public:
  // Empty for any other style.
  static std::optional<SrpBonds> of(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Pair& style);
  SrpBonds(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& fix, int marker_type, bool skips_adjacent);

  // Call it after each reneighboring.
  void find_ends();
  // Leaves only the markers to be searched, and puts each at its bond's present midpoint.
  void move_to_midpoints(Atoms& atoms);
  // For two markers.
  [[nodiscard]] bool is_excluded(Index i, Index j) const {
    const auto [a, b] = ends_[i];
    const auto [c, d] = ends_[j];
    return skips_adjacent_ && ((a == c) + (a == d) + (b == c) + (b == d)) != 0;
  }

 private:
  const LAMMPS_NS::Fix& fix_;
  int marker_type_;
  bool skips_adjacent_;

  std::vector<int> markers_;  // whose atoms are both on this rank
  // For each atom.
  std::vector<double> is_marker_;
  std::vector<std::array<int, 2>> ends_;
  std::vector<double> midpoints_;
};

}  // namespace shf
