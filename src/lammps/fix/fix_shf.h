// fix shf: passes LAMMPS's calls on to the stepper of a scheme, and looks after its history.
#pragma once

#include <cstdio>
#include <memory>

#include <vector>

#include "fix.h"
#include "update.h"

#include "core/scheme_options.h"
#include "lammps/fix/friction_check.h"
#include "lammps/fix/stepper.h"
#include "lammps/host/ghost_exchange.h"
#include "lammps/host/other_fixes.h"
#include "lammps/host/per_atom_arrays.h"
#include "lammps/host/post_force_calls.h"
#include "lammps/host/state_checksum.h"
#include "lammps/pair/pair_dpd.h"

namespace shf {

class FixShf : public LAMMPS_NS::Fix {
 public:
  FixShf(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);
  ~FixShf() override;
  FixShf(const FixShf&) = delete;
  FixShf& operator=(const FixShf&) = delete;

  int setmask() override;
  void init() override;
  void setup_pre_force(int vflag) override;
  void setup_pre_reverse(int eflag, int vflag) override { pre_reverse(eflag, vflag); }

  void initial_integrate(int vflag) override;
  void post_integrate() override;
  void pre_force(int vflag) override;
  void pre_reverse(int eflag, int vflag) override;
  void post_force(int vflag) override;
  void final_integrate() override;
  void post_run() override;
  double compute_scalar() override { return update->whichflag == 2 ? 0 : stepper_->energy(); }
  double compute_vector(int n) override;
  double memory_usage() override;

  void write_restart(FILE* file) override;
  void restart(char* record) override;
  int pack_restart(int i, double* buffer) override;
  void unpack_restart(int i, int nth) override;
  int size_restart(int /*i*/) override { return maxsize_restart(); }
  int maxsize_restart() override { return 1 + 3 * static_cast<int>(history_.size()); }

  void grow_arrays(int atoms) override { arrays_.grow(atoms); }
  void copy_arrays(int from, int to, int /*delflag*/) override { arrays_.copy(from, to); }
  void set_arrays(int i) override { arrays_.zero(i); }
  int pack_exchange(int i, double* buffer) override { return arrays_.pack(i, buffer); }
  int unpack_exchange(int i, double* buffer) override { return arrays_.unpack(i, buffer); }

  int pack_forward_comm(int n, int* atoms, double* buffer, int /*pbc_flag*/,
                        int* /*pbc*/) override {
    return ghosts_.pack_forward(n, atoms, buffer);
  }
  void unpack_forward_comm(int n, int first, double* buffer) override {
    ghosts_.unpack_forward(n, first, buffer);
  }
  int pack_reverse_comm(int n, int first, double* buffer) override {
    return ghosts_.pack_reverse(n, first, buffer);
  }
  void unpack_reverse_comm(int n, int* atoms, double* buffer) override {
    ghosts_.unpack_reverse(n, atoms, buffer);
  }

 private:
  // Other fixes call the pair style too, for their own ends.
  enum class Forces { kNotOurs, kDue, kUnderWay };

  [[nodiscard]] StateChecksum present_checksum(AtomsAs as) const;
  void take_stock(AtomsAs as);

  SchemeOptions options_;
  GhostExchange ghosts_;
  PerAtomArrays arrays_;
  OtherFixes others_;
  PostForceCalls post_force_calls_;
  std::unique_ptr<Stepper> stepper_;
  std::vector<PerAtomArrays::Array*> history_;
  FrictionCheck friction_check_;

  std::vector<PairDpd*> pairs_;  // good only during a run
  std::shared_ptr<PairDpd::Driver> driver_;
  Forces forces_ = Forces::kNotOurs;
  bool is_stepping_ = false;
  int eflag_ = 0;
  int vflag_ = 0;

  StateChecksum checksum_;  // as the last run left it
};

}  // namespace shf
