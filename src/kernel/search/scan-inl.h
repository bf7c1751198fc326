// The innermost loop of the pair search: distances in single precision, a vector at a time.
#if defined(SHF_SCAN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_SCAN_INL_H
#undef SHF_SCAN_INL_H
#else
#define SHF_SCAN_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "kernel/search/hits-inl.h"
#include "kernel/search/hits_vbmi2-inl.h"
#include "kernel/search/pair_search.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Up to kClusterSize consecutive slots that search together, and share the loads.
class ICluster {
 public:
  HWY_INLINE ICluster(const FloatPositions& approximate, Range slots)
      : approximate_(approximate),
        first_(slots.begin),
        present_(HitBits::of_i_atoms(slots.size())) {
    const FloatTag f;
    for (Index n = 0; n < kClusterSize; ++n) {
      for (std::size_t c = 0; c < 3; ++c)
        position_[n][c] = Set(f, approximate.position[c][first_ + n]);
      allowance_[n] = Set(f, approximate.allowance[first_ + n]);
    }
  }

  HWY_INLINE void scan(Range run, HitQueue& queue) const { scan(run, present_, queue); }

  // Each i-atom tests the slots from the one after its own up to `end`.
  HWY_INLINE void scan_ahead(Index end, HitQueue& queue) const {
    scan({first_ + 1, end}, present_ & HitBits::kAhead, queue);
  }

 private:
  static_assert(kClusterSize == 4, "as HitBits assumes");

  // `allowed` masks the first window.
  HWY_INLINE void scan(Range run, std::uint64_t allowed, HitQueue& queue) const {
    for (Index window = run.begin; window < run.end; window += kWindow, allowed = present_) {
      const std::uint64_t in_run = HitBits::of_j_atoms(std::min(run.end - window, kWindow));
      queue.push(test(window) & (allowed & in_run), first_, window);
    }
  }

  [[nodiscard]] HWY_INLINE std::uint64_t test(std::size_t window) const {
    const FloatTag f;
    std::uint64_t hits = 0;
    HWY_UNROLL(4)
    for (std::size_t k = 0; k < kWindow; k += Lanes(f)) {
      std::array<Float, 3> other;
      for (std::size_t c = 0; c < 3; ++c)
        other[c] = LoadU(f, &approximate_.position[c][window + k]);
      const Float half_square = LoadU(f, &approximate_.half_square[window + k]);
      const auto close_to = [&](std::size_t n) HWY_ATTR {
        Float rest = half_square;
        for (std::size_t c = 0; c < 3; ++c) rest = NegMulAdd(position_[n][c], other[c], rest);
        return Lt(rest, allowance_[n]);
      };
      hits |= HitBits::from({close_to(0), close_to(1), close_to(2), close_to(3)}, k);
    }
    return hits;
  }

  std::array<std::array<Float, 3>, kClusterSize> position_;  // the same in every lane
  std::array<Float, kClusterSize> allowance_;
  const FloatPositions& approximate_;
  Index first_;
  std::uint64_t present_;  // the mask of the i-atoms that there are
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
