// coul/slater/long/shf: smeared charges, to overlay on a DPD style.
#pragma once

#include <vector>

#include "lammps/pair/pair_shf.h"
#include "lammps/pair/slater_charges.h"

namespace shf {

class PairSlater : public PairShf {
 public:
  explicit PairSlater(LAMMPS_NS::LAMMPS* lmp);

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void init_style() override;
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double& fforce) override;
  void* extract(const char* name, int& dimension) override;

 private:
  void add_forces() override;
  void put_settings(RecordWriter& record) const override;
  void get_settings(RestartFields& fields) override;
  [[nodiscard]] double reach(int /*i*/, int /*j*/) const override { return charges_.cutoff; }
  [[nodiscard]] double uncharged_reach(int /*i*/, int /*j*/) const override { return 0; }
  [[nodiscard]] std::vector<double> to_restart(int i, int j) const override {
    return {scales_(i, j)};
  }
  void from_restart(int i, int j, const std::vector<double>& numbers) override {
    scales_.edit(i, j) = numbers[0];
  }

  PerTypePair<double> scales_;  // the factor `scale` of fix adapt
  Term term_;
  SlaterCharges charges_;
};

}  // namespace shf
