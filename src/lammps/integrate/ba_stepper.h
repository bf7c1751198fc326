// The SV-BA schemes: half a drift, a kick, and half a drift.
//
// LAMMPS evaluates forces at the midpoint. On a step that anyone looks at, the conservative forces
// are evaluated again at its end, and joined by the drag and noise that the kick applied.
#pragma once

#include <vector>

#include "lammps/integrate/stepper.h"

namespace shf {

class BaStepper : public Stepper {
 public:
  using Stepper::Stepper;

  void plan(StepWork& work) const override;
  void drift() override;
  void complete_forces(const StepWork& work) override;
  void kick(const StepWork& work) override;

 private:
  void move_walls(double steps);
  void correct_drag(bool is_observed);
  void evaluate_at_end(const ForceWork& at_midpoint);
  [[nodiscard]] std::vector<const LAMMPS_NS::Compute*> chunks_in_use() const;

  Field shift_;  // from v to the velocity at which drag acts
  Field correction_;
};

}  // namespace shf
