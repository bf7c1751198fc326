// coul/slater/long/shf: smeared charges, to overlay on a DPD style.
#pragma once

#include <cstdio>
#include <vector>

#include "lammps/pair/pair_shf.h"
#include "lammps/pair/slater_charges.h"

namespace shf {

// The strength of a pair of types is the factor `scale` of fix adapt.
class PairSlater : public PairShf {
 public:
  explicit PairSlater(LAMMPS_NS::LAMMPS* lmp);

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void init_style() override;
  void compute(int eflag, int vflag) override;
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double& fforce) override;
  void* extract(const char* name, int& dimension) override;
  void write_restart_settings(FILE* file) override;
  void read_restart_settings(FILE* file) override;

 private:
  [[nodiscard]] double reach(const Coefficients& /*c*/) const override { return charges_.cutoff; }
  [[nodiscard]] std::vector<double> to_restart(const Coefficients& c) const override {
    return {c.strength};
  }
  [[nodiscard]] Coefficients from_restart(const std::vector<double>& numbers) const override {
    return {numbers[0]};
  }

  Term term_;
  SlaterCharges charges_;
};

}  // namespace shf
