// The push of a solid that is filled with the fluid's own matter. Lengths are in ranges.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "step/wall/ball.h"

namespace shf {

// An atom's virial less its isotropic part, over the range: xx, yy, zz, xy, xz, yz.
struct Anisotropy {
  std::array<double, 6> parts{};

  // Of a force along the separation d, given over the length of d.
  void add(const Quad& d, double force_over_r, int dimension) {
    const double mean = dot(d, d) / dimension;
    const std::array terms = {d.x * d.x - mean, d.y * d.y - mean, d.z * d.z - mean,
                              d.x * d.y,        d.x * d.z,        d.y * d.z};
    for (std::size_t k = 0; k < parts.size(); ++k) parts[k] += force_over_r * terms[k];
  }
  [[nodiscard]] double along(const Quad& n) const {
    return n.x * (parts[0] * n.x + 2 * (parts[3] * n.y + parts[4] * n.z)) +
           n.y * (parts[1] * n.y + 2 * parts[5] * n.z) + parts[2] * n.z * n.z;
  }
};

// What an atom in the bulk has in each shell around it, as a mean over all types.
struct BulkShells {
  PerShell pair_force{};  // radial, and positive if it repels
  PerShell bond_force{};
  PerShell partners{};
  Anisotropy anisotropy;

  // Shares a value between the two shells beside r, which keeps both its sum and its moment. Beyond
  // the first and the last shell it keeps the moment alone, and so the pressure.
  static void add(PerShell& shells, double r, double value) {
    const double scaled = r * kShells;
    if (scaled >= kShells) {
      shells.back() += r * value;
      return;
    }
    const auto outer = static_cast<std::size_t>(scaled);
    const double outer_part = (scaled - static_cast<double>(outer)) * value;
    shells[outer] += outer_part;
    if (outer > 0) shells[outer - 1] += value - outer_part;
  }
};

// The part of a shell of radius r that lies in a sphere of this curvature, at the distance z.
double solid_share(double r, double z, double curvature, int dimension);

class WallPush {
 public:
  WallPush() = default;  // of a bare wall
  // `thermal_force` is kT over the range.
  WallPush(const BulkShells& bulk, double thermal_force, int dimension);

  // Along the normal of a face. Its share is less than 1 in a corner, where atoms pack otherwise;
  // the two factors for that are fitted.
  [[nodiscard]] double of_face(double z, double curvature, double repellence,
                               double share = 1) const {
    return (repellence - 0.05 * (1 - share)) * of_sphere(z, curvature) +
           (1 - 3 * (1 - share)) * against_packing(z);
  }
  // Of a sphere, along its normal, for z from 0 to 1 and a curvature from -1 to 2.
  [[nodiscard]] double of_sphere(double z, double curvature) const {
    const auto [node, beyond] = place(z * kSteps, kSteps);
    const auto [row, above] = place((curvature + 1) * kBends / 3, kBends);
    const double flatter = between(&table_[row * (kSteps + 1) + node], beyond);
    if (above == 0) return flatter;
    return flatter + above * (between(&table_[(row + 1) * (kSteps + 1) + node], beyond) - flatter);
  }
  // What must be added since atoms pack against a smooth surface. Its integral is 0.
  [[nodiscard]] double against_packing(double z) const {
    const auto [node, beyond] = place(z * kSteps, kSteps);
    return between(&packing_[node], beyond);
  }

  // A flow stretches chains along the wall, which lowers the mean pressure but not that on the
  // wall. The integral over z is the difference, and the shape is fitted.
  [[nodiscard]] double against_stretch(double z, const Quad& normal) const {
    return 1.5 * (1 - z * z) * anisotropy_.along(normal);
  }
  [[nodiscard]] bool is_isotropic() const { return anisotropy_.parts == Anisotropy().parts; }

  [[nodiscard]] const PerShell& radial_force() const { return radial_force_; }
  [[nodiscard]] double density() const { return density_; }
  // At contact with a plane, in thermal forces. Neither is below 0.
  [[nodiscard]] double repulsion() const { return repulsion_; }
  [[nodiscard]] double bond_pull() const { return bond_pull_; }

 private:
  static constexpr std::size_t kSteps = 2 * kShells;
  static constexpr std::size_t kBends = 24;
  static constexpr std::size_t kNodes = (kBends + 1) * (kSteps + 1);

  struct Place {
    int node;
    double beyond;
  };
  static Place place(double scaled, int intervals) {
    const int node = std::min(static_cast<int>(scaled), intervals - 1);
    return {node, scaled - node};
  }
  static double between(const double* values, double beyond) {
    return values[0] + beyond * (values[1] - values[0]);
  }
  void fill_packing(double thermal_force);

  PerShell radial_force_{};
  Anisotropy anisotropy_;
  double density_ = 0;
  double repulsion_ = 0;
  double bond_pull_ = 0;
  std::array<double, kNodes> table_{};
  std::array<double, kSteps + 1> packing_{};
};

}  // namespace shf
