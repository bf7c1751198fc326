// The steep repulsion that stands in for collisions on an atom of a rigid body. Its energy is
// E (d / w)^3, for the depth d beyond its onset and the width w. Lengths are in ranges.
#pragma once

#include <algorithm>
#include <cmath>

namespace shf {

class Core {
 public:
  static constexpr double kReach = 0.2;    // no core is wider, or begins further from the surface
  static constexpr double kDeepest = 0.5;  // an atom that sinks further has leaked
  // The widest core suits steps in which a free atom at the energy E travels so far.
  static constexpr double kFurthestTravel = 0.08;

  // `mass_share` is the atom's share of its body. A large body can take a harder core, and its
  // weight needs one: even with all its atoms in the core, it rebounds no faster than a small one.
  // The onset lies where the core shuts out as much volume as a hard wall at the surface would.
  Core(double energy, double thermal_energy, double travel, double mass_share)
      : energy_(energy),
        width_(
            std::clamp(std::max(0.15, 2.8 * travel) * std::pow(mass_share, 1. / 6), 0.05, kReach)),
        onset_(std::tgamma(4. / 3) * width_ * std::cbrt(thermal_energy / energy)) {}

  // Along the normal, at a height that is negative in the solid.
  [[nodiscard]] double force(double height) const {
    const double depth = std::max(onset_ - height, 0.0) / width_;
    return 3 * energy_ * depth * depth / width_;
  }

 private:
  double energy_;
  double width_;
  double onset_;
};

}  // namespace shf
