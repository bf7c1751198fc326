// The unit of the pair search: an i-cluster of a few consecutive atoms tests a window of
// consecutive j-atoms. That gives 64 bits of hits, one for each pair.
#pragma once

#include <cstdint>

#include "kernel/atoms.h"

namespace shf {

constexpr int kLogClusterSize = 2;
constexpr Index kClusterSize = 1U << kLogClusterSize;
constexpr Index kWindow = 64 / kClusterSize;  // a whole run, at the usual densities
static_assert(kWindow <= PairQueue::kPadding);

enum class PairKind : std::uint8_t { kOwned, kGhostIAtoms, kGhostJAtoms };

}  // namespace shf
