// How far the ghosts reach beyond the cutoff, where that concerns only our pair styles.
//
// With no neighbor list, the skin only trades more ghosts for fewer reneighborings, and LAMMPS's
// default suits neither of two common cases. If there is a reneighboring on every step, the skin
// adds ghosts for nothing. If there are bonds, each reneighboring rebuilds their lists, and a
// thicker skin pays. A run starts with the script's skin, and sees how long the ghosts last.
//
// This assumes that a reneighboring follows whenever Neighbor::check_distance asks for one, and
// that Comm::setup takes the reach of the ghosts from `cutneighmax`. Both are checked at each
// change.
#pragma once

#include <cstdint>

#include "lammps/host/step_division.h"

namespace shf {

class SkinChoice : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // When LAMMPS has set up its lists for a run.
  void init();
  // Collective, in the place of Neighbor::check_distance. If it says yes, the skin may have
  // changed.
  bool needs_new_ghosts();
  // Just before each Neighbor::build.
  void note_new_ghosts();

  [[nodiscard]] bool is_thin() const { return kind_ == Kind::kThin; }
  // An estimate of how much nearer two atoms come in a step, from how long the ghosts last.
  [[nodiscard]] double approach_per_step() const;

 private:
  enum class Kind : std::uint8_t { kOfScript, kThin, kThick };

  [[nodiscard]] double skin_of(Kind kind) const;
  [[nodiscard]] bool may_thicken() const;
  [[nodiscard]] LAMMPS_NS::bigint steps_to(LAMMPS_NS::bigint step) const;
  [[nodiscard]] bool is_output_frequent() const;
  [[nodiscard]] bool may_ghosts_miss_a_pair() const;
  bool have_atoms_moved_too_far();
  [[nodiscard]] Kind next_kind();
  void set_up_ghosts();

  const StepDivision* division_ = nullptr;
  Kind kind_ = Kind::kOfScript;
  Kind other_kind_ = Kind::kOfScript;  // the one that this run may change to
  bool measures_inroads_ = false;
  bool may_have_other_ghosts_ = false;  // than those of the script's skin, from a run cut short
  bool awaits_ghosts_ = false;
  bool are_ghosts_thick_ = false;
  int lifetime_ = 0;         // in steps, of the last ghosts that had no thick skin
  int short_lifetimes_ = 0;  // in a row
  int steps_since_change_ = 0;
};

}  // namespace shf
