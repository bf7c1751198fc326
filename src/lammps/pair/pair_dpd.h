// The four DPD pair styles: dpd/shf, dpd/tstat/shf, dpd/ext/shf and dpd/ext/tstat/shf.
#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pair.h"

#include "core/fingerprint.h"
#include "kernel/pair_forces.h"
#include "lammps/host/ghost_guard.h"
#include "lammps/host/pair_rules.h"
#include "lammps/pair/noise_clock.h"

namespace shf {

class PairDpd : public LAMMPS_NS::Pair {
 public:
  struct Variant {
    bool thermostat_only;  // tstat: a temperature ramp, and no conservative force
    bool extended;         // ext: transverse friction, and weight exponents
  };

  // Lets an integrator change what the next force evaluation computes. On entry the job's main
  // channel is the whole force, as fix nve would get it.
  using Driver = std::function<void(const PairDpd&, ForceJob&)>;

  PairDpd(LAMMPS_NS::LAMMPS* lmp, Variant variant);
  ~PairDpd() override;
  PairDpd(const PairDpd&) = delete;
  PairDpd& operator=(const PairDpd&) = delete;

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void init_style() override;
  double init_one(int i, int j) override;
  void setup() override;
  void compute(int eflag, int vflag) override;
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double& fforce) override;
  double memory_usage() override;

  void write_data(FILE* file) override;
  void write_data_all(FILE* file) override;
  void write_restart(FILE* file) override;
  void read_restart(FILE* file) override;
  void write_restart_settings(FILE* file) override;
  void read_restart_settings(FILE* file) override;

  void set_driver(std::weak_ptr<Driver> driver) { driver_ = std::move(driver); }
  // Whether forces on ghosts are left for the caller to send to their owners.
  [[nodiscard]] bool pushes_ghosts() const;
  // Whether this style acts between the two types; in a hybrid it need not.
  [[nodiscard]] bool acts_between(int i, int j) const { return in_use_[index(i, j)]; }
  void add_coefficients_to(Fingerprint& fingerprint) const;

  [[nodiscard]] double temperature() const;
  [[nodiscard]] const NoiseClock& noise_clock() const { return *clock_; }

 private:
  struct Parameter {
    const char* name;
    double Coefficients::*member;
    bool may_be_negative;
  };

  [[nodiscard]] std::string name() const;
  // The arguments of pair_coeff, in order, without the cutoff.
  [[nodiscard]] std::vector<Parameter> parameters() const;
  [[nodiscard]] std::size_t index(int i, int j) const;
  [[nodiscard]] std::string data_line(int i, int j) const;
  double read_number(const char* what, const char* word, bool may_be_negative) const;
  void allocate();

  void make_table();
  ForceJob whole_force();
  void apply_lammps_list(const ForceJob& job);

  Variant variant_;
  double start_temperature_ = 0;
  double stop_temperature_ = 0;
  double global_cutoff_ = 0;
  int seed_ = 0;
  std::vector<Coefficients> coefficients_;
  std::vector<bool> in_use_;
  std::optional<ForceTable> table_;  // made from the two above when first needed

  std::uint16_t instance_ = 0;   // among the DPD sub-styles of a hybrid
  NoiseClock* clock_ = nullptr;  // these two are found again for each run
  GhostGuard* guard_ = nullptr;

  std::string list_reason_;  // why LAMMPS's neighbour list is in use; empty if it is not
  PairRules rules_;
  PairForces forces_;
  std::weak_ptr<Driver> driver_;
};

template <bool kThermostatOnly, bool kExtended>
class PairDpdStyle : public PairDpd {
 public:
  explicit PairDpdStyle(LAMMPS_NS::LAMMPS* lmp) : PairDpd(lmp, {kThermostatOnly, kExtended}) {}
};

}  // namespace shf
