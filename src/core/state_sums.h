// A few numbers that tell one state of the atoms from another, whatever their order or their ranks.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "core/fingerprint.h"
#include "core/noise.h"
#include "core/quad.h"

namespace shf {

// Restart files hold these, so neither the layout nor the sums may change.
struct StateSums {
  static constexpr double kRounding = 1e-11;

  // A sum over the atoms, each with a weight that depends on its ID, and the size of its terms.
  struct Sum {
    double terms = 0;
    double squares = 0;

    [[nodiscard]] bool matches(const Sum& other, double rounding = kRounding) const {
      return std::abs(terms - other.terms) <= rounding * std::sqrt(squares);
    }
  };

  std::array<Sum, 3> sums{};  // positions, velocities, and what kind of atom each is

  void add(std::uint32_t id, const Quad& position, const Quad& velocity, double mass, int type,
           bool is_marked = false) {
    const auto words = random_words({}, {id});
    const Quad weight =
        0x1p-32 * Quad{1. * words[0], 1. * words[1], 1. * words[2]} - Quad{0.5, 0.5, 0.5};
    const std::array state = {position, velocity,
                              Quad{std::log(mass), 1. * type, is_marked ? 1. : 0.}};
    for (std::size_t k = 0; k < state.size(); ++k) {
      const double term = dot(weight, state[k]);
      sums[k].terms += term;
      sums[k].squares += term * term;
    }
  }

  // Allows for rounding, which differs with the order of atoms and with wrapping into the box.
  [[nodiscard]] bool matches(const StateSums& other, double rounding = kRounding) const {
    for (std::size_t k = 0; k < sums.size(); ++k) {
      if (!sums[k].matches(other.sums[k], rounding)) return false;
    }
    return true;
  }
};

// The salt of the noise that starts from a state. Six digits of each sum count: enough to tell
// states apart, and so few that the rounding on another number of ranks does not reach them.
// It is never 0.
inline std::uint32_t noise_salt(const StateSums& state, std::int32_t partition,
                                std::uint32_t earlier_salt) {
  Fingerprint hash;
  hash.add(earlier_salt);
  hash.add(partition);
  for (const StateSums::Sum& sum : state.sums) {
    int exponent = 0;
    const double mantissa = std::isfinite(sum.terms) ? std::frexp(sum.terms, &exponent) : 0;
    hash.add(static_cast<std::int32_t>(mantissa * 0x1p20));
    hash.add(exponent);
  }
  return std::max(static_cast<std::uint32_t>(hash.value() ^ hash.value() >> 32U), 1U);
}

}  // namespace shf
