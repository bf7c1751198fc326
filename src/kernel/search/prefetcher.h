// Brings the atoms' entries of a few arrays into the cache, a few atoms at a time, so that the wait
// for memory is spread over other work.
#pragma once

#include <array>
#include <cstddef>

#include "kernel/atoms.h"
#include "kernel/search/slots.h"

namespace shf {

class Prefetcher {
 public:
  void add(const AtomArray& array) {
    if (array.data != nullptr) arrays_.at(count_++) = array;
  }

  void start(const Index* atoms, Range range) {
    next_ = atoms + range.begin;
    end_ = atoms + range.end;
  }

  template <std::ptrdiff_t kAtoms>
  void advance() {
    if (end_ - next_ < kAtoms) return;
    for (std::size_t k = 0; k < count_; ++k) {
      const auto* first = static_cast<const char*>(arrays_[k].data);
      for (std::ptrdiff_t n = 0; n < kAtoms; ++n)
        __builtin_prefetch(first + arrays_[k].bytes_per_atom * next_[n], 0, kSecondLevel);
    }
    next_ += kAtoms;
  }

 private:
  static constexpr int kSecondLevel = 2;

  std::array<AtomArray, 4> arrays_{};
  std::size_t count_ = 0;
  const Index* next_ = nullptr;
  const Index* end_ = nullptr;
};

}  // namespace shf
