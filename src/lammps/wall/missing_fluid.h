// What the fluid that a wall displaces would do to the atoms beside it: its push and its friction.
// Both follow from the bulk.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/record.h"
#include "lammps/wall/bulk_sampler.h"
#include "lammps/wall/wall_set.h"
#include "step/wall/bulk_mean.h"
#include "step/wall/drag.h"

namespace shf {

class MissingFluid {
 public:
  // It keeps the wall's push up to date.
  MissingFluid(LAMMPS_NS::LAMMPS* lmp, Wall& wall, std::optional<double> memory);

  // These three are collective. The sampler must last for the run.
  void begin_run(BulkSampler& sampler, double range);
  void follow_step();
  void check_friction() const;

  // The distance z is in ranges, and below DragProfile::kReach.
  [[nodiscard]] double friction(int type, double z, double thermal_speed) const {
    return (drag_of_pairs(pair_friction_[type - 1]) + friction_of_push_ / thermal_speed) *
           profile_(z);
  }
  [[nodiscard]] double thermal_energy() const;  // kT, in mass times velocity squared
  [[nodiscard]] int seed() const { return sampler_->kind().dpd_styles[0]->seed(); }

  // Fix adapt may have changed the coefficients during a run, and the mean has followed them.
  void note_coefficients() { state_.coefficients = coefficients(); }
  [[nodiscard]] RecordWriter record() const;
  // Throws what RecordReader throws.
  void restore(const char* record);

 private:
  struct State {
    std::uint64_t coefficients = 0;  // a hash of those that the mean belongs to
    double thermal_force = 0;        // kT over the range, at the last sample
    BulkMean mean;
  };

  void check_styles() const;
  [[nodiscard]] std::uint64_t coefficients() const;
  void take_sample();
  void update_push();

  LAMMPS_NS::LAMMPS* lmp_;
  Wall& wall_;
  std::optional<double> memory_;
  DragProfile profile_;
  BulkSampler* sampler_ = nullptr;
  double range_ = 0;

  State state_;
  std::vector<double> pair_friction_;  // for each type, the sum of density times gamma
  double friction_of_push_ = 0;        // times the thermal speed
};

}  // namespace shf
