#include "kernel/laws/sampled_table.h"

#include <array>
#include <cmath>

namespace shf {

namespace {

// Where we sample a bin: four points to fix a cubic, and two near its ends to check that.
constexpr std::array kFractions = {0.125, 0.375, 0.625, 0.875, 0.01, 0.99};
using Samples = std::array<double, kFractions.size()>;

std::optional<Cubic> fit_cubic(const Samples& y) {
  // Newton's divided differences, multiplied out.
  const double first = 4 * (y[1] - y[0]);
  const double second = 8 * (y[2] - 2 * y[1] + y[0]);
  const double third = 32.0 / 3 * (y[3] - 3 * (y[2] - y[1]) - y[0]);
  const auto times_t_minus = [](const Cubic& c, double t) {
    return Cubic{0, c.x, c.y, c.z} - t * c;
  };
  Cubic c = times_t_minus({third}, kFractions[2]) + Cubic{second};
  c = times_t_minus(c, kFractions[1]) + Cubic{first};
  c = times_t_minus(c, kFractions[0]) + Cubic{y[0]};

  const double size = std::abs(y[0]) + std::abs(y[1]) + std::abs(y[2]) + std::abs(y[3]);
  for (std::size_t n = 4; n < y.size(); ++n) {
    const double t = kFractions[n];
    if (!(std::abs(c.x + t * (c.y + t * (c.z + t * c.spare)) - y[n]) <= 1e-8 * size + 1e-300))
      return {};
  }
  return c;
}

}  // namespace

std::optional<SampledTable> sample_table(double inner_radius, double outer_square, int bins,
                                         const std::function<double(double, double&)>& law) {
  const double inner_square = inner_radius * inner_radius;
  const double width = (outer_square - inner_square) / bins;
  SampledTable table{{inner_square, outer_square, 1 / width, 0, bins - 1.0}, {}, {}};
  for (int bin = 0; bin < bins; ++bin) {
    Samples forces{};
    Samples energies{};
    for (std::size_t n = 0; n < kFractions.size(); ++n) {
      const double square = inner_square + (bin + kFractions[n]) * width;
      energies[n] = law(square, forces[n]);
    }
    const std::optional<Cubic> force_cubic = fit_cubic(forces);
    const std::optional<Cubic> energy_cubic = fit_cubic(energies);
    if (!force_cubic || !energy_cubic) return {};
    table.force_over_distance.push_back(*force_cubic);
    table.energy.push_back(*energy_cubic);
  }
  return table;
}

}  // namespace shf
