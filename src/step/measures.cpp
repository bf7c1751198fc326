#include "step/measures.h"

#include <algorithm>
#include <cmath>

namespace shf {

namespace {

// So many atoms give a type's mean to about 5%, and the mean of the worst atoms likewise.
constexpr double kEnoughOfAType = 300;
constexpr double kEnoughInAll = 2000;
constexpr int kBinOfOne = 32;

double fourth_power(double x) {
  return x * x * x * x;
}

double enough(int type) {
  return type == 0 ? kEnoughInAll : kEnoughOfAType;
}

}  // namespace

Census::Census(int types) : types_(types), numbers_(start_of(types + 1)) {}

void Census::add_to_histogram(std::size_t histogram, double value) {
  if (!(value > 0)) return;
  const int bin = std::clamp(std::ilogb(std::clamp(value * value, 1e-30, 1e30)) + kBinOfOne, 0,
                             static_cast<int>(kBins) - 1);
  double* entry = &numbers_[2 * (histogram * kBins + bin)];
  entry[0] += 1;
  entry[1] += value;
}

void Census::add(int type, const Measures& atom) {
  for (const int row : {0, type}) {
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
  for (int type = 0; type <= types_; ++type) {
    // A type that has gone is forgotten.
    const double room = later.count(type) > 0 ? std::max(enough(type) - later.count(type), 0.0) : 0;
    const double kept = count(type) > room ? room / count(type) : 1;
    blend(type == 0 ? 0 : start_of(type), start_of(type + 1), kept);
  }
}

bool Census::is_steady(int type) const {
  return count(type) >= enough(type) / 2;
}

Measures Census::mean(int type) const {
  const double* sums = &numbers_[start_of(type)];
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
