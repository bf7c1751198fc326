#pragma once

#include <array>
#include <cmath>

namespace shf {

// Point n of a sequence that covers the unit cube evenly. The multiples of irrational numbers leave
// smaller holes than random points do, and unlike a grid they never line up with a wall.
inline std::array<double, 3> even_point(int n) {
  std::array<double, 3> s = {std::sqrt(2.), std::sqrt(3.), (std::sqrt(5.) + 1) / 2};
  for (double& fraction : s) fraction = (n + 1) * fraction - std::floor((n + 1) * fraction);
  return s;
}

}  // namespace shf
