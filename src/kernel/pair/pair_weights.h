// Bonds and exclusions give a few pairs a weight other than 1. The kernel rules most pairs out by a
// quick test, and asks about the rest a batch at a time. Simple chains it settles by itself.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "kernel/atoms.h"

namespace shf {

struct PairWeights {
  // A Bloom filter: a pair can have a weight only if first.own_bits & second.partner_bits != 0.
  struct Signature {
    std::uint32_t own_bits = 0;
    std::uint32_t partner_bits = 0;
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

  // The usual case needs no `look_up`: no atom has more than 4 or 8 partners, and all have one
  // weight. For each owned atom there are that many keys, each its ID xor a partner's, or else 0.
  const std::uint32_t* partner_keys = nullptr;
  std::size_t keys_per_atom = 0;
  double partner_root = 1;

  // If set, two atoms with the same number here are excluded; NaN stands for an atom in no body.
  const double* bodies = nullptr;
};

}  // namespace shf
