// Tells whether the density beside a wall is as flat as its push should make it.
//
// Atoms are counted in layers, and so are probes that fill the space evenly. The probes measure the
// volume of each layer, whatever the shape of the wall. The six sides that a wall can face are
// counted apart, since gravity or a flow piles the fluid up on one and thins it on the opposite.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "core/quad.h"

namespace shf {

struct LayerCounts {
  static constexpr std::size_t kSides = 6;
  static constexpr std::size_t kLayers = 4;

  // The normal points into the fluid, and the distance z is from 0 to 1.
  void add(const Quad& normal, double z);
  LayerCounts& operator+=(const LayerCounts& other);

  std::array<double, kSides * kLayers> counts{};
};

struct UnevenLayer {
  const char* side;  // such as "+z"
  double from;       // the distances between which it lies
  double to;
  double excess;  // its density over that from 0.5 to 1 on the same side, minus 1
};

// The layer that is most surely more than 7% off, if there is one.
std::optional<UnevenLayer> find_uneven_layer(const LayerCounts& atoms, const LayerCounts& probes);

}  // namespace shf
