// Under `auto`, the long-range solver acts in only as many inner steps as its force needs.
// doc/theory.md has the rule.
#pragma once

#include <array>
#include <vector>

#include "lammps/integrate/stepper.h"
#include "lammps/internals/kspace_stand_in.h"

namespace shf {

// All calls are collective.
class KSpaceImpulses : public StepPart {
 public:
  explicit KSpaceImpulses(const StepContext& context);

  // The stages of a run and of its inner steps, in order.
  void begin_run();
  // Once the atoms have left their reported positions.
  void plan();
  // Before any fix sees the forces.
  void set_apart();
  // After the fixes. The impulse becomes a part of T.
  void add_to_forces();
  // After the kick, for output to see the true force.
  void take_from_forces();
  void end_run();

 private:
  [[nodiscard]] double response_of(int i) const;  // q^2 / m
  [[nodiscard]] double density_around_charges(double spacing) const;
  [[nodiscard]] double find_longest_gap() const;
  void stand_in();
  void call_solver(int eflag, int vflag);

  bool may_skip_ = false;
  double longest_gap_ = 0;  // between two impulses of this step, as a time
  double weight_ = 1;       // in this inner step
  bool has_acted_ = false;  // likewise
  KSpaceStandIn stand_in_;
  Field of_charges_;             // the solver's forces on the charged atoms, in turn
  std::vector<double> impulse_;  // as a force, less what stays in C; empty if there is none
  // For the log: in how many inner steps it last acted, and of how many.
  std::array<LAMMPS_NS::bigint, 2> evaluations_{};
  std::array<LAMMPS_NS::bigint, 2> told_{};
};

}  // namespace shf
