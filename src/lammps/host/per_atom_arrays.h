// Per-atom numbers that stay with their atoms when LAMMPS sorts them or moves them between ranks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <list>
#include <vector>

#include "lammps/host/ghost_exchange.h"

namespace shf {

class Luggage {
 public:
  static constexpr int kWidest = 9;  // all items together

  class Item {
   public:
    [[nodiscard]] double* data() { return numbers_.data(); }
    [[nodiscard]] Halo::Rows rows() { return {data(), static_cast<std::size_t>(width_), width_}; }
    void zero() { std::fill(numbers_.begin(), numbers_.end(), 0.0); }

   private:
    friend class Luggage;
    int width_ = 0;
    std::vector<double> numbers_;
  };

  // The item starts at zero. Every rank must add and remove the same items.
  Item& add(int width) {
    Item& item = items_.emplace_back();
    item.width_ = width;
    grow(capacity_);
    return item;
  }

  void remove(const Item& item) {
    items_.remove_if([&](const Item& other) { return &other == &item; });
  }

  void grow(std::size_t atoms) {
    capacity_ = atoms;
    for (Item& item : items_) item.numbers_.resize(atoms * item.width_);
  }

  void copy(int from, int to) {
    for (Item& item : items_) {
      const Halo::Rows rows = item.rows();
      for (int c = 0; c < rows.width; ++c) rows[to][c] = rows[from][c];
    }
  }

  void zero(int atom) {
    for (Item& item : items_) std::fill_n(item.rows()[atom], item.width_, 0.0);
  }

  int pack(int atom, double* buffer) {
    int count = 0;
    for (Item& item : items_) {
      std::copy_n(item.rows()[atom], item.width_, buffer + count);
      count += item.width_;
    }
    return count;
  }

  int unpack(int atom, const double* buffer) {
    int count = 0;
    for (Item& item : items_) {
      std::copy_n(buffer + count, item.width_, item.rows()[atom]);
      count += item.width_;
    }
    return count;
  }

  [[nodiscard]] std::size_t bytes() const {
    std::size_t numbers = 0;
    for (const Item& item : items_) numbers += item.numbers_.size();
    return numbers * sizeof(double);
  }

 private:
  std::list<Item> items_;  // a list, so that references to items stay good
  std::size_t capacity_ = 0;
};

}  // namespace shf
