// Notices what the commands between two runs have changed. `run ... pre no` skips LAMMPS's set-up,
// and would go on with pointers to styles that are gone, and with lists of atoms that have moved.
//
// This assumes that each fix, compute and pair style has a serial number of its own, and that the
// marks which we put on other objects harm nothing, and are not on new ones.
// `resume` checks the fixes' numbers, and that whatever has a new address has no mark.
#pragma once

#include <cstdint>
#include <optional>
#include <set>

#include "fix.h"

namespace shf {

class SetupWatch : public LAMMPS_NS::Fix {
 public:
  static constexpr const char* kName = "SHF_SETUP";

  using Fix::Fix;

  // After a run.
  void pause();
  // Before the next. Collective. Tells whether it can do without a set-up.
  bool resume();

  int setmask() override { return 0; }
  void init() override;

 private:
  [[nodiscard]] std::uint64_t fingerprint() const;
  bool mark_all_as_seen();

  bool is_paused_ = false;
  bool awaits_setup_ = false;
  std::optional<std::set<const void*>>
      marked_;  // empty at first, when marks may be of an earlier fix
  std::uint64_t at_pause_ = 0;
};

}  // namespace shf
