#include "step/wall_layers.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace shf {

namespace {

constexpr std::size_t kLayers = LayerCounts::kLayers;
constexpr std::array<const char*, LayerCounts::kSides> kSideNames = {"+x", "-x", "+y",
                                                                     "-y", "+z", "-z"};

double outer_half(const LayerCounts& layers, std::size_t side) {
  const double* first = &layers.counts[side * kLayers];
  return std::accumulate(first + kLayers / 2, first + kLayers, 0.0);
}

}  // namespace

void LayerCounts::add(const Quad& normal, double z) {
  const std::array<double, kSides> along = {normal.x,  -normal.x, normal.y,
                                            -normal.y, normal.z,  -normal.z};
  const std::size_t side = std::max_element(along.begin(), along.end()) - along.begin();
  ++counts[side * kLayers + std::min(static_cast<std::size_t>(z * kLayers), kLayers - 1)];
}

LayerCounts& LayerCounts::operator+=(const LayerCounts& other) {
  for (std::size_t k = 0; k < counts.size(); ++k) counts[k] += other.counts[k];
  return *this;
}

// The noise is taken to be that of independent atoms. A liquid has less, and even probes add
// little.
std::optional<UnevenLayer> find_uneven_layer(const LayerCounts& atoms, const LayerCounts& probes) {
  constexpr double kTolerance = 0.07;
  constexpr double kStandardErrors = 3;
  constexpr double kFewest = 100;  // smaller counts are far from Gaussian
  std::optional<UnevenLayer> worst;
  double worst_margin = 0;
  for (std::size_t side = 0; side < LayerCounts::kSides; ++side) {
    const double outer_atoms = outer_half(atoms, side);
    const double outer_probes = outer_half(probes, side);
    for (std::size_t layer = 0; layer < kLayers / 2; ++layer) {
      const std::size_t k = side * kLayers + layer;
      if (std::min({outer_atoms, outer_probes, probes.counts[k]}) < kFewest) continue;
      const double expected = probes.counts[k] * outer_atoms / outer_probes;
      const double excess = atoms.counts[k] / expected - 1;
      const double noise = std::sqrt(1 / expected + 1 / outer_atoms);
      const double margin = std::abs(excess) - kTolerance - kStandardErrors * noise;
      if (expected < kFewest || margin <= worst_margin) continue;
      worst_margin = margin;
      const double from = static_cast<double>(layer) / kLayers;
      worst = UnevenLayer{kSideNames[side], from, from + 1.0 / kLayers, excess};
    }
  }
  return worst;
}

}  // namespace shf
