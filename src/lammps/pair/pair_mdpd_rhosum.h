// mdpd/rhosum/shf: the local density of each atom, for many-body DPD.
#pragma once

#include <vector>

#include "lammps/pair/pair_shf.h"

namespace shf {

class PairMdpdRhosum : public PairShf {
 public:
  explicit PairMdpdRhosum(LAMMPS_NS::LAMMPS* lmp);

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void init_style() override;
  void compute(int eflag, int vflag) override;
  double single(int /*i*/, int /*j*/, int /*itype*/, int /*jtype*/, double /*rsq*/,
                double /*factor_coul*/, double /*factor_lj*/, double& fforce) override {
    return fforce = 0;
  }
  int pack_forward_comm(int n, int* atoms, double* buffer, int pbc_flag, int* pbc) override;
  void unpack_forward_comm(int n, int first, double* buffer) override;
  double memory_usage() override;

  // The pairs of the density's last search, if they were kept and not yet taken; otherwise null.
  // From now on that search will reach these cutoffs too, which are laid out as in a ForceTable.
  PairRecording* share_search(const std::vector<double>& cutoffs);

 private:
  // Like the stock style, it has no part in restart files.
  [[nodiscard]] std::vector<double> to_restart(const Coefficients& /*c*/) const override {
    return {};
  }
  [[nodiscard]] Coefficients from_restart(const std::vector<double>& /*numbers*/) const override {
    return {};
  }

  Term term_;
  std::vector<double> masses_;
  std::vector<double> shared_cutoffs_;
  PairRecording recording_;
  bool is_recording_fresh_ = false;
};

}  // namespace shf
