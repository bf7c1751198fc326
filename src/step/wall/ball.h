// Points in the unit ball around an atom, on the shells of the bulk's radial force. Those that lie
// in the solid give the push where no closed form does: at edges, corners and sharp curves.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/quad.h"

namespace shf {

constexpr std::size_t kShells = 16;
using PerShell = std::array<double, kShells>;

constexpr double shell_radius(std::size_t shell) {
  return static_cast<double>(shell + 1) / kShells;
}

// A bit for each point, from the innermost shell outwards.
struct PointSet {
  static constexpr std::size_t kWords = 9;
  static constexpr std::size_t kPoints = 64 * kWords;

  std::array<std::uint64_t, kWords> words{};

  PointSet operator~() const {
    PointSet result;
    for (std::size_t k = 0; k < kWords; ++k) result.words[k] = ~words[k];
    return result;
  }
  PointSet operator&(PointSet other) const {
    for (std::size_t k = 0; k < kWords; ++k) other.words[k] &= words[k];
    return other;
  }
  PointSet operator|(PointSet other) const {
    for (std::size_t k = 0; k < kWords; ++k) other.words[k] |= words[k];
    return other;
  }
};

class Ball {
 public:
  // The coefficients of 1, x, y, z, r^2, y^2, z^2, xy, xz and yz.
  using Polynomial = std::array<double, 10>;
  using Monomials = std::array<std::array<float, PointSet::kPoints>, 9>;

  static const Ball& of_dimension(int dimension);

  // The points at which it is not above 0.
  [[nodiscard]] PointSet below(const Polynomial& polynomial) const;
  // On the centre, from matter at those points, if a whole shell has this radial force.
  [[nodiscard]] Quad force_from(const PointSet& points, const PerShell& force) const;
  // The radius of the innermost, or infinity.
  [[nodiscard]] double nearest(const PointSet& points) const;

 private:
  explicit Ball(int dimension);

  alignas(64) Monomials monomials_{};
  std::array<Quad, PointSet::kPoints> inward_;  // over the number of points in the shell
  std::array<std::uint8_t, PointSet::kPoints> shell_{};
};

}  // namespace shf
