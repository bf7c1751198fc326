// The running mean of the bulk's shells, and when to sample them. It is stored as it stands in
// restart files.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "step/wall/push.h"

namespace shf {

struct BulkMean {
  BulkShells shells;
  double age = 0;  // since the fluid was last found in another state
  double since_sample = 0;
  double interval = 0;  // between samples; 0 before the first

  [[nodiscard]] bool is_due() const { return since_sample >= (1 - 1e-9) * interval; }

  // The sample is a mean over so many atoms, and `unit` is the range over the thermal speed. The
  // memory starts short, to forget an unrelaxed start, and grows to the longest.
  void add(const BulkShells& sample, double atoms, double unit, std::optional<double> longest) {
    constexpr double kDefaultMemory = 20;
    const auto total = [](const BulkShells& of) {
      return std::accumulate(of.pair_force.begin(), of.pair_force.end(), 0.0);
    };
    const double chance = 0.01 + 2 / std::sqrt(atoms);  // well above the noise of a sample
    age += since_sample;
    if (std::abs(total(sample) - total(shells)) > chance * std::abs(total(shells))) age = 0;
    const double memory = std::min(longest.value_or(kDefaultMemory * unit), unit / 2 + age / 5);
    const double kept = interval > 0 ? std::exp(-since_sample / memory) : 0;
    const auto blend = [=](auto& mean, const auto& now) {
      for (std::size_t k = 0; k < mean.size(); ++k) mean[k] = kept * mean[k] + (1 - kept) * now[k];
    };
    blend(shells.pair_force, sample.pair_force);
    blend(shells.bond_force, sample.bond_force);
    blend(shells.partners, sample.partners);
    blend(shells.anisotropy.parts, sample.anisotropy.parts);
    since_sample = 0;
    // A large system needs fewer samples for the same noise.
    interval = std::min(memory / 2, unit * std::clamp(atoms / 2000, 1.0, 5.0));
  }
};

}  // namespace shf
