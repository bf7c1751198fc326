// The pair styles with a DPD thermostat, whose drag fix shf can drive. On its own, this class is
// dpd/shf, dpd/tstat/shf, dpd/ext/shf or dpd/ext/tstat/shf.
#pragma once

#include <cstdint>
#include <cstdio>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/fingerprint.h"
#include "lammps/pair/noise_clock.h"
#include "lammps/pair/pair_shf.h"

namespace shf {

class PairDpd : public PairShf {
 public:
  struct Variant {
    bool thermostat_only = false;  // tstat: a temperature ramp, and no conservative force
    bool extended = false;         // ext: transverse friction, and weight exponents
  };

  // Lets an integrator change what the next force evaluation computes. On entry the job's main
  // channel is the whole force, as fix nve would get it.
  using Driver = std::function<void(const PairDpd&, ForceJob&)>;

  PairDpd(LAMMPS_NS::LAMMPS* lmp, Variant variant);

  void settings(int narg, char** arg) override;
  void coeff(int narg, char** arg) override;
  void init_style() override;
  void compute(int eflag, int vflag) override;
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double& fforce) override;

  void write_data(FILE* file) override;
  void write_data_all(FILE* file) override;
  void write_restart_settings(FILE* file) override;
  void read_restart_settings(FILE* file) override;

  void set_driver(std::weak_ptr<Driver> driver) { driver_ = std::move(driver); }
  virtual void add_coefficients_to(Fingerprint& fingerprint) const;
  [[nodiscard]] double temperature() const;
  [[nodiscard]] const NoiseClock& noise_clock() const { return *clock_; }

  // Whether the conservative force is the gradient of the energy that the style reports. If not,
  // `evaluate_energy_again` brings that, and whatever else it shows, to the atoms' present
  // positions.
  [[nodiscard]] virtual bool has_potential() const { return true; }
  virtual void evaluate_energy_again() {}

 protected:
  struct Parameter {
    const char* name;
    Member member;
    bool may_be_negative;
  };

  // For a style of another name, with the plain thermostat.
  PairDpd(LAMMPS_NS::LAMMPS* lmp, std::string name, Law law);

  // The job of the whole force, as the driver wants it. It follows `begin_evaluation`.
  ForceJob driven_job();

  // Reads "T cutoff seed", or "Tstart Tstop cutoff seed".
  void read_thermostat(char** words);
  // The arguments of pair_coeff, in order, without the cutoff.
  [[nodiscard]] virtual std::vector<Parameter> parameters() const;
  [[nodiscard]] Coefficients read_parameters(char** words) const;
  // What follows the types in a data file, in the section for I and J or in that for I alone.
  [[nodiscard]] virtual std::string data_line(const Coefficients& c, bool has_both_types) const;
  [[nodiscard]] std::vector<double> to_restart(const Coefficients& c) const override;
  [[nodiscard]] Coefficients from_restart(const std::vector<double>& numbers) const override;
  // The fields of a restart file after the seed.
  virtual void write_last_settings(FILE* file) const;
  virtual void read_last_settings(FILE* file);

  Term term_;
  double global_cutoff_ = 0;

 private:
  Variant variant_;
  double start_temperature_ = 0;
  double stop_temperature_ = 0;
  int seed_ = 0;
  std::uint16_t instance_ = 0;   // among the DPD sub-styles of a hybrid
  NoiseClock* clock_ = nullptr;  // found again for each run
  std::weak_ptr<Driver> driver_;
};

template <bool kThermostatOnly, bool kExtended>
class PairDpdStyle : public PairDpd {
 public:
  explicit PairDpdStyle(LAMMPS_NS::LAMMPS* lmp) : PairDpd(lmp, {kThermostatOnly, kExtended}) {}
};

}  // namespace shf
