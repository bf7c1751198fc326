// What the fluid that a wall displaces would do to the atoms beside it: the push, which is learned,
// and the friction, which comes from the pair styles' coefficients and the push.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/noise.h"
#include "core/record.h"
#include "lammps/pair/pair_dpd.h"
#include "lammps/wall/wall_set.h"
#include "step/wall_drag.h"
#include "step/wall_push.h"

namespace shf {

// What kind of fluid the pair styles make.
struct FluidKind {
  explicit FluidKind(LAMMPS_NS::LAMMPS* lmp);

  std::vector<PairDpd*> dpd_styles;
  std::string stock_style;  // a DPD style that does not tell its friction, if there is one
  std::string why_bare;     // empty for a fluid of soft repulsion, which fills any container
  double cutoff = 0;        // the longest of the DPD styles
  double shortest_cutoff = 0;
};

class MissingFluid {
 public:
  MissingFluid(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, std::optional<double> learning_time);

  // Collective. `walls` are all there are, with their regions made.
  void begin_run(const FluidKind& kind, const std::vector<Wall*>& walls);

  // Collective. Stops a run of fix shf whose friction would spoil the learning.
  void check_friction(bool is_under_shadow) const;

  [[nodiscard]] bool is_learning() const { return state_.age < duration_; }
  [[nodiscard]] const WallPush& push() const { return push_; }
  // Collective. Takes this rank's sample of one step.
  void learn(WallPush::Sums sample, const std::vector<Wall*>& walls);

  // The distance z is in cutoffs, and below DragProfile::kReach.
  [[nodiscard]] double friction(int type, std::size_t table, double z, double thermal_speed) const {
    return drag_strength(pair_friction_[type - 1], push_.at(table, 0), thermal_speed) * profile_(z);
  }
  [[nodiscard]] double thermal_energy() const;  // kT, in mass times velocity squared
  [[nodiscard]] double time_unit() const { return state_.time_unit; }
  [[nodiscard]] int seed() const { return dpd_styles_[0]->seed(); }

  [[nodiscard]] RecordWriter record() const;
  // Throws what RecordReader throws.
  void restore(const char* record);

 private:
  struct State {
    std::uint64_t coefficients = 0;  // a hash of those that the table belongs to
    double age = 0;                  // the time spent on learning
    double time_unit = 0;            // cutoff sqrt(m / kT)
  };

  void check_thermostats(const FluidKind& kind) const;
  void measure_fluid(const std::vector<Wall*>& walls);

  LAMMPS_NS::LAMMPS* lmp_;
  const Wall& wall_;
  std::optional<double> learning_time_;
  DragProfile profile_;
  std::vector<PairDpd*> dpd_styles_;
  double duration_ = 0;

  State state_;
  std::vector<double> pair_friction_;  // for each type, the sum of density times gamma
  WallPush push_;
};

}  // namespace shf
