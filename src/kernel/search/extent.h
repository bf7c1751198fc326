// Quick scans that size the search grid and notice a run that has blown up.
#pragma once

#include <array>
#include <cstddef>

namespace shf {

struct Extent {
  std::array<double, 3> low{};
  std::array<double, 3> high{};
  bool is_finite = true;
};

// The smallest box around `count` vectors, each x, y, z in turn; all zero if there are none.
Extent extent_of(const double* vectors, std::size_t count);

}  // namespace shf
