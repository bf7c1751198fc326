// A few particles on a ring with linear forces, for testing a step's arithmetic without LAMMPS.
#pragma once

#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

#include "core/quad.h"
#include "step/motion.h"

namespace shf {

using Vectors = std::vector<double>;  // x, y, z for each particle in turn

struct ToySystem {
  static constexpr std::size_t kCount = 11;  // no whole number of SIMD vectors

  explicit ToySystem(unsigned seed) : random(seed) {
    for (double& one : mass) one = std::exp(any() / 2);
  }

  double any() { return std::uniform_real_distribution<double>(-1, 1)(random); }
  Vectors any_vectors() {
    Vectors vectors(3 * kCount);
    for (double& number : vectors) number = any();
    return vectors;
  }

  [[nodiscard]] IntegratedAtoms atoms() const {
    return {kCount, mask.data(), 1, nullptr, {}, mass.data(), 1};
  }

  // Springs of that constant between neighbours; at velocities, a drag.
  static Vectors pull(double constant, const Vectors& at) {
    Vectors force(at.size());
    for (std::size_t k = 0; k < at.size(); ++k) {
      const std::size_t next = (k + 3) % at.size();
      force[k] += constant * (at[next] - at[k]);
      force[next] -= constant * (at[next] - at[k]);
    }
    return force;
  }

  [[nodiscard]] Vectors over_mass(Vectors force) const {
    for (std::size_t k = 0; k < force.size(); ++k) force[k] /= mass[k / 3];
    return force;
  }

  std::mt19937 random;
  std::vector<double> mass = std::vector<double>(kCount);
  std::vector<int> mask = std::vector<int>(kCount, 1);
};

inline Vectors operator+(Vectors a, const Vectors& b) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] += b.at(k);
  return a;
}

inline Vectors operator*(double factor, Vectors a) {
  for (double& number : a) number *= factor;
  return a;
}

inline Vectors operator-(const Vectors& a, const Vectors& b) {
  return a + -1 * b;
}

}  // namespace shf
