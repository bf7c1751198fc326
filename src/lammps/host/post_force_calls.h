// LAMMPS has no hook between the post_force calls of two fixes. So that a scheme can see what each
// does to the real forces, this has LAMMPS call one fix in the place of all, to call them in turn.
#pragma once

#include <algorithm>
#include <vector>

#include "fix.h"
#include "modify.h"

#include "lammps/host/protected_members.h"

namespace shf {

class PostForceCalls {
 public:
  // Until hand_back, or until LAMMPS sets up a run. Does nothing if there are no calls to make.
  void take_over(LAMMPS_NS::Modify& modify, const LAMMPS_NS::Fix* caller) {
    int& count = modify.*ModifyMembers::kPostForceCount;
    int* list = modify.*ModifyMembers::kPostForceList;
    if (!taken_.empty() || count == 0) return;
    taken_.assign(list, list + count);
    list[0] =
        static_cast<int>(std::find(modify.fix, modify.fix + modify.nfix, caller) - modify.fix);
    count = 1;
  }

  void hand_back(LAMMPS_NS::Modify& modify) {
    if (taken_.empty()) return;
    modify.*ModifyMembers::kPostForceCount = static_cast<int>(taken_.size());
    (modify.*ModifyMembers::kPostForceList)[0] = taken_[0];
    forget();
  }

  // When LAMMPS makes its list anew.
  void forget() { taken_.clear(); }

  // The places in LAMMPS's array of fixes of those that are to be called.
  [[nodiscard]] const std::vector<int>& taken() const { return taken_; }

 private:
  std::vector<int> taken_;
};

}  // namespace shf
