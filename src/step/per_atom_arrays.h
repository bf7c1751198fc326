// Per-atom numbers that stay with their atoms when LAMMPS sorts them or moves them between ranks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <list>

#include "core/reordering.h"
#include "core/rows.h"
#include "kernel/aligned_vector.h"

namespace shf {

class PerAtomArrays {
 public:
  // It takes no memory until it is allocated. All ranks must allocate and release alike.
  class Array {
   public:
    Array(const PerAtomArrays& owner, int width) : owner_(owner), width_(width) {}

    // Does nothing if it is allocated already; otherwise it starts at zero.
    void allocate() {
      is_allocated_ = true;
      numbers_.resize(owner_.capacity_ * width_);
    }
    void release() {
      is_allocated_ = false;
      numbers_ = AlignedVector<double>();
    }
    void zero() { std::fill(numbers_.begin(), numbers_.end(), 0.0); }

    [[nodiscard]] bool is_allocated() const { return is_allocated_; }
    [[nodiscard]] double* data() { return is_allocated_ ? numbers_.data() : nullptr; }
    [[nodiscard]] Rows rows() { return {data(), static_cast<std::size_t>(width_), width_}; }

   private:
    friend class PerAtomArrays;

    const PerAtomArrays& owner_;
    int width_;
    bool is_allocated_ = false;
    AlignedVector<double> numbers_;
  };

  // The width is a multiple of 3.
  Array& declare(int width) { return arrays_.emplace_back(*this, width); }

  // The most numbers that an atom can take to another rank.
  [[nodiscard]] int widest() const {
    int total = 0;
    for (const Array& array : arrays_) total += array.width_;
    return total;
  }

  void grow(std::size_t atoms) {
    capacity_ = std::max<std::size_t>(atoms, 1);
    for (Array& array : arrays_) {
      if (array.is_allocated_) array.allocate();
    }
  }

  void copy(int from, int to) {
    for (Array& array : arrays_) {
      if (!array.is_allocated_) continue;
      const Rows rows = array.rows();
      for (int c = 0; c < rows.width; c += 3) set_at(rows[to] + c, 0, quad_at(rows[from] + c, 0));
    }
  }

  void reorder(const Reordering& reordering) {
    for (Array& array : arrays_) {
      if (array.is_allocated_) reordering.apply(array.data(), array.width_ * sizeof(double));
    }
  }

  void zero(int atom) {
    for (Array& array : arrays_) {
      if (array.is_allocated_) std::fill_n(array.rows()[atom], array.width_, 0.0);
    }
  }

  int pack(int atom, double* buffer) {
    int count = 0;
    for (Array& array : arrays_) {
      if (!array.is_allocated_) continue;
      std::copy_n(array.rows()[atom], array.width_, buffer + count);
      count += array.width_;
    }
    return count;
  }

  int unpack(int atom, const double* buffer) {
    int count = 0;
    for (Array& array : arrays_) {
      if (!array.is_allocated_) continue;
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
  std::size_t capacity_ = 1;
};

}  // namespace shf
