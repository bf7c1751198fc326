// dpd/coul/slater/long/shf: DPD and smeared charges in one style, each with a search of its own.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "lammps/pair/pair_dpd.h"
#include "lammps/pair/slater_charges.h"

namespace shf {

class PairDpdSlater : public PairDpd {
 public:
  explicit PairDpdSlater(LAMMPS_NS::LAMMPS* lmp);

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void init_style() override;
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double& fforce) override;
  void* extract(const char* name, int& dimension) override;
  void add_coefficients_to(Fingerprint& fingerprint) const override;

 private:
  void add_forces() override;
  [[nodiscard]] double reach(int i, int j) const override {
    return std::max(uncharged_reach(i, j), coulomb_cutoffs_(i, j));
  }
  [[nodiscard]] double uncharged_reach(int i, int j) const override { return PairDpd::reach(i, j); }
  [[nodiscard]] SlaterCharges charges_between(int i, int j) const {
    return {charges_.length, coulomb_cutoffs_(i, j)};
  }
  [[nodiscard]] std::string data_line(int i, int j, bool has_both_types) const override;
  [[nodiscard]] std::vector<double> to_restart(int i, int j) const override;
  void from_restart(int i, int j, const std::vector<double>& numbers) override;
  void add_further_coefficients(int i, int j, Fingerprint& fingerprint) const override;
  void put_last_settings(RecordWriter& record) const override;
  void get_last_settings(RestartFields& fields) override;

  Term coulomb_;
  SlaterCharges charges_;
  // As of each pair_coeff, which is how the stock style keeps it; 0 where the charges do not act.
  PerTypePair<double> coulomb_cutoffs_;
};

}  // namespace shf
