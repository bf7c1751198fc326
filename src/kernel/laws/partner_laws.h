// Conservative laws that a DPD term can take on beside its own. They then use its search, its
// separations and its weights, and add to its conservative force. Each has its own cutoff.
#pragma once

#include <optional>
#include <stdexcept>
#include <vector>

#include "core/quad.h"
#include "kernel/laws/parameters.h"
#include "kernel/laws/type_table.h"

namespace shf {

// The four numbers of a Quad, as the cubic x + y t + z t^2 + spare t^3.
using Cubic = Quad;

// Cubics for the bins of all pairs of types, in the fraction t of a bin.
struct PairTables {
  TypeTable<TableBins<double>> bins;
  std::vector<Cubic> force_over_distance;
  std::vector<Cubic> energy;
};

struct PairBelowTable : std::runtime_error {
  PairBelowTable() : std::runtime_error("Pair distance < table inner cutoff") {}
};

struct PartnerLaws {
  std::optional<TypeTable<LennardJones<double>>> lennard_jones;
  std::optional<PairTables> tables;
};

}  // namespace shf
