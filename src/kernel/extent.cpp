#include "kernel/extent.h"

#include <algorithm>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/extent.cpp"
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
  for (std::size_t lane = 0; lane < kStride; lane += kLanes) {
    Real least = LoadU(d, &low[lane]);
    Real most = least;
    for (std::size_t k = lane; k < whole; k += kStride) {
      const Real value = LoadU(d, vectors + k);
      least = Min(least, value);
      most = Max(most, value);
      poison = Or(poison, Mul(value, Zero(d)));
    }
    StoreU(least, d, &low[lane]);
    StoreU(most, d, &high[lane]);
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
