// Fix setforce and its kin report the force that they were shown, but most schemes correct the drag
// after those fixes have acted. So whenever their totals may be read, we show them the corrected
// forces too, and throw away what they do to those.
//
// This assumes that such a fix keeps nothing from one post_force call to the next, and that
// variables draw their random numbers from the two generators that we set aside.
// The first correction in a run checks that a further call leaves the totals as they are.
#pragma once

#include <cstddef>
#include <vector>

#include "variable.h"

#include "core/quad.h"
#include "lammps/host/queries.h"
#include "lammps/internals/force_constraints.h"

namespace shf {

class ForceTotals : protected LAMMPS_NS::Pointers {
 public:
  ForceTotals(LAMMPS_NS::LAMMPS* lmp, const ForceConstraints& constraints)
      : Pointers(lmp), constraints_(constraints), own_generators_(lmp) {}

  void begin_run();
  // Before the fixes act, and then just before the post_force call of each.
  void begin_step(bool is_corrected, bool is_observed);
  void note_call(LAMMPS_NS::Fix& fix);

  [[nodiscard]] bool are_due() const { return !calls_.empty(); }
  // Collective. `correction` is the whole change of force, before any constraint.
  void add(const Field& correction);

 private:
  struct Call {
    LAMMPS_NS::Fix* fix;
    std::size_t earlier_constraints;
    std::vector<double> shown;
  };

  void show_again(const Call& call);

  const ForceConstraints& constraints_;
  LAMMPS_NS::Variable own_generators_;
  std::vector<const LAMMPS_NS::Fix*> reporters_;
  bool is_wanted_on_each_step_ = false;  // as by a variable, which any fix may evaluate
  bool may_read_files_ = false;
  bool is_checked_ = false;
  bool is_wanted_ = false;
  std::vector<Call> calls_;
};

}  // namespace shf
