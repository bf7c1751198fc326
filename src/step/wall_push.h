// The push of the fluid that a wall displaces, learned while the simulation runs.
//
// In equilibrium kT d(ln density)/dz is the mean normal force on an atom at a distance z from the
// wall. So the density is flat if the wall cancels the mean force of the other atoms, and the push
// is minus the running mean of that force. There is a table for each type of atom and each class of
// curvature. Lengths are in cutoffs.
#pragma once

#include <cstddef>
#include <vector>

namespace shf {

class WallPush {
 public:
  static constexpr int kNodes = 21;       // distances from 0 to 1
  static constexpr int kCurvatures = 17;  // mean curvatures from -1/2 to 1/2

  // For each node of each table, a weighted sum of forces and the sum of the weights.
  using Sums = std::vector<double>;

  explicit WallPush(int types = 0);

  // The first node of the table for a type, which counts from 1, beside such a surface.
  [[nodiscard]] static std::size_t table_of(int type, double curvature);

  [[nodiscard]] double at(std::size_t table, double z) const {
    const auto [node, beyond] = Place(table, z);
    return push_[node] + beyond * (push_[node + 1] - push_[node]);
  }

  [[nodiscard]] Sums empty_sample() const { return Sums(sums_.size()); }
  // `atoms` is 1, or 0 for a further part of the force on an atom that is counted elsewhere.
  static void add(Sums& sample, std::size_t table, double z, double normal_force, double atoms);
  // Adds a sample to the sums, of which the fraction `kept` is remembered.
  void learn(const Sums& sample, double kept);

  [[nodiscard]] const Sums& sums() const { return sums_; }

 private:
  struct Place {
    Place(std::size_t table, double z);
    std::size_t node;
    double beyond;  // the fraction of the way to the next node
  };

  Sums sums_;
  std::vector<double> push_;
};

inline WallPush::Place::Place(std::size_t table, double z) {
  const double scaled = z * (kNodes - 1);
  const int below = scaled < kNodes - 2 ? static_cast<int>(scaled) : kNodes - 2;
  node = table + below;
  beyond = scaled - below;
}

// The time constant of the running mean at some age of a learning that lasts for `duration`. It is
// short in the first half, so that the table converges, and then grows, so that noise averages out.
// Times are in units of cutoff sqrt(m / kT).
double memory_time(double age, double duration);

// In a corner two walls displace some of the same fluid. This is the share of its push and drag
// that a wall keeps beside another at the distance z, if their normals have that cosine.
double corner_share(double z, double cosine);

}  // namespace shf
