// The shadow scheme in LAMMPS. step/shadow.h has its arithmetic.
//
// From the drift to the kick, atoms hold the hidden positions q. With explicit drag they hold the
// velocity u at which it acts, so that LAMMPS sends that one to the ghosts.
#pragma once

#include <vector>

#include "lammps/fix/box_motion.h"
#include "lammps/fix/other_atoms.h"
#include "lammps/fix/shadow_energy.h"
#include "lammps/fix/stepper.h"
#include "step/shadow.h"

namespace shf {

class ShadowStepper : public Stepper {
 public:
  explicit ShadowStepper(const Context& context);

  void begin_run(const std::vector<PairDpd*>& pairs) override;
  void finish_setup() override;
  void drift() override;
  void prepare_forces() override;
  void amend(const PairDpd& pair, ForceJob& job) override;
  void complete_forces(const std::vector<LAMMPS_NS::Fix*>& fixes, int vflag) override;
  void kick(int eflag, int vflag) override;
  bool kick_and_drift_on() override;
  void end_run() override;

 private:
  [[nodiscard]] ShadowForces forces();

  // shadow_start.cpp
  void take_up_history();
  void sift_history(StepSize step);
  void adapt_history(StepSize step);

  void take_substeps(const IntegratedAtoms& atoms);
  void collide(const IntegratedAtoms& atoms, int substep);
  void find_bonded_forces();
  void find_langevin_offsets();
  void call_fix(LAMMPS_NS::Fix& fix, int vflag);
  void constrain_parts();
  void correct_implicit_drag();
  void keep_within_bounds();

  BondedForces& bonded_;
  OtherAtoms other_atoms_;
  BoxMotion box_motion_;
  ShadowEnergy energy_;

  // For the run.
  bool is_first_step_ = false;
  bool has_langevin_ = false;
  bool has_only_dpd_and_bonds_ = false;  // before the fixes act

  // For the step.
  bool is_implicit_ = false;
  bool has_drifted_ = false;  // with the last kick
  bool needs_bonded_ = false;
  std::vector<std::vector<double>> pair_forces_;  // the conservative one of each style, if needed
  std::vector<double> bonded_force_;
  Field langevin_offset_;
  Mobility mobility_;
  Field scratch_;
};

}  // namespace shf
