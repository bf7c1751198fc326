#include "kernel/search/extent.h"

#include <algorithm>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/extent.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

Extent scan_extent(const double* vectors, std::size_t count) {
  if (count == 0) return {};
  const DoubleTag d;
  // Three vectors hold a whole number of atoms, so each lane always sees the same axis.
  constexpr std::size_t kStride = 3 * kLanes;
  std::array<double, kStride> low{};
  for (std::size_t k = 0; k < kStride; ++k) low[k] = vectors[k % 3];
  std::array<double, kStride> high = low;
  Real poison = Zero(d);  // stays 0 unless a value is infinite or NaN
  const std::size_t whole = count / kLanes * kStride;
  std::array<Real, 3> lowest;
  for (std::size_t n = 0; n < 3; ++n) lowest[n] = LoadU(d, &low[n * kLanes]);
  std::array<Real, 3> highest = lowest;
  for (std::size_t k = 0; k < whole; k += kStride) {
    for (std::size_t n = 0; n < 3; ++n) {
      const Real value = LoadU(d, vectors + k + n * kLanes);
      lowest[n] = Min(lowest[n], value);
      highest[n] = Max(highest[n], value);
      poison = Or(poison, Mul(value, Zero(d)));
    }
  }
  for (std::size_t n = 0; n < 3; ++n) {
    StoreU(lowest[n], d, &low[n * kLanes]);
    StoreU(highest[n], d, &high[n * kLanes]);
  }

  Extent extent{{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
  double sum = GetLane(SumOfLanes(d, poison));
  const auto include = [&](std::size_t k, double least, double most) {
    extent.low[k % 3] = std::min(extent.low[k % 3], least);
    extent.high[k % 3] = std::max(extent.high[k % 3], most);
    sum += 0 * least;
  };
  for (std::size_t k = 0; k < kStride; ++k) include(k, low[k], high[k]);
  for (std::size_t k = whole; k < 3 * count; ++k) include(k, vectors[k], vectors[k]);
  extent.is_finite = sum == 0;
  return extent;
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(scan_extent);

Extent extent_of(const double* vectors, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(scan_extent)(vectors, count);
}

}  // namespace shf
#endif
