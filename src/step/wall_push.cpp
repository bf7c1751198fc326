#include "step/wall_push.h"

#include <algorithm>
#include <array>

namespace shf {

WallPush::WallPush(int types)
    : sums_(2 * static_cast<std::size_t>(types) * kCurvatures * kNodes), push_(sums_.size() / 2) {}

std::size_t WallPush::table_of(int type, double curvature) {
  // The middle of the lowest class is at 1/2, so the cast rounds to the nearest.
  const double scaled = (std::clamp(curvature, -0.5, 0.5) + 0.5) * (kCurvatures - 1) + 0.5;
  return (static_cast<std::size_t>(type - 1) * kCurvatures + static_cast<int>(scaled)) * kNodes;
}

void WallPush::add(Sums& sample, std::size_t table, double z, double normal_force, double atoms) {
  const auto [node, beyond] = Place(table, z);
  sample[2 * node] += (1 - beyond) * normal_force;
  sample[2 * node + 1] += (1 - beyond) * atoms;
  sample[2 * node + 2] += beyond * normal_force;
  sample[2 * node + 3] += beyond * atoms;
}

void WallPush::learn(const Sums& sample, double kept) {
  std::array<double, kNodes> all_forces{};
  std::array<double, kNodes> all_weights{};
  for (std::size_t node = 0; node < push_.size(); ++node) {
    all_forces[node % kNodes] += sums_[2 * node] = kept * sums_[2 * node] + sample[2 * node];
    all_weights[node % kNodes] += sums_[2 * node + 1] =
        kept * sums_[2 * node + 1] + sample[2 * node + 1];
  }
  // A node that few atoms have visited leans on the mean of all tables, as on two more atoms.
  constexpr double kPriorWeight = 2;
  for (std::size_t node = 0; node < push_.size(); ++node) {
    const double prior = all_forces[node % kNodes] / (all_weights[node % kNodes] + kPriorWeight);
    push_[node] = -(sums_[2 * node] + kPriorWeight * prior) / (sums_[2 * node + 1] + kPriorWeight);
  }
}

double memory_time(double age, double duration) {
  return std::min(duration / 60, 1.0) + 0.2 * std::max(age - duration / 2, 0.0);
}

// The polynomial is the part of an atom's soft repulsion energy that comes from beyond a plane at
// z. Walls that face each other displace different fluid.
double corner_share(double z, double cosine) {
  const double gap = (1 - z) * (1 - z);
  return 1 - gap * gap * (2 + 3 * z) / 4 * std::min(1 + cosine, 1.0);
}

}  // namespace shf
