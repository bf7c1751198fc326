#include "kernel/search/inroads.h"

#include <algorithm>
#include <limits>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/inroads.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Along each axis, the lowest atom that was above the low end of `inner`, and the highest that was
// below its high end. The result is never within `inner`.
Extent spread_from(const Extent& inner, const double* now, const double* before,
                   std::size_t count) {
  const DoubleTag d;
  // Three vectors hold a whole number of atoms, so each lane always sees the same axis.
  constexpr std::size_t kStride = 3 * kLanes;
  std::array<double, kStride> low{};
  std::array<double, kStride> high{};
  for (std::size_t k = 0; k < kStride; ++k) {
    low[k] = inner.low[k % 3];
    high[k] = inner.high[k % 3];
  }
  const std::size_t whole = count / kLanes * kStride;
  std::array<Real, 3> lowest;
  std::array<Real, 3> highest;
  for (std::size_t n = 0; n < 3; ++n) {
    lowest[n] = LoadU(d, &low[n * kLanes]);
    highest[n] = LoadU(d, &high[n * kLanes]);
  }
  for (std::size_t k = 0; k < whole; k += kStride) {
    for (std::size_t n = 0; n < 3; ++n) {
      const Real x = LoadU(d, now + k + n * kLanes);
      const Real old = LoadU(d, before + k + n * kLanes);
      lowest[n] = IfThenElse(Ge(old, LoadU(d, &low[n * kLanes])), Min(lowest[n], x), lowest[n]);
      highest[n] = IfThenElse(Le(old, LoadU(d, &high[n * kLanes])), Max(highest[n], x), highest[n]);
    }
  }
  for (std::size_t n = 0; n < 3; ++n) {
    StoreU(lowest[n], d, &low[n * kLanes]);
    StoreU(highest[n], d, &high[n * kLanes]);
  }

  Extent spread = inner;
  for (std::size_t k = 0; k < kStride; ++k) {
    spread.low[k % 3] = std::min(spread.low[k % 3], low[k]);
    spread.high[k % 3] = std::max(spread.high[k % 3], high[k]);
  }
  for (std::size_t k = whole; k < 3 * count; ++k) {
    if (before[k] >= inner.low[k % 3]) spread.low[k % 3] = std::min(spread.low[k % 3], now[k]);
    if (before[k] <= inner.high[k % 3]) spread.high[k % 3] = std::max(spread.high[k % 3], now[k]);
  }
  return spread;
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(spread_from);

// An atom that has left its subdomain may also have entered the layer of the next one.
bool Inroads::may_hide_a_pair(double margin, int dimension) const {
  for (int k = 0; k < dimension; ++k) {
    if (std::max(in_down[k], out_down[k]) + out_up[k] >= margin) return true;
    if (std::max(in_up[k], out_up[k]) + out_down[k] >= margin) return true;
  }
  return false;
}

Inroads measure_inroads(const double* now, const double* when_sent, std::size_t count,
                        const Extent& subdomain, double depth) {
  Inroads inroads;
  if (count == 0) return inroads;
  const Extent all = extent_of(now, count);
  if (!all.is_finite) {
    inroads.out_up.fill(std::numeric_limits<double>::max());
    return inroads;
  }
  Extent inner = subdomain;
  for (std::size_t k = 0; k < 3; ++k) {
    inner.low[k] += depth;
    inner.high[k] -= depth;
  }
  const Extent unsent = HWY_DYNAMIC_DISPATCH(spread_from)(inner, now, when_sent, count);
  for (std::size_t k = 0; k < 3; ++k) {
    inroads.out_down[k] = std::max(subdomain.low[k] - all.low[k], 0.0);
    inroads.out_up[k] = std::max(all.high[k] - subdomain.high[k], 0.0);
    inroads.in_down[k] = inner.low[k] - unsent.low[k];
    inroads.in_up[k] = unsent.high[k] - inner.high[k];
  }
  return inroads;
}

}  // namespace shf
#endif
