// Follows the measures of a step through a simulation: when to take a census, when to trust it, and
// what is known. All of it depends on sums over all atoms and on a count of steps, so it is the
// same on any ranks, however the simulation is cut into runs. Steps are inner steps here.
#pragma once

#include <cstdint>

#include "core/record.h"
#include "step/accuracy.h"
#include "step/measures.h"

namespace shf {

class Monitor {
 public:
  static constexpr std::int32_t kSoon = 20;  // steps
  static constexpr std::int32_t kLater = 200;

  // Counts a step, and tells whether it is to take a census.
  bool count_step();
  // When the system may have changed. If it may have changed violently, there is a census at the
  // next step, and then at intervals that double.
  void look_soon();
  void look_at_once();
  // When it is known to have changed.
  void unsettle() { state_.is_settled = state_.age = 0; }
  // Of a step of length h.
  void note(const Census& census, double h, double stiffest_bond);

  // The recent censuses, as if all had been taken at the step of the last.
  [[nodiscard]] const Census& census() const { return census_; }
  [[nodiscard]] double h() const { return state_.h; }
  [[nodiscard]] double stiffest_bond() const { return state_.stiffest_bond; }
  [[nodiscard]] int steps_since_census() const { return state_.steps_since_census; }
  [[nodiscard]] bool knows_nothing() const { return state_.h == 0; }

  // Whether the system has stopped cooling from a violent start, or from a change.
  [[nodiscard]] bool is_settled() const { return state_.is_settled != 0; }
  [[nodiscard]] bool is_looking_closely() const { return state_.close_interval != 0; }
  // Whether the last change is so recent that a large error may yet go away.
  [[nodiscard]] bool is_young() const { return state_.age < kLater; }

  void write(RecordWriter& record) const;
  void read(RecordReader& record);

 private:
  [[nodiscard]] bool has_enough_atoms() const;

  // As it stands in a restart file.
  struct State {
    std::int32_t steps_to_census = kSoon;
    std::int32_t steps_since_census = 0;
    std::int32_t close_interval = 0;
    std::int32_t age = 0;  // in steps since the system last changed, up to kLater
    std::int32_t is_settled = 0;
    std::int32_t types = 0;
    double h = 0;
    double stiffest_bond = 0;
  };

  State state_;
  Census census_;
};

}  // namespace shf
