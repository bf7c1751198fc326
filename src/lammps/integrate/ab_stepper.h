// The SV-AB schemes: half a kick, a drift, and half a kick.
//
// LAMMPS evaluates forces once a step, with drag at the velocity that the second half-kick needs,
// as far as that is known. Drag is linear, so whatever else a scheme needs is a correction: the
// drag at a difference of velocities, over the same pairs. Between steps, LAMMPS's force is the one
// that the next half-kick will use.
#pragma once

#include "lammps/integrate/stepper.h"
#include "step/ab.h"

namespace shf {

class AbStepper : public Stepper {
 public:
  explicit AbStepper(const StepContext& context);

  void begin_run() override;
  void plan(StepWork& work) const override;
  void drift() override;
  void kick(const StepWork& work) override;

 private:
  [[nodiscard]] AbState state();
  void kick_and_correct();
  void report_mean_force();

  const AbParameters p_;
  const bool is_single_pass_;
  bool is_first_step_ = false;

  // See AbState. With a single pass, the two are one array.
  PerAtomArrays::Array& prediction_;
  PerAtomArrays::Array& drag_offset_;
  Field next_shift_;
  Field mean_shift_;
};

}  // namespace shf
