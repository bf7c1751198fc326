// How far the ghosts reach beyond the cutoff, where that concerns only our pair styles.
//
// With no neighbor list, the skin only trades more ghosts for fewer reneighborings, and LAMMPS's
// default suits neither of two common cases. If there is a reneighboring on every step, the skin
// adds ghosts for nothing. If there are bonds, each reneighboring rebuilds their lists, and a
// thicker skin pays. A run starts with the script's skin, and sees how long the ghosts last.
#pragma once

#include <cstdint>

#include "pointers.h"

namespace shf {

// Whether a plain run has no pair style but ours, on their own search, and no long-range solver.
bool are_pair_forces_only_ours(LAMMPS_NS::LAMMPS* lmp);

class SkinChoice : protected LAMMPS_NS::Pointers {
 public:
  enum class Kind : std::uint8_t { kOfScript, kThin, kThick };

  using Pointers::Pointers;

  // When LAMMPS has set up its lists for a run.
  void init();
  // When LAMMPS is about to reneighbor, `lifetime` steps after the last time. Tells whether the
  // skin changes. All ranks choose alike.
  bool reconsider(int lifetime);

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] double skin() const;
  // Whether a command looks at the atoms at the end of this step. It must not find them further
  // outside the box than the script's skin allows.
  [[nodiscard]] bool is_step_observed() const;
  [[nodiscard]] bool is_last_step() const;

 private:
  [[nodiscard]] double thick_skin() const;
  [[nodiscard]] bool may_thin() const;
  [[nodiscard]] bool may_thicken() const;

  Kind kind_ = Kind::kOfScript;
  Kind other_kind_ = Kind::kOfScript;  // the one that this run may change to
  int short_lifetimes_ = 0;            // in a row
  int steps_since_change_ = 0;
};

}  // namespace shf
