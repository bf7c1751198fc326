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
  double single(int /*i*/, int /*j*/, int /*itype*/, int /*jtype*/, double /*rsq*/,
                double /*factor_coul*/, double /*factor_lj*/, double& fforce) override {
    return fforce = 0;
  }
  int pack_forward_comm(int n, int* atoms, double* buffer, int pbc_flag, int* pbc) override;
  void unpack_forward_comm(int n, int first, double* buffer) override;

 private:
  void add_forces() override;
  [[nodiscard]] double reach(int i, int j) const override { return cutoffs_(i, j); }
  // Like the stock style, it has no part in restart files. Only CoefficientWatch sees these.
  [[nodiscard]] std::vector<double> to_restart(int i, int j) const override {
    return {cutoffs_(i, j)};
  }
  void from_restart(int /*i*/, int /*j*/, const std::vector<double>& /*numbers*/) override {}

  PerTypePair<double> cutoffs_;
  Term term_;
  std::vector<double> masses_;
};

}  // namespace shf
