// mdpd/shf: many-body DPD, with the densities that another sub-style has summed.
#pragma once

#include <string>
#include <vector>

#include "lammps/pair/pair_dpd.h"
#include "lammps/pair/pair_mdpd_rhosum.h"

namespace shf {

// The second strength and cutoff of a pair of types are B and its range.
class PairMdpd : public PairDpd {
 public:
  explicit PairMdpd(LAMMPS_NS::LAMMPS* lmp);

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void init_style() override;
  void compute(int eflag, int vflag) override;
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double& fforce) override;

  [[nodiscard]] bool has_potential() const override { return false; }
  void evaluate_energy_again() override;

 private:
  [[nodiscard]] std::vector<Parameter> parameters() const override;
  [[nodiscard]] std::string data_line(const Coefficients& c, bool has_both_types) const override;
  [[nodiscard]] std::vector<double> to_restart(const Coefficients& c) const override;
  [[nodiscard]] Coefficients from_restart(const std::vector<double>& numbers) const override;
  void find_density_styles();
  void apply_with_densities(ForceJob& job);

  std::vector<LAMMPS_NS::Pair*> density_styles_;
  PairMdpdRhosum* searcher_ = nullptr;  // the one whose search we share, if any
};

}  // namespace shf
