// fix shf, which owns the step: fix_shf.cpp lists its stages in the order in which LAMMPS calls
// them.
#pragma once

#include <cstdio>
#include <memory>

#include "lammps/forces/mean_stress.h"
#include "lammps/integrate/accuracy_check.h"
#include "lammps/integrate/coefficient_watch.h"
#include "lammps/integrate/inner_steps.h"
#include "lammps/integrate/stepper.h"
#include "lammps/internals/box_flip.h"

namespace shf {

class FixShf : public PerAtomFix {
 public:
  FixShf(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);

  int setmask() override;
  void init() override;
  void setup_pre_force(int vflag) override;
  void setup_pre_reverse(int eflag, int vflag) override;

  void initial_integrate(int vflag) override;
  void post_integrate() override;
  void pre_force(int vflag) override;
  void pre_reverse(int eflag, int vflag) override;
  void post_force(int vflag) override;
  void final_integrate() override;
  void post_run() override;

  double compute_scalar() override;
  double compute_vector(int n) override;
  double memory_usage() override;
  void* extract(const char* name, int& dimension) override;

  void write_restart(FILE* file) override;
  void restart(char* record) override;
  int pack_restart(int i, double* buffer) override { return history_.pack(i, buffer); }
  void unpack_restart(int i, int nth) override;
  void post_constructor() override;
  int size_restart(int /*i*/) override { return history_.numbers_per_atom(); }
  int maxsize_restart() override { return history_.numbers_per_atom(); }

 private:
  [[nodiscard]] StepContext context() { return {*this, options_, others_, forces_, history_}; }
  [[nodiscard]] const StepDivision& division() const { return forces_.turns.clock.division; }
  void move_atoms(int vflag);
  void plan(bool is_setup, int vflag);
  void end_styles();
  void pause(AtomsAs as);

  SchemeOptions options_;  // under `auto`, the accuracy check changes some
  OtherFixes others_;
  ForceEvaluator forces_;
  History history_;
  CoefficientWatch coefficients_;
  AccuracyCheck accuracy_;
  std::unique_ptr<Stepper> stepper_;
  InnerSteps inner_;
  MeanStress mean_stress_;
  BoxFlip box_flip_;

  StepWork work_;
  bool is_running_ = false;   // from a set-up or a step to the end of its run
  bool is_stepping_ = false;  // from initial_integrate to final_integrate
  bool are_forces_complete_ = false;
};

}  // namespace shf
