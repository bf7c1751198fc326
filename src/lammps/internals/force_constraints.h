// Fixes such as setforce overwrite forces after they are computed. What they hold must stay held
// when a scheme changes the force later in the step, or takes it apart.
//
// They do not say what they hold, so we watch what they do. That assumes that they act in
// post_force, and alike whenever they are called. Each call checks that a projection does to the
// true forces what it does to unit ones.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/rows.h"
#include "lammps/host/queries.h"
#include "lammps/host/style_table.h"

namespace shf {

class ForceConstraints : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  static bool covers(Role role) {
    return role == Role::kOverwritesForce || role == Role::kAveragesForce ||
           role == Role::kProjectsForce || role == Role::kCancelsTotalForce;
  }

  void clear() { constraints_.clear(); }
  [[nodiscard]] std::size_t size() const { return constraints_.size(); }
  [[nodiscard]] bool is_empty() const { return constraints_.empty(); }

  // Makes the fix's post_force call for this step, and notes what it does. That covers regions,
  // variables, NULLs and dynamic groups without a look at the fix's arguments.
  void call_and_watch(LAMMPS_NS::Fix& fix, Role role, int vflag);
  // The same for a call that has been made already, as those that set up a run are. The forces and
  // the totals that the fix reports stay as they are.
  void watch_again(LAMMPS_NS::Fix& fix, Role role);

  // Does to a change of force what the fixes would have done.
  void apply(Rows change) const { apply(change, size()); }
  // The same for the first few of them.
  void apply(Rows change, std::size_t count) const;

 private:
  struct HeldAtom {
    int atom;
    std::array<Quad, 3> kept;  // what is left of a unit force along x, y and z
  };

  struct Constraint {
    Role role;
    std::vector<HeldAtom> atoms;
  };

  [[nodiscard]] std::vector<int> members_of(const LAMMPS_NS::Fix& fix) const;
  std::vector<HeldAtom> changed_components(LAMMPS_NS::Fix& fix, int vflag);
  std::vector<HeldAtom> projections(LAMMPS_NS::Fix& fix, int vflag);
  void share_out(const Constraint& constraint, Rows change) const;

  std::vector<Constraint> constraints_;
};

}  // namespace shf
