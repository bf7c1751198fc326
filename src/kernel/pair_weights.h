// Bonds and exclusions give a few pairs a weight other than 1. The kernel rules most pairs out by a
// quick test, and asks about the rest a batch at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "kernel/atoms.h"

namespace shf {

struct PairWeights {
  // A pair may have a weight only if its second atom seeks a bit that its first offers.
  struct Signature {
    std::uint32_t offers = 0;
    std::uint32_t seeks = 0;
  };

  // As the root of a weight. A weight of 0 still leaves a Coulomb pair its share of the Ewald sum.
  static constexpr double kExcluded = -1;

  // If set, gives the square roots of the weights of `count` pairs; the second atoms are owned. The
  // weight scales the conservative force and the drag, and its root the noise.
  std::function<void(const Index* first, const Index* second, std::size_t count, double* roots)>
      look_up;

  // The quick test is by these, one for each atom, or else by how far apart the IDs can be.
  const Signature* signatures = nullptr;
  std::uint32_t id_reach = 0;

  // If set, two atoms with the same number here are excluded; NaN stands for an atom in no body.
  const double* bodies = nullptr;
};

}  // namespace shf
