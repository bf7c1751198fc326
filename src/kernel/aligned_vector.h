// Storage for numbers that are read a vector at a time.
#pragma once

#include <hwy/aligned_allocator.h>

#include <cstddef>
#include <new>
#include <vector>

namespace shf {

// Highway starts each array on a cache line, so that no vector straddles two. It also staggers the
// arrays, so that a pass over many of them does not crowd one set of the cache.
template <class T>
struct AlignedAllocator {
  using value_type = T;

  AlignedAllocator() = default;
  template <class Other>
  explicit AlignedAllocator(const AlignedAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* memory = hwy::AllocateAlignedBytes(count * sizeof(T), nullptr, nullptr);
    if (memory == nullptr) throw std::bad_alloc();
    return static_cast<T*>(memory);
  }
  void deallocate(T* memory, std::size_t /*count*/) {
    hwy::FreeAlignedBytes(memory, nullptr, nullptr);
  }

  bool operator==(const AlignedAllocator& /*other*/) const { return true; }
  bool operator!=(const AlignedAllocator& /*other*/) const { return false; }
};

template <class T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace shf
