// Compares the heat that was measured over stretches of a run with the heat that was expected.
#pragma once

#include <algorithm>
#include <cmath>

namespace shf {

// As it stands in a restart file. Heats are of all atoms, in kT.
class HeatTally {
 public:
  void add(double measured, double expected) {
    constexpr double kKept = 0.97;
    stretches_ = kKept * stretches_ + 1;
    measured_ = kKept * measured_ + measured;
    squares_ = kKept * squares_ + measured * measured;
    expected_ = kKept * expected_ + expected;
  }

  // The factor on the expected heat that is nearest to 1, of those that the measurements allow.
  [[nodiscard]] double factor() const { return std::clamp(1.0, bound(-1), bound(1)); }
  [[nodiscard]] double largest_factor() const { return bound(1); }

 private:
  // The error at the end of one stretch is taken back in the next, so only one counts. The heat
  // itself comes in random amounts, with a variance of 2 kT times its mean.
  [[nodiscard]] double bound(double sign) const {
    constexpr double kLeast = 0.02;
    constexpr double kMost = 8;
    if (stretches_ < 2.5 || !(expected_ > 0)) return sign > 0 ? kMost : kLeast;
    const double error = std::sqrt(squares_ / stretches_ + 2 * std::abs(measured_));
    return std::clamp((measured_ + sign * error) / expected_, kLeast, kMost);
  }

  double stretches_ = 0;
  double measured_ = 0;
  double squares_ = 0;
  double expected_ = 0;
};

}  // namespace shf
