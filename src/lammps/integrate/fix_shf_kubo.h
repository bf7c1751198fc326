#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

#include "lammps/host/per_atom_fix.h"
#include "library/kubo.h"
#include "step/kubo_options.h"

namespace shf {

// fix shf/kubo: each atom of the group carries one sample path of the damped Kubo oscillator. The
// paths live in the fix, so boundaries, masses and forces have no say in them.
class FixShfKubo : public PerAtomFix {
 public:
  FixShfKubo(LAMMPS_NS::LAMMPS* lammps, int count, char** arguments);

  int setmask() override { return Hook::END_OF_STEP; }  // which every run style calls once a step
  void init() override { require_valid_ensemble(); }
  void end_of_step() override;
  double compute_vector(int index) override;
  double memory_usage() override { return static_cast<double>(arrays.bytes()); }

  void grow_arrays(int count) override;
  void set_arrays(int i) override;

  void write_restart(FILE* file) override;
  void restart(char* record) override;
  int pack_restart(int i, double* buffer) override;
  void unpack_restart(int i, int nth) override;
  int size_restart(int /*i*/) override { return kStoredSize; }
  int maxsize_restart() override { return kStoredSize; }

 private:
  // Plain doubles, as LAMMPS's buffers are. The order is part of the restart format.
  struct Path {
    double q = 0;
    double p = 0;
    double wiener = 0;
    double lag = 0;
    double steps = 0;  // short of steps_ if the atom joined late

    static Path of(const double* n) { return {n[0], n[1], n[2], n[3], n[4]}; }
    [[nodiscard]] KuboOscillator::State state() const { return {{q}, {p}, {lag}}; }
  };
  static constexpr int kPathSize = sizeof(Path) / sizeof(double);
  static constexpr int kStoredSize = kPathSize + 2;  // with a count and a checksum

  [[nodiscard]] bool in_group(int i) const { return (atom->mask[i] & groupbit) != 0; }
  [[nodiscard]] Path path_of(int i) const;
  void store(int i, const Path& path);
  void require_valid_ensemble() const;
  template <class Quantity>
  double sum_over_paths(const Quantity& quantity) const;

  KuboOptions options_;
  std::uint64_t steps_ = 0;  // counts the noise, so reset_timestep cannot replay it
  double time_ = 0;
  double lag_time_step_ = 0;   // the step for which the lags were predicted; 0 if there is none
  std::string restart_fault_;  // why the restart record cannot be used
  std::uint32_t file_version_ = 0;
  bool has_damaged_path_ = false;  // on this rank

  PerAtomArrays::Array& output_ = arrays.declare(3);  // q, p, W
  PerAtomArrays::Array& rest_ = arrays.declare(3);    // of a Path
  std::vector<double*> output_rows_;
};

}  // namespace shf
