// The noise of one time step.
#pragma once

#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

namespace shf {

// What one Wiener process gains in each half of a step of length h: two independent Gaussian
// numbers of variance h/2.
struct WienerIncrement {
  double first = 0;
  double second = 0;

  [[nodiscard]] constexpr double whole() const { return first + second; }
};

// The increments of `count` independent processes, from a standard random number engine.
template <class Engine>
std::vector<WienerIncrement> draw_increments(std::size_t count, double h, Engine& engine) {
  std::normal_distribution<double> normal;
  const double deviation = std::sqrt(h / 2);
  std::vector<WienerIncrement> increments(count);
  for (auto& increment : increments) {
    increment = {deviation * normal(engine), deviation * normal(engine)};
  }
  return increments;
}

}  // namespace shf
