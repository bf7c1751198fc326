#include "step/wall/push.h"

#include <cmath>
#include <numeric>
#include <vector>

namespace shf {

namespace {

// A fit: the fluid packs as if a surface were a little flatter than it is.
constexpr double kFlattening = 0.97;

// Of the angle from the sphere's nearest point to the rim of the cap that it takes from the shell.
double cosine_of_cap(double r, double z, double curvature) {
  if (r <= z) return 1;
  return std::clamp((z + curvature * (r * r + z * z) / 2) / (r * (1 + curvature * z)), -1.0, 1.0);
}

// The mean over the shell of the unit vector from the cap to the centre, and of 0 elsewhere.
double push_of_cap(double cosine, int dimension) {
  const double square_of_sine = 1 - cosine * cosine;
  return dimension == 3 ? square_of_sine / 4 : std::sqrt(square_of_sine) / M_PI;
}

double sum_of(const PerShell& shells) {
  return std::accumulate(shells.begin(), shells.end(), 0.0);
}

}  // namespace

double solid_share(double r, double z, double curvature, int dimension) {
  const double cosine = cosine_of_cap(r, z, curvature);
  return dimension == 3 ? (1 - cosine) / 2 : std::acos(cosine) / M_PI;
}

WallPush::WallPush(const BulkShells& bulk, double thermal_force, int dimension)
    : anisotropy_(bulk.anisotropy) {
  const auto caps_in = [](int space) {
    std::vector<double> caps;
    for (std::size_t shell = 0; shell < kShells; ++shell) {
      for (std::size_t node = 0; node < kNodes; ++node) {
        const std::size_t row = node / (kSteps + 1);
        const double z = static_cast<double>(node % (kSteps + 1)) / kSteps;
        const double curvature = kFlattening * (3 * static_cast<double>(row) / kBends - 1);
        caps.push_back(push_of_cap(cosine_of_cap(shell_radius(shell), z, curvature), space));
      }
    }
    return caps;
  };
  static const std::array kCaps = {caps_in(2), caps_in(3)};
  for (std::size_t shell = 0; shell < kShells; ++shell) {
    const double force = radial_force_[shell] = bulk.pair_force[shell] + bulk.bond_force[shell];
    const double* caps = &kCaps[dimension - 2][shell * kNodes];
    for (std::size_t node = 0; node < kNodes; ++node) table_[node] += force * caps[node];
  }

  const double at_contact = push_of_cap(0, dimension) / thermal_force;
  repulsion_ = std::max(at_contact * sum_of(bulk.pair_force), 0.0);
  bond_pull_ = std::max(-at_contact * sum_of(bulk.bond_force), 0.0);
  // An atom that repels has fewer partners than its ball would hold: by 0.6 in a dense fluid.
  const double kept_away = 0.6 * repulsion_ / (repulsion_ + 1);
  density_ = (sum_of(bulk.partners) + kept_away) / (dimension == 3 ? 4 * M_PI / 3 : M_PI);
  if (repulsion_ > 0) fill_packing(thermal_force);
}

// A fit, for densities from 2 to 5 and A from 10 to 120.
void WallPush::fill_packing(double thermal_force) {
  const double height = 0.12 * repulsion_ * repulsion_ / (repulsion_ + 17) *
                        std::pow(3 / density_, 1.1) * thermal_force;
  double integral = 0;
  for (std::size_t node = 0; node <= kSteps; ++node) {
    const double z = static_cast<double>(node) / kSteps;
    const double phase = (z * std::sqrt(density_ / 3) - 0.1) / 0.38;
    packing_[node] = phase < 2 ? height * (1 - z * z) * std::sin(M_PI * phase) : 0;
    integral += (node == 0 ? 0.5 : 1) * packing_[node] / kSteps;
  }
  for (std::size_t node = 0; node <= kSteps; ++node) {
    packing_[node] -= 2 * integral * (1 - static_cast<double>(node) / kSteps);
  }
}

}  // namespace shf
