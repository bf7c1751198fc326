// Recovers the cubics of an interpolated table from its values.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "kernel/laws/partner_laws.h"

namespace shf {

struct SampledTable {
  TableBins<double> bins{};
  std::vector<Cubic> force_over_distance;
  std::vector<Cubic> energy;
};

// `law(square, force_over_distance)` gives the energy. Empty unless both are a cubic in each of so
// many equal bins of r^2.
std::optional<SampledTable> sample_table(double inner_radius, double outer_square, int bins,
                                         const std::function<double(double, double&)>& law);

}  // namespace shf
