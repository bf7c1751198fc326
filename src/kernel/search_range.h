// How far the pair search must look, for each type of atom.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace shf {

// The search takes two atoms to be close if the square of their distance is below the sum of a
// number for each. That costs its inner loop nothing, and lets few pairs through beyond their
// cutoff.
class SearchRange {
 public:
  SearchRange() = default;
  explicit SearchRange(double cutoff) : cutoff_(cutoff) {}

  // `cutoffs` has a row and a column for each type, with 0 for types that do not interact.
  explicit SearchRange(const std::vector<double>& cutoffs)
      : cutoff_(*std::max_element(cutoffs.begin(), cutoffs.end())) {
    const auto types = static_cast<std::size_t>(std::lround(std::sqrt(cutoffs.size())));
    const auto square = [&](std::size_t i, std::size_t j) {
      return std::pow(cutoffs[i * types + j] / cutoff_, 2);
    };
    std::vector<std::size_t> active;
    idle_types_.assign(types + 1, false);
    for (std::size_t i = 0; i < types; ++i) {
      const auto row = cutoffs.begin() + i * types;
      idle_types_[i + 1] = *std::max_element(row, row + types) == 0;
      if (!idle_types_[i + 1]) active.push_back(i);
    }
    if (active.size() == types) idle_types_.clear();

    // The shortest go first, and each type then makes up what its pairs with those still lack.
    std::stable_sort(active.begin(), active.end(),
                     [&](std::size_t i, std::size_t j) { return square(i, i) < square(j, j); });
    shortfalls_.assign(types + 1, 0);
    std::vector<double> share(types);
    for (auto i = active.begin(); i != active.end(); ++i) {
      share[*i] = square(*i, *i) / 2;
      for (auto j = active.begin(); j != i; ++j) {
        share[*i] = std::max(share[*i], square(*i, *j) - share[*j]);
      }
      shortfalls_[*i + 1] = static_cast<float>((0.5 - share[*i]) / 2);
    }
    // A type without pairs among its own kind can leave the others with more than they had.
    const auto lets_in_less = [&](std::size_t i) { return share[i] < 0.45; };
    const auto lets_in_double = [&](std::size_t i) { return share[i] > 0.5 && square(i, i) < 0.9; };
    if (std::none_of(active.begin(), active.end(), lets_in_less) ||
        std::any_of(active.begin(), active.end(), lets_in_double)) {
      shortfalls_.clear();
    }
  }

  // The longest.
  [[nodiscard]] double cutoff() const { return cutoff_; }
  // Flags the types that interact with nothing; empty if there are none.
  [[nodiscard]] const std::vector<bool>& idle_types() const { return idle_types_; }
  // What an atom of each type takes off the limit on half the square of a distance, in units of the
  // longest cutoff; empty if that would gain nothing.
  [[nodiscard]] const std::vector<float>& shortfalls() const { return shortfalls_; }

 private:
  double cutoff_ = 0;
  std::vector<bool> idle_types_;
  std::vector<float> shortfalls_;
};

}  // namespace shf
