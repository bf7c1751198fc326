// mdpd/shf: many-body DPD, with the densities that another sub-style has summed.
#pragma once

#include <string>
#include <vector>

#include "lammps/pair/pair_dpd.h"

namespace shf {

class PairMdpd : public PairDpd {
 public:
  explicit PairMdpd(LAMMPS_NS::LAMMPS* lmp);

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void init_style() override;
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double& fforce) override;

  [[nodiscard]] bool has_potential() const override { return false; }
  void evaluate_energy_again() override;

 private:
  // The part of the force that grows with the density.
  struct DensityForce {
    double strength = 0;  // B
    double cutoff = 0;
  };

  void update_dpd_table() override;
  [[nodiscard]] const double* values_of_atoms() const override { return atom->rho; }
  [[nodiscard]] std::string data_line(int i, int j, bool has_both_types) const override;
  [[nodiscard]] std::vector<double> to_restart(int i, int j) const override;
  void from_restart(int i, int j, const std::vector<double>& numbers) override;
  void add_further_coefficients(int i, int j, Fingerprint& fingerprint) const override;
  void find_density_styles();

  PerTypePair<DensityForce> density_forces_;
  std::vector<LAMMPS_NS::Pair*> density_styles_;
};

}  // namespace shf
