#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace shf {

// One value for each pair of atom types, taken in either order. Types count from 1, and a pair
// that was never edited has the value T().
template <class T>
class PerTypePair {
 public:
  [[nodiscard]] T operator()(int i, int j) const {
    return place(i, j) < values_.size() ? values_[place(i, j)] : T();
  }

  // The reference holds until the next call.
  typename std::vector<T>::reference edit(int i, int j) {
    values_.resize(std::max(values_.size(), place(i, j) + 1));
    return values_[place(i, j)];
  }

  auto begin() { return values_.begin(); }
  auto end() { return values_.end(); }

 private:
  static std::size_t place(std::size_t i, std::size_t j) {
    const auto [low, high] = std::minmax(i, j);
    return high * (high - 1) / 2 + low - 1;
  }

  std::vector<T> values_;
};

// Calls visit(i, j) for 1 <= i <= j <= types, with j running fastest.
template <class Visit>
void for_each_type_pair(int types, Visit visit) {
  for (int i = 1; i <= types; ++i) {
    for (int j = i; j <= types; ++j) visit(i, j);
  }
}

}  // namespace shf
