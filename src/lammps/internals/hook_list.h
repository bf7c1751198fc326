// One of the lists from which LAMMPS calls the fixes at a point of the step. Fix shf may have
// LAMMPS call itself in the place of all, and then calls them in turn.
//
// This assumes that Modify calls the first entries of the list, as many as its count says, which
// are places in its array of fixes; and that it makes the list anew only before it sets up a run.
// `take_over` checks the list, and `check` that it has lasted.
#pragma once

#include <algorithm>
#include <vector>

#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"

namespace shf {

class HookList {
 public:
  using Count = int LAMMPS_NS::Modify::*;
  using Places = int* LAMMPS_NS::Modify::*;

  HookList(LAMMPS_NS::LAMMPS* lmp, Count count, Places places)
      : lmp_(lmp), count_(count), places_(places) {}

  // Until `hand_back`, or until LAMMPS sets up a run. It then calls the caller alone, or nothing if
  // that is null.
  void take_over(const LAMMPS_NS::Fix* caller) {
    if (is_taken_over_) return;
    LAMMPS_NS::Modify& modify = *lmp_->modify;
    int* places = modify.*places_;
    own_places_.assign(places, places + modify.*count_);
    fixes.clear();
    modify.*count_ = 0;
    for (const int place : own_places_) {
      fixes.push_back(modify.fix[place]);
      if (fixes.back() == caller) places[(modify.*count_)++] = place;
    }
    assume(lmp_, modify.*count_ == (caller != nullptr ? 1 : 0), "Modify lists each fix's hooks");
    is_taken_over_ = true;
  }

  void check() const {
    assume(lmp_, is_taken_over_ && lmp_->modify->*count_ <= 1,
           "Modify keeps its lists of hooks during a run");
  }

  void hand_back() {
    check();
    lmp_->modify->*count_ = static_cast<int>(own_places_.size());
    std::copy(own_places_.begin(), own_places_.end(), lmp_->modify->*places_);
    forget();
  }

  // When LAMMPS makes its list anew.
  void forget() { is_taken_over_ = false; }
  [[nodiscard]] bool is_taken_over() const { return is_taken_over_; }

  std::vector<LAMMPS_NS::Fix*> fixes;  // in the order of their calls, with the caller

 private:
  LAMMPS_NS::LAMMPS* lmp_;
  Count count_;
  Places places_;
  std::vector<int> own_places_;
  bool is_taken_over_ = false;
};

// Alone among the Monte Carlo fixes, charge/regulation calls pre_reverse for its trial moves. Until
// it has made them all, its next reneighbouring is the present step's.
inline bool is_trial_evaluation(const LAMMPS_NS::Modify& modify, LAMMPS_NS::bigint step) {
  return std::any_of(modify.fix, modify.fix + modify.nfix, [&](const LAMMPS_NS::Fix* fix) {
    return fix->force_reneighbor != 0 && fix->next_reneighbor == step &&
           std::string_view(fix->style) == "charge/regulation";
  });
}

}  // namespace shf
