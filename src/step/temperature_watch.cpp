#include "step/temperature_watch.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace shf {

RelativeMotion::RelativeMotion(const std::array<double, 3>& lengths, int dimension, int atoms)
    : dimension_(dimension) {
  constexpr double kAtomsInACell = 3;
  const double volume = lengths[0] * lengths[1] * (dimension == 3 ? lengths[2] : 1);
  const double width = std::pow(kAtomsInACell * volume / (atoms + 1), 1. / dimension);
  for (int k = 0; k < dimension; ++k) counts_[k] += static_cast<int>(lengths[k] / width);
  cells_.resize(static_cast<std::size_t>(counts_[0]) * counts_[1] * counts_[2]);
}

void RelativeMotion::add(const std::array<double, 3>& place, double mass, const double* velocity) {
  std::size_t index = 0;
  for (int k = 0; k < dimension_; ++k) {
    const double along = std::fmin(std::fmax(place[k] * counts_[k], 0), counts_[k] - 1);
    index = index * counts_[k] + static_cast<int>(along);
  }
  Cell& cell = cells_[index];
  for (int k = 0; k < dimension_; ++k) {
    if (velocity[k] == 0) continue;  // it is held
    if (cell.mass[k] > 0) {
      const double relative = velocity[k] - cell.momentum[k] / cell.mass[k];
      sums.twice_kinetic += mass * cell.mass[k] / (mass + cell.mass[k]) * relative * relative;
      ++sums.freedoms;
    }
    cell.momentum[k] += mass * velocity[k];
    cell.mass[k] += mass;
  }
  sums.mass += mass;
  ++sums.atoms;
}

std::optional<double> TemperatureWatch::lasting_ratio(const RelativeMotion::Sums& sums,
                                                      double volume, int dimension, double kT,
                                                      double time) {
  constexpr double kTolerance = 0.15;  // fix nve errs by less at any step that it can take
  if (sums.freedoms == 0) return {};
  const double spacing = std::pow(volume / sums.atoms, 1. / dimension);
  age_ += time * std::sqrt(kT * sums.atoms / sums.mass) / spacing;
  ratios_ += sums.twice_kinetic / (sums.freedoms * kT);
  ++samples_;
  if (age_ < window_) return {};

  age_ = 0;
  const double ratio = std::exchange(ratios_, 0) / std::exchange(samples_, 0);
  // In a small system, the temperature itself may wander for longer than a window.
  const bool is_far = std::abs(ratio - 1) > std::max(kTolerance, 4 * std::sqrt(2 / sums.freedoms));
  // Ever longer windows show even a slow approach.
  window_ = is_far ? 2 * window_ : kFirstWindow;
  const double now = is_far ? ratio - 1 : 0;
  const auto [before, last] = std::exchange(earlier_errors_, {earlier_errors_[1], now});
  // The heat of a rough start fades.
  const bool lasts = now * last > 0 && now * before > 0 && now / before > 0.85;
  return lasts ? std::optional(ratio) : std::nullopt;
}

}  // namespace shf
