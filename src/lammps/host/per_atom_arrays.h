// Per-atom numbers that stay with their atoms when LAMMPS sorts them or moves them between ranks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <list>
#include <stdexcept>
#include <vector>

#include "lammps/host/ghost_exchange.h"

namespace shf {

class PerAtomArrays {
 public:
  // All arrays together. LAMMPS leaves no more room than this for an atom that changes ranks.
  static constexpr int kWidest = 15;

  class Array {
   public:
    [[nodiscard]] double* data() { return numbers_.data(); }
    [[nodiscard]] GhostExchange::Rows rows() {
      return {data(), static_cast<std::size_t>(width_), width_};
    }
    void zero() { std::fill(numbers_.begin(), numbers_.end(), 0.0); }

   private:
    friend class PerAtomArrays;
    int width_ = 0;
    std::vector<double> numbers_;
  };

  // The width is a multiple of 3, and the array starts at zero. Every rank must add and remove the
  // same arrays.
  Array& add(int width) {
    int total = width;
    for (const Array& other : arrays_) total += other.width_;
    if (total > kWidest)
      throw std::logic_error("A scheme's per-atom arrays are wider than kWidest");
    Array& array = arrays_.emplace_back();
    array.width_ = width;
    grow(capacity_);
    return array;
  }

  void remove(const Array& array) {
    arrays_.remove_if([&](const Array& other) { return &other == &array; });
  }

  void grow(std::size_t atoms) {
    capacity_ = atoms;
    for (Array& array : arrays_) array.numbers_.resize(atoms * array.width_);
  }

  void copy(int from, int to) {
    for (Array& array : arrays_) {
      const GhostExchange::Rows rows = array.rows();
      for (int c = 0; c < rows.width; c += 3) set_at(rows[to] + c, 0, quad_at(rows[from] + c, 0));
    }
  }

  void zero(int atom) {
    for (Array& array : arrays_) std::fill_n(array.rows()[atom], array.width_, 0.0);
  }

  int pack(int atom, double* buffer) {
    int count = 0;
    for (Array& array : arrays_) {
      std::copy_n(array.rows()[atom], array.width_, buffer + count);
      count += array.width_;
    }
    return count;
  }

  int unpack(int atom, const double* buffer) {
    int count = 0;
    for (Array& array : arrays_) {
      std::copy_n(buffer + count, array.width_, array.rows()[atom]);
      count += array.width_;
    }
    return count;
  }

  [[nodiscard]] std::size_t bytes() const {
    std::size_t numbers = 0;
    for (const Array& array : arrays_) numbers += array.numbers_.size();
    return numbers * sizeof(double);
  }

 private:
  std::list<Array> arrays_;  // a list, so that references to arrays stay good
  std::size_t capacity_ = 0;
};

}  // namespace shf
