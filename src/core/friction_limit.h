// How much friction a scheme can take in one step. doc/choosing.md has the measurements.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/scheme_options.h"

namespace shf {

// Below, the drag per step is the time step, times the friction of an atom's pairs averaged over
// the directions, over its mass; and the stiffness is (h omega)^2 of an atom among its neighbours.
class FrictionLimit {
 public:
  static constexpr double kTolerance = 0.03;  // on either temperature

  explicit FrictionLimit(const SchemeOptions& options) {
    if (options.is_shadow) {
      if (!options.implicit_drag) most_ = 0.11;
    } else if (options.is_ba) {
      cooling_ = (options.implicit_drag ? 1.3 : 1.7) * (options.ba_lambda - 0.5);
      heating_ = 1. / 4;
      if (!options.implicit_drag) most_ = 0.2;
    } else {
      // How far into the kick, on average, the two halves take the drag.
      const AbParameters& p = options.ab;
      const double lambda =
          (p.alpha + (1 - p.alpha) * p.lambda1 + p.beta * p.lambda2 + 1 - p.beta) / 2;
      cooling_ = 1.15 * (lambda - 0.55);
      heating_ = 1. / 6;
      most_ = 0.22;
    }
  }

  // Whether the cooling by the drag may be offset by the heating of a long step.
  [[nodiscard]] bool depends_on_stiffness() const { return cooling_ > 0; }

  [[nodiscard]] bool is_passed(double drag_per_step, double stiffness) const {
    const double offset = depends_on_stiffness() ? heating_ * stiffness : 0;
    return drag_per_step > most_ || std::abs(cooling_) * drag_per_step - offset > kTolerance;
  }

  // A drag per step that does not pass the limit, whatever the stiffness.
  [[nodiscard]] double safe_drag_per_step() const {
    return 0.9 * (cooling_ != 0 ? std::min(most_, kTolerance / std::abs(cooling_)) : most_);
  }

 private:
  double cooling_ = 0;  // relative, for each unit of drag per step
  double heating_ = 0;  // and of stiffness
  double most_ = std::numeric_limits<double>::infinity();  // where the error turns steep
};

}  // namespace shf
