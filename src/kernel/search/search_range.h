// How far the pair search must look, for each type of atom.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace shf {

// Each type has a share, such that share(i) + share(j) is at least the squared cutoff of types i
// and j. The search tests squared distances against that sum. This costs its inner loop nothing,
// and lets few pairs through beyond their own cutoff.
class SearchRange {
 public:
  SearchRange() = default;
  explicit SearchRange(double cutoff) : cutoffs_{cutoff}, cutoff_(cutoff) {}

  // `cutoffs` has a row and a column for each type, with 0 for types that do not interact.
  // `populations`, if given, are roughly how many atoms each type has. They only save time.
  explicit SearchRange(const std::vector<double>& cutoffs,
                       const std::vector<double>& populations = {})
      : cutoffs_(cutoffs), cutoff_(*std::max_element(cutoffs.begin(), cutoffs.end())) {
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

    // Go through the types, and give each the least share that covers its pairs with itself and
    // with the types before it. Those that go first get the smallest shares.
    std::stable_sort(active.begin(), active.end(), [&](std::size_t i, std::size_t j) {
      return populations.empty() ? square(i, i) < square(j, j) : populations[i] > populations[j];
    });
    limit_reductions_.assign(types + 1, 0);
    std::vector<double> share(types);
    for (auto i = active.begin(); i != active.end(); ++i) {
      share[*i] = square(*i, *i) / 2;
      for (auto j = active.begin(); j != i; ++j) {
        share[*i] = std::max(share[*i], square(*i, *j) - share[*j]);
      }
      limit_reductions_[*i + 1] = static_cast<float>((0.5 - share[*i]) / 2);
    }
    // Equal shares are better if no share is much smaller, or if a type's large share would let in
    // many pairs of its own kind that do not interact.
    const auto is_small = [&](std::size_t i) { return share[i] < 0.45; };
    const auto is_too_large = [&](std::size_t i) { return share[i] > 0.5 && square(i, i) < 0.9; };
    const bool shares_pay = populations.empty()
                                ? std::any_of(active.begin(), active.end(), is_small) &&
                                      std::none_of(active.begin(), active.end(), is_too_large)
                                : fraction_let_in(active, share, populations) < 0.9;
    if (!shares_pay) limit_reductions_.clear();
  }

  // A range that covers both. They must have been made for the same number of types.
  [[nodiscard]] SearchRange joined_with(const SearchRange& other) const {
    std::vector<double> longer = cutoffs_;
    for (std::size_t k = 0; k < longer.size(); ++k)
      longer[k] = std::max(longer[k], other.cutoffs_[k]);
    return SearchRange(longer);
  }

  // As given.
  [[nodiscard]] const std::vector<double>& cutoffs() const { return cutoffs_; }
  // The longest.
  [[nodiscard]] double cutoff() const { return cutoff_; }
  // Flags the types that interact with nothing; empty if there are none.
  [[nodiscard]] const std::vector<bool>& idle_types() const { return idle_types_; }
  // What an atom of each type takes off the limit on half the square of a distance, in units of the
  // longest cutoff; empty if that would gain nothing.
  [[nodiscard]] const std::vector<float>& limit_reductions() const { return limit_reductions_; }

 private:
  // Of the pairs within the longest cutoff, in a uniform mixture.
  static double fraction_let_in(const std::vector<std::size_t>& types,
                                const std::vector<double>& share,
                                const std::vector<double>& populations) {
    double let_in = 0;
    double all = 0;
    for (const std::size_t i : types) {
      for (const std::size_t j : types) {
        let_in += populations[i] * populations[j] * std::pow(share[i] + share[j], 1.5);
        all += populations[i] * populations[j];
      }
    }
    return all > 0 ? let_in / all : 1;
  }

  std::vector<double> cutoffs_;
  double cutoff_ = 0;
  std::vector<bool> idle_types_;
  std::vector<float> limit_reductions_;
};

}  // namespace shf
