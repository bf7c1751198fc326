// LAMMPS has no hook between the post_force calls of two fixes, nor one after the last. So for one
// step at a time, this has LAMMPS call one fix in the place of all, which then calls them in turn.
//
// It assumes that Modify calls the first n_post_force entries of list_post_force, which are places
// in its array of fixes. `take_over` checks the list, and `hand_back` that the call has come.
#pragma once

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"
#include "lammps/internals/protected_members.h"

namespace shf {

// Alone among the Monte Carlo fixes, charge/regulation calls pre_reverse for its trial moves. Until
// it has made them all, its next reneighbouring is the present step's.
inline bool is_trial_evaluation(const LAMMPS_NS::Modify& modify, LAMMPS_NS::bigint step) {
  return std::any_of(modify.fix, modify.fix + modify.nfix, [&](const LAMMPS_NS::Fix* fix) {
    return fix->force_reneighbor != 0 && fix->next_reneighbor == step &&
           std::string_view(fix->style) == "charge/regulation";
  });
}

class PostForceCalls {
 public:
  // Until hand_back, or until LAMMPS sets up a run. The caller must have a post_force hook.
  void take_over(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& caller) {
    LAMMPS_NS::Modify& modify = *lmp->modify;
    int& count = modify.*ModifyMembers::kPostForceCount;
    int* list = modify.*ModifyMembers::kPostForceList;
    if (is_active()) return;
    fixes_.clear();
    int own_place = -1;
    for (int k = 0; k < count; ++k) {
      LAMMPS_NS::Fix* fix = modify.fix[list[k]];
      if (fix == &caller) own_place = list[k];
      if (fix != &caller) fixes_.push_back(fix);
    }
    assume(lmp, own_place >= 0, "Modify lists every fix that has a post_force hook");
    first_place_ = std::exchange(list[0], own_place);
    count_ = std::exchange(count, 1);
    has_been_called_ = false;
  }

  void hand_back(LAMMPS_NS::LAMMPS* lmp) {
    assume(lmp, is_active() && has_been_called_, "Modify makes the post_force calls of its list");
    lmp->modify->*ModifyMembers::kPostForceCount = count_;
    (lmp->modify->*ModifyMembers::kPostForceList)[0] = first_place_;
    forget();
  }

  // When LAMMPS makes its list anew.
  void forget() { count_ = 0; }

  // In the caller's post_force. Tells whether it is now to call the fixes, which are in LAMMPS's
  // order.
  bool begin() { return has_been_called_ = is_active(); }
  [[nodiscard]] const std::vector<LAMMPS_NS::Fix*>& fixes() const { return fixes_; }

 private:
  [[nodiscard]] bool is_active() const { return count_ > 0; }

  std::vector<LAMMPS_NS::Fix*> fixes_;
  int count_ = 0;
  int first_place_ = 0;
  bool has_been_called_ = false;
};

}  // namespace shf
