// The shadow scheme in LAMMPS. step/shadow.h has its arithmetic.
//
// From the drift to the kick, atoms hold the hidden positions q. With explicit drag they hold the
// velocity u at which it acts, so that LAMMPS sends that one to the ghosts.
#pragma once

#include "lammps/integrate/box_motion.h"
#include "lammps/integrate/heat_meter.h"
#include "lammps/integrate/kspace_impulses.h"
#include "lammps/integrate/other_atoms.h"
#include "lammps/integrate/shadow_start.h"
#include "lammps/integrate/stepper.h"
#include "step/shadow.h"

namespace shf {

class ShadowStepper : public Stepper {
 public:
  ShadowStepper(const StepContext& context, HeatMeter& heat_meter)
      : Stepper(context),
        heat_meter_(heat_meter),
        start_(context),
        other_atoms_(context),
        box_motion_(context),
        kspace_(context) {}

  void begin_run() override;
  void plan(StepWork& work) const override;
  void finish_setup() override;
  void drift() override;
  void complete_forces(const StepWork& work) override;
  void kick(const StepWork& work) override;
  void end_run(const StepWork& last) override;

  [[nodiscard]] double energy() const override { return energy_; }
  [[nodiscard]] bool has_uncentred_atoms() const override { return !other_atoms_.can_centre_all(); }
  [[nodiscard]] bool has_unfollowed_bodies() const override {
    return other_atoms_.has_unfollowed_bodies();
  }

 private:
  [[nodiscard]] ShadowForces forces();
  void take_substeps(const IntegratedAtoms& atoms, bool to_drag_velocity);
  void collide(const IntegratedAtoms& atoms, int substep);
  void call_fixes(const ForceWork& work);
  void correct_implicit_drag(double thermal_weight);
  void report(const StepWork& work);

  HeatMeter& heat_meter_;
  ShadowStart start_;
  OtherAtoms other_atoms_;
  BoxMotion box_motion_;
  KSpaceImpulses kspace_;
  bool is_first_step_ = false;
  bool is_kick_put_off_ = false;  // until the next drift, which does both in one pass
  bool has_langevin_ = false;
  double energy_ = 0;
  Field langevin_offset_;
  Field shift_;  // from w to the velocity at which implicit drag acts
};

}  // namespace shf
