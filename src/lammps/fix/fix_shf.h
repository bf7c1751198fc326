// fix shf, which owns the step: fix_shf.cpp lists its stages in the order in which LAMMPS calls
// them.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <vector>

#include "core/scheme_options.h"
#include "lammps/fix/accuracy_check.h"
#include "lammps/fix/coefficient_watch.h"
#include "lammps/fix/history.h"
#include "lammps/fix/stepper.h"
#include "lammps/host/other_fixes.h"
#include "lammps/host/per_atom_fix.h"
#include "lammps/internals/post_force_calls.h"
#include "lammps/pair/pair_dpd.h"

namespace shf {

class FixShf : public PerAtomFix {
 public:
  FixShf(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);
  ~FixShf() override;
  FixShf(const FixShf&) = delete;
  FixShf& operator=(const FixShf&) = delete;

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
  // Monte Carlo fixes and minimizers evaluate forces too, and we must leave those alone.
  enum class Forces : std::uint8_t { kNotOurs, kDue, kUnderWay };

  void direct_pair_style(const PairDpd& pair, ForceJob& job);
  void pause(AtomsAs as);

  SchemeOptions options_;  // under `auto`, the accuracy check changes its drag and substeps
  OtherFixes others_;
  History history_;
  BondedForces bonded_;
  CoefficientWatch coefficients_;
  std::unique_ptr<Stepper> stepper_;
  AccuracyCheck accuracy_;
  PostForceCalls post_force_calls_;

  std::vector<PairDpd*> pairs_;  // good only during a run
  std::shared_ptr<PairDpd::Driver> driver_;
  Forces forces_ = Forces::kNotOurs;
  bool is_running_ = false;  // from a set-up or a step to the end of its run
  bool is_stepping_ = false;
  int eflag_ = 0;
  int vflag_ = 0;
};

}  // namespace shf
