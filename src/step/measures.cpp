#include "step/measures.h"

#include <algorithm>
#include <cmath>

namespace shf {

namespace {

// So many atoms give a type's mean to about 5%, and the mean of the worst atoms likewise.
constexpr double kEnoughOfAType = 300;
constexpr double kEnoughInAll = 2000;
constexpr double kRemembered = 4;  // times as many
constexpr int kBinOfOne = 32;

double fourth_power(double x) {
  return x * x * x * x;
}

// A rise by this share of the earlier value, or the same fall if that leaves anything.
bool differs(double now, double before, double share) {
  return now > (1 + share) * before || now < (1 - share / 2) * before;
}

double enough(int row) {
  return row == 0 ? kEnoughInAll : kEnoughOfAType;
}

}  // namespace

Census::Census(int types) : types_(types), numbers_(start_of(rows() + 1)) {}

void Census::add_to_histogram(std::size_t histogram, double value, double atoms) {
  if (!(value > 0)) return;
  const int bin = std::clamp(std::ilogb(std::clamp(value * value, 1e-30, 1e30)) + kBinOfOne, 0,
                             static_cast<int>(kBins) - 1);
  double* entry = &numbers_[2 * (histogram * kBins + bin)];
  entry[0] += atoms;
  entry[1] += atoms * value;
}

void Census::add(int type, const Measures& atom, Mover mover) {
  for (const int row : {type + types_ * static_cast<int>(mover), 0}) {
    if (row == 0 && mover != Mover::kOurs) return;
    double* sums = &numbers_[start_of(row)];
    sums[kAtoms] += 1;
    sums[kBondedAtoms] += atom.bonded > 0 ? 1 : 0;
    sums[kFriction] += atom.friction;
    sums[kStiffness] += atom.stiffness;
    sums[kBonded] += atom.bonded;
    sums[kForce] += atom.force;
    sums[kTravel] += atom.travel;
    sums[kLangevin] += atom.langevin;
    sums[kFrictionPeaks] += fourth_power(atom.friction);
    sums[kStiffnessPeaks] += atom.stiffness * atom.stiffness + fourth_power(atom.bonded);
  }
  add_to_histogram(0, atom.friction);
  add_to_histogram(1, atom.stiffness);
  add_to_histogram(2, atom.bonded);
}

void Census::absorb(const Census& later) {
  const auto blend = [&](std::size_t begin, std::size_t end, double kept) {
    for (std::size_t k = begin; k < end; ++k) numbers_[k] = kept * numbers_[k] + later.numbers_[k];
  };
  for (int row = 0; row <= rows(); ++row) {
    // A type that has gone, or changed beyond its noise, is forgotten.
    const Measures now = later.mean(row);
    const Measures before = mean(row);
    const double noise = 1 / std::sqrt(later.count(row));
    const bool is_alike = later.count(row) > 0 &&
                          !differs(now.friction, before.friction, 0.1 + 3 * noise) &&
                          !differs(now.stiffness, before.stiffness, 0.2 + 8 * noise);
    const double room = is_alike ? std::max(kRemembered * enough(row) - later.count(row), 0.0) : 0;
    const double kept = count(row) > room ? room / count(row) : 1;
    blend(row == 0 ? 0 : start_of(row), start_of(row + 1), kept);
  }
}

void Census::scale(double factor) {
  if (factor == 1) return;
  const Measures by = Measures{1, 1, 1, 1, 1, 1}.scaled(factor);
  const std::array<double, kSums> of_sums = {1,
                                             1,
                                             by.friction,
                                             by.stiffness,
                                             by.bonded,
                                             by.force,
                                             by.travel,
                                             by.langevin,
                                             fourth_power(by.friction),
                                             fourth_power(by.bonded)};
  for (std::size_t k = start_of(0); k < numbers_.size(); ++k)
    numbers_[k] *= of_sums[(k - start_of(0)) % kSums];

  const std::vector<double> bins(numbers_.data(), numbers_.data() + start_of(0));
  std::fill_n(numbers_.begin(), bins.size(), 0.0);
  for (std::size_t k = 0; k < bins.size(); k += 2) {
    const std::size_t histogram = k / (2 * kBins);
    if (bins[k] > 0)
      add_to_histogram(histogram, of_sums[kFriction + histogram] * bins[k + 1] / bins[k], bins[k]);
  }
}

bool Census::is_steady(int row) const {
  return count(row) >= enough(row) / 2;
}

Measures Census::mean(int row) const {
  const double* sums = &numbers_[start_of(row)];
  if (sums[kAtoms] == 0) return {};
  return {sums[kFriction] / sums[kAtoms],
          sums[kStiffness] / sums[kAtoms],
          sums[kBondedAtoms] > 0 ? sums[kBonded] / sums[kBondedAtoms] : 0,
          sums[kForce] / sums[kAtoms],
          sums[kTravel] / sums[kAtoms],
          sums[kLangevin] / sums[kAtoms]};
}

double Census::worst_of(std::size_t histogram, double atoms) const {
  const double wanted = kWorstShare * atoms;
  double left = wanted;
  double sum = 0;
  for (std::size_t bin = kBins; bin-- > 0 && left > 0;) {
    const double* entry = &numbers_[2 * (histogram * kBins + bin)];
    if (entry[0] == 0) continue;
    const double taken = std::min(entry[0], left);
    sum += taken / entry[0] * entry[1];
    left -= taken;
  }
  return wanted > 0 ? sum / wanted : 0;
}

Measures Census::worst() const {
  return {worst_of(0, count()), worst_of(1, count()),
          worst_of(2, numbers_[start_of(0) + kBondedAtoms])};
}

int Census::type_with_most(Sum sum) const {
  // Types differ in how many censuses they remember, so this compares means.
  const auto value = [&](int type) {
    return count(type) > 0 ? numbers_[start_of(type) + sum] / count(type) : -1;
  };
  int best = 1;
  for (int type = 2; type <= types_; ++type) best = value(type) > value(best) ? type : best;
  return best;
}

}  // namespace shf
