// table/shf: LAMMPS's own pair style table, with what a DPD style needs to take on its law.
//
// The stock style does all the work that it would do alone. We check its files first, and sample
// its interpolation. It does not tell where a table begins, which is why we must see the file.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <string>

#include "pair.h"

#include "core/fingerprint.h"
#include "kernel/laws/sampled_table.h"

namespace shf {

class PairTable : public LAMMPS_NS::Pair {
 public:
  explicit PairTable(LAMMPS_NS::LAMMPS* lmp);

  // For types i <= j that have a table. Null unless it is a cubic in each of a row of equal bins of
  // r^2, as lookup, linear and spline tables are.
  const SampledTable* sampled(int i, int j);

  void add_sections_to(Fingerprint& fingerprint) const;

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void compute(int eflag, int vflag) override;
  void read_restart(FILE* file) override;
  void read_restart_settings(FILE* file) override;

  void init_list(int id, LAMMPS_NS::NeighList* its_list) override {
    list = its_list;
    stock_->init_list(id, its_list);
  }
  double init_one(int i, int j) override { return stock_->init_one(i, j); }
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double& fforce) override {
    return stock_->single(i, j, itype, jtype, rsq, factor_coul, factor_lj, fforce);
  }
  void* extract(const char* name, int& dimension) override {
    return stock_->extract(name, dimension);
  }
  void write_restart(FILE* file) override { stock_->write_restart(file); }
  void write_restart_settings(FILE* file) override { stock_->write_restart_settings(file); }
  void add_tally_callback(LAMMPS_NS::Compute* compute) override {
    stock_->add_tally_callback(compute);
  }
  void del_tally_callback(LAMMPS_NS::Compute* compute) override {
    stock_->del_tally_callback(compute);
  }

 private:
  // What one pair_coeff has read.
  struct Section {
    double inner_radius = 0;
    std::uint64_t hash = 0;               // of the file and the arguments
    std::optional<SampledTable> samples;  // taken when first needed
  };

  void follow_stock();
  std::string check_file(char** words, int count, Section& section);
  std::optional<SampledTable> sample(int i, int j, double inner_radius);

  std::unique_ptr<Pair> stock_;
  PerTypePair<std::shared_ptr<Section>> sections_;
};

}  // namespace shf
