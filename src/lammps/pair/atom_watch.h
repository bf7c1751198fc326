// LAMMPS sends types, charges, groups and molecule IDs to ghosts only when it reneighbours. This
// notices when a command or a fix has changed one of them since, or has changed the bonds.
#pragma once

#include <cstdint>

#include "pointers.h"

namespace shf {

class AtomWatch : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // When LAMMPS initialises the system, which leaves it without lists until it reneighbors.
  void init();
  void note_new_ghosts();
  // After a run, since the next may start with `pre no`.
  void note_pause();
  // Collective. Call it once a step. It costs nothing unless the run has a fix that may edit atoms.
  [[nodiscard]] bool are_ghosts_stale();

 private:
  [[nodiscard]] std::uint64_t hash_of_owned_atoms() const;

  bool has_editors_ = false;
  bool watches_charges_ = false;  // not if a fix equilibrates them, and sends them on by itself
  bool awaits_lists_ = false;
  bool has_paused_ = false;
  std::uint64_t hash_ = 0;
};

}  // namespace shf
