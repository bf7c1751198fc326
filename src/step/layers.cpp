#include "step/layers.h"

#include <algorithm>
#include <cmath>

namespace shf {

namespace {

double in_box(double place) {
  return place - std::floor(place);
}

}  // namespace

Layers::Layers(double least_gap)
    : bins_(static_cast<std::size_t>(std::clamp(kBinsInGap / least_gap, 1.0, 1e5))),
      sums_(kSums * bins_),
      centres_(bins_) {}

// A place that is not a number gives the first bin.
std::size_t Layers::bin_of(double place) const {
  const double scaled = std::fmax(in_box(place) * static_cast<double>(bins_), 0);
  return std::min(static_cast<std::size_t>(scaled), bins_ - 1);
}

void Layers::add(double place, bool is_frozen) {
  double* sums = &sums_[kSums * bin_of(place)];
  ++sums[is_frozen ? kFrozen : kFluid];
  if (is_frozen) sums[kPlaces] += in_box(place);
}

// A vacuum between two walls is no gap, even if a few atoms have leaked into it.
std::vector<std::size_t> Layers::first_bins() const {
  double least_fluid = 0;  // in a bin
  for (std::size_t bin = 0; bin < bins_; ++bin)
    least_fluid += 0.05 * sum(bin, kFluid) / static_cast<double>(bins_);
  std::vector<std::size_t> firsts;
  for (std::size_t bin = 0; bin < bins_; ++bin) {
    if (sum(bin, kFrozen) == 0) continue;
    std::size_t gap = 0;
    double fluid = 0;
    for (; sum(bin + bins_ - gap - 1, kFrozen) == 0; ++gap)
      fluid += sum(bin + bins_ - gap - 1, kFluid);
    if (gap >= kBinsInGap && fluid >= least_fluid * static_cast<double>(gap)) firsts.push_back(bin);
  }
  return firsts;
}

bool Layers::find() {
  std::vector<std::size_t> firsts = first_bins();
  if (firsts.empty()) return false;
  firsts.push_back(firsts.front() + bins_);
  const auto image = [&](std::size_t bin) { return bin < bins_ ? 0. : 1.; };
  for (std::size_t layer = 0; layer + 1 < firsts.size(); ++layer) {
    double atoms = 0;
    double places = 0;
    for (std::size_t bin = firsts[layer]; bin < firsts[layer + 1]; ++bin) {
      atoms += sum(bin, kFrozen);
      places += sum(bin, kPlaces) + image(bin) * sum(bin, kFrozen);
    }
    for (std::size_t bin = firsts[layer]; bin < firsts[layer + 1]; ++bin)
      centres_[bin % bins_] = places / atoms - image(bin);
  }
  return true;
}

double Layers::arm(double place) const {
  return in_box(place) - centres_[bin_of(place)];
}

}  // namespace shf
