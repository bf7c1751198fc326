// fix shf/press: constant pressure or constant surface tension, by the method of step/barostat.h.
//
// Each step's forces give a sample of the pressure, and the next step scales the box once its atoms
// have drifted. So the box never changes between a force evaluation and the output that shows it,
// and a run that stops there has only the sample to remember.
#pragma once

#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

#include "lammps/barostat/solids.h"
#include "lammps/host/per_atom_fix.h"
#include "lammps/integrate/solid_wall.h"
#include "lammps/pair/pair_dpd.h"
#include "step/barostat.h"
#include "step/temperature_watch.h"

namespace shf {

class FixShfPress : public PerAtomFix {
 public:
  FixShfPress(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);
  ~FixShfPress() override;
  FixShfPress(const FixShfPress&) = delete;
  FixShfPress& operator=(const FixShfPress&) = delete;

  void post_constructor() override;
  int setmask() override;
  void init() override;
  void setup_pre_reverse(int eflag, int vflag) override;
  void setup(int vflag) override;
  void post_integrate() override;
  void pre_reverse(int eflag, int vflag) override;
  void final_integrate() override;
  void end_of_step() override;
  double compute_vector(int n) override;
  void write_restart(FILE* file) override;
  void restart(char* record) override;

 private:
  // The body of the restart record.
  struct Saved {
    std::uint64_t layout = 0;
    std::uint64_t salt = 0;  // of the state in which the fix first ran; 0 until then
    Axes first_edges{};      // from which a collapse or a runaway is judged
    BoxSample sample;        // which drives the next step
    Barostat::History history;
  };

  // Sums over this rank's atoms and forces.
  struct Sums {
    Axes virial{};
    Axes mobile{};
  };

  void declare_box_change();
  [[nodiscard]] Axes edges() const;
  [[nodiscard]] double thermal_energy() const;
  [[nodiscard]] std::array<bool, 3> scaled_axes() const;
  void measure_fluid_space();
  [[nodiscard]] BoxSample of_fluid_alone(BoxSample sample) const;
  void begin_sample();
  void take_virial_about_centres();
  BoxSample finish_sample();
  [[nodiscard]] Barostat::Gaussians noise() const;
  void check_edges(const Axes& factors) const;
  void scale(const Axes& factors);

  BarostatOptions options_;
  Barostat barostat_;
  TemperatureWatch temperature_;
  Saved saved_;
  BoxSample shown_;  // the latest sample, which may be that of a run's set-up

  // These are found again for each run.
  std::vector<PairDpd*> thermostats_;
  LAMMPS_NS::Compute* pressure_ = nullptr;
  Solids solids_;
  SolidWall* wall_ = nullptr;  // the first, if there are any
  SolidWall::FluidSpace fluid_space_;
  bool is_run_begun_ = false;

  std::string pressure_id_;
  int pressure_serial_ = 0;
  Sums sums_;
  bool is_sample_begun_ = false;
};

}  // namespace shf
