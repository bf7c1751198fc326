// Follows the measures of a step through a simulation: when to take a census, when to trust it, and
// what `fix shf auto` then chooses. All of it depends on sums over all atoms and on a count of
// steps, so it is the same on any ranks, however the simulation is cut into runs.
#pragma once

#include <cstdint>
#include <vector>

#include "core/record.h"
#include "core/scheme_options.h"
#include "step/accuracy.h"
#include "step/measures.h"

namespace shf {

class Monitor {
 public:
  // What `auto` may use.
  struct Freedom {
    bool has_substeps = true;
    bool has_implicit_drag = true;
  };

  // Counts a step, and tells whether it is to take a census.
  bool count_step();
  // When the system may have changed.
  void look_soon();
  // `stiffest` is the largest (h omega)^2 of any atom's bonded forces.
  void note(const Census& census, double stiffest, int substeps);

  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  [[nodiscard]] Measures mean() const { return census_.mean(0); }
  // Whether the system has stopped cooling from a violent start, or from a change.
  [[nodiscard]] bool is_settled() const { return state_.is_settled != 0; }
  // Whether an error of this size has lasted for long enough to speak of.
  [[nodiscard]] bool warrants_warning(double error) const;

  // Both change `scheme`. The first is for a census before any step, and only ever adds caution.
  static void choose_at_start(const std::vector<Part>& parts, double stiffest, Freedom freedom,
                              SchemeOptions& scheme);
  void choose(Freedom freedom, SchemeOptions& scheme) const;

  void write(RecordWriter& record) const;
  void read(RecordReader& record);

 private:
  static constexpr std::int32_t kSoon = 20;  // steps
  static constexpr std::int32_t kLater = 200;

  [[nodiscard]] bool has_enough_atoms() const;

  // As it stands in a restart file.
  struct State {
    std::int32_t steps_to_census = kSoon;
    std::int32_t age = 0;  // in steps since the system last changed, up to kLater
    std::int32_t is_settled = 0;
    std::int32_t types = 0;
    double stiffest = 0;
  };

  State state_;
  Census census_;
  std::vector<Part> parts_;
};

}  // namespace shf
