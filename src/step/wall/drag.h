// The drag and noise of the fluid that a wall displaces. Lengths are in cutoffs.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/noise.h"
#include "core/quad.h"

namespace shf {

// The friction on an atom at a distance z from a flat wall, if fluid of unit density and unit gamma
// continued a linear flow behind it.
class DragProfile {
 public:
  // Further out lies under 1% of the stress that the drag carries.
  static constexpr double kReach = 0.7;
  // The drag on a rigid body is explicit, and would heat it where the profile diverges.
  static constexpr double kNearestForBodies = 0.2;

  explicit DragProfile(int dimension = 3);

  // For z between 0 and kReach.
  [[nodiscard]] double operator()(double z) const {
    const double scaled = z * kIntervals;
    const int below = static_cast<int>(scaled);
    return (times_z_[below] + (scaled - below) * (times_z_[below + 1] - times_z_[below])) / z;
  }

 private:
  static constexpr int kIntervals = 128;
  std::array<double, kIntervals + 1> times_z_{};  // the profile itself diverges at the wall
};

// The gamma of plain DPD that gives the same viscosity as frictions along and across a pair with
// the weights (1 - r)^(2 exponent).
double equivalent_gamma(double gamma, double exponent, double transverse_gamma,
                        double transverse_exponent, int dimension);

// The sum of these two multiplies the profile. Their numbers are fitted to give no slip.
inline double drag_of_pairs(double density_times_gamma) {
  return 0.7 * density_times_gamma;
}
// It stands for the viscosity that repulsion and bonds give. The two forces are those at contact in
// units of kT over the cutoff, which over the thermal speed is also the unit of the result.
inline double drag_of_push(double repulsion, double bond_pull, int dimension) {
  return (dimension == 3 ? 1 : 0.75) * (115 * repulsion / (repulsion + 3) + 55 * bond_pull);
}

// One atom's exact Ornstein-Uhlenbeck step beside one surface.
struct DragStep {
  double damping = 0;  // friction times time step, over mass
  double thermal_speed = 0;
  std::uint32_t id = 0;
  std::uint32_t surface = 0;  // tells apart the surfaces that one atom is near

  // The results: a velocity u relative to the wall becomes kept * u + kick.
  double kept = 0;
  std::array<double, 3> kick{};

  // For an atom of a rigid body, whose true inertia is not known. Drag and noise then balance for
  // any inertia, as those of a pair do, and are limited so as to be stable.
  void make_explicit() {
    constexpr double kMostDamping = 0.5;
    const double lost = std::min(damping, kMostDamping);
    damping = -std::log1p(-lost);
    thermal_speed /= std::sqrt(1 - lost / 2);
  }
};

void draw_drag_steps(std::vector<DragStep>& steps, const NoiseKey& key, std::uint64_t draw);

}  // namespace shf
