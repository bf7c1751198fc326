// dpd/coul/slater/long/shf: DPD and smeared charges in one style, each with a search of its own.
#pragma once

#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "lammps/pair/pair_dpd.h"
#include "lammps/pair/slater_charges.h"

namespace shf {

// The second cutoff of a pair of types is the Coulomb cutoff, or 0 if their charges do not
// interact.
class PairDpdSlater : public PairDpd {
 public:
  explicit PairDpdSlater(LAMMPS_NS::LAMMPS* lmp);

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void init_style() override;
  void compute(int eflag, int vflag) override;
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double& fforce) override;
  void* extract(const char* name, int& dimension) override;
  void add_coefficients_to(Fingerprint& fingerprint) const override;

 private:
  [[nodiscard]] double reach(const Coefficients& c) const override {
    return std::max(c.cutoff, c.second_cutoff);
  }
  [[nodiscard]] std::string data_line(const Coefficients& c, bool has_both_types) const override;
  [[nodiscard]] std::vector<double> to_restart(const Coefficients& c) const override;
  [[nodiscard]] Coefficients from_restart(const std::vector<double>& numbers) const override;
  void write_last_settings(FILE* file) const override;
  void read_last_settings(FILE* file) override;

  Term coulomb_;
  SlaterCharges charges_;
};

}  // namespace shf
