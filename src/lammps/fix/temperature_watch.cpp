#include "lammps/fix/temperature_watch.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "update.h"

#include "lammps/host/styles.h"

namespace shf {

// Each velocity counts relative to those of the few atoms in its cell.
TemperatureWatch::Sums TemperatureWatch::sample(int groups) const {
  constexpr double kAtomsInACell = 3;
  struct Cell {
    std::array<double, 3> momentum{};
    std::array<double, 3> mass{};
  };
  const int dimension = domain->dimension;
  const double* low = domain->triclinic != 0 ? domain->sublo_lamda : domain->sublo;
  const double* high = domain->triclinic != 0 ? domain->subhi_lamda : domain->subhi;
  std::array<double, 3> lengths = {1, 1, 1};
  for (int k = 0; k < dimension; ++k)
    lengths[k] = (high[k] - low[k]) * (domain->triclinic != 0 ? domain->prd[k] : 1);
  const double width = std::pow(
      kAtomsInACell * lengths[0] * lengths[1] * lengths[2] / (atom->nlocal + 1), 1. / dimension);
  std::array<int, 3> counts = {1, 1, 1};
  for (int k = 0; k < dimension; ++k) counts[k] += static_cast<int>(lengths[k] / width);
  std::vector<Cell> cells(static_cast<std::size_t>(counts[0]) * counts[1] * counts[2]);

  Sums sums;
  for (int i = 0; i < atom->nlocal; ++i) {
    if ((atom->mask[i] & groups) == 0) continue;
    std::array place = {atom->x[i][0], atom->x[i][1], atom->x[i][2]};
    if (domain->triclinic != 0) domain->x2lamda(atom->x[i], place.data());
    std::size_t index = 0;
    for (int k = 0; k < dimension; ++k) {
      const double along = (place[k] - low[k]) / (high[k] - low[k]) * counts[k];
      index = index * counts[k] + static_cast<int>(std::fmin(std::fmax(along, 0), counts[k] - 1));
    }
    Cell& cell = cells[index];
    const double mass = force->mvv2e * mass_of(*atom, i);
    for (int k = 0; k < dimension; ++k) {
      const double v = atom->v[i][k];
      if (v == 0) continue;  // it is held
      if (cell.mass[k] > 0) {
        const double relative = v - cell.momentum[k] / cell.mass[k];
        sums.twice_kinetic += mass * cell.mass[k] / (mass + cell.mass[k]) * relative * relative;
        ++sums.freedoms;
      }
      cell.momentum[k] += mass * v;
      cell.mass[k] += mass;
    }
    sums.mass += mass;
    ++sums.atoms;
  }
  MPI_Allreduce(MPI_IN_PLACE, &sums, sizeof sums / sizeof(double), MPI_DOUBLE, MPI_SUM, world);
  return sums;
}

std::optional<double> TemperatureWatch::lasting_ratio(int groups, double kT, int steps) {
  constexpr double kTolerance = 0.15;  // fix nve errs by less at any step that it can take
  const Sums sums = sample(groups);
  if (sums.freedoms == 0) return {};
  const double volume = domain->xprd * domain->yprd * (domain->dimension == 3 ? domain->zprd : 1);
  const double spacing = std::pow(volume / sums.atoms, 1. / domain->dimension);
  age_ += steps * update->dt * std::sqrt(kT * sums.atoms / sums.mass) / spacing;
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
