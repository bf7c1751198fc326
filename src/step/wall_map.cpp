#include "step/wall_map.h"

#include <cmath>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "step/wall_map.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// A coordinate that is not a number gives cell 0.
template <class D>
HWY_INLINE void find_cells(D d, const WallMap::Grid& grid, const double* positions,
                           std::int32_t* cells) {
  const auto along = [&](int k, auto x) HWY_ATTR {
    const auto scaled = hn::Mul(hn::Sub(x, hn::Set(d, grid.low[k])), hn::Set(d, grid.per_length));
    return hn::Floor(
        hn::Min(hn::IfThenElseZero(hn::Gt(scaled, hn::Zero(d)), scaled), hn::Set(d, grid.last[k])));
  };
  hn::Vec<D> x;
  hn::Vec<D> y;
  hn::Vec<D> z;
  hn::LoadInterleaved3(d, positions, x, y, z);
  const auto cell = hn::MulAdd(hn::Set(d, grid.plane), along(2, z),
                               hn::MulAdd(hn::Set(d, grid.row), along(1, y), along(0, x)));
  const hn::Rebind<std::int32_t, D> integers;
  hn::StoreU(hn::DemoteTo(integers, cell), integers, cells);
}

// The grid is a copy, which cannot alias the zones.
void lower_all(WallMap::Grid grid, const WallMap::Zone* known, const double* positions,
               WallMap::Zone* zones, std::size_t count) {
  constexpr std::size_t kBatch = 256;
  const hn::CappedTag<double, 8> d;
  std::array<std::int32_t, kBatch> cells{};
  for (std::size_t first = 0; first < count; first += kBatch) {
    const std::size_t size = std::min(kBatch, count - first);
    std::size_t k = 0;
    for (; k + hn::Lanes(d) <= size; k += hn::Lanes(d)) {
      find_cells(d, grid, positions + 3 * (first + k), &cells[k]);
    }
    for (; k < size; ++k) {
      find_cells(hn::CappedTag<double, 1>(), grid, positions + 3 * (first + k), &cells[k]);
    }
    for (k = 0; k < size; ++k) zones[first + k] = std::min(zones[first + k], known[cells[k]]);
  }
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(lower_all);

WallMap::WallMap(const Quad& low, const Quad& high, double range, int dimension, double most_cells)
    : range_(range) {
  constexpr double kMostForAnIndex = 1e8;
  const std::array size = {high.x - low.x, high.y - low.y, dimension == 3 ? high.z - low.z : 1};
  const double cells = std::min(most_cells, kMostForAnIndex);
  const double edge =
      std::max(range / 3, std::pow(size[0] * size[1] * size[2] / cells, 1. / dimension));
  radius_ = 0.88 * edge;
  grid_.low = {low.x - edge, low.y - edge, low.z - edge};
  grid_.per_length = 1 / edge;
  std::array<int, 3> last{};
  for (int k = 0; k < dimension; ++k) {
    grid_.last[k] = last[k] = static_cast<int>(std::ceil(size[k] / edge)) + 1;
  }
  grid_.row = last[0] + 1;
  grid_.plane = grid_.row * (last[1] + 1);

  zones_.assign(grid_.plane * (last[2] + 1), Zone::kDoubtful);
  const int rim = dimension == 3 ? 1 : 0;
  for (int z = rim; z <= last[2] - rim; ++z) {
    for (int y = 1; y < last[1]; ++y) {
      std::fill_n(&zones_[1 + grid_.row * y + grid_.plane * z], last[0] - 1, Zone::kUnseen);
    }
  }
}

void WallMap::lower_zones(const double* positions, std::vector<Zone>& zones) const {
  HWY_DYNAMIC_DISPATCH(lower_all)(grid_, zones_.data(), positions, zones.data(), zones.size());
}

// It is a little off the centre, which might lie on the axis of a pipe, where there is no nearest
// surface.
Quad WallMap::probe(const std::array<int, 3>& cell, double z) const {
  const auto along = [&](int k) {
    return grid_.low[k] + (cell[k] + 0.5013 + 0.0004 * k) / grid_.per_length;
  };
  return {along(0), along(1), grid_.last[2] > 0 ? along(2) : z};
}

WallMap::Zone WallMap::zone_at(double clearance) const {
  if (clearance >= limit()) return Zone::kBulk;
  return clearance > radius_ ? Zone::kFluid : Zone::kDoubtful;
}

}  // namespace shf
#endif
