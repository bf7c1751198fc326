#include "step/wall/solid_map.h"

#include <cmath>
#include <utility>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "step/wall/solid_map.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// A coordinate that is not a number gives cell 0.
template <class D>
HWY_INLINE void find_cells(D d, const SolidMap::Grid& grid, const double* positions,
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
void look_up_all(SolidMap::Grid grid, const SolidMap::Zone* known, const double* positions,
                 SolidMap::Zone* zones, std::size_t count) {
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
    for (k = 0; k < size; ++k) zones[first + k] = known[cells[k]];
  }
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(look_up_all);

SolidMap::Grid::Grid(const Block& block, double edge, double most_cells, int dimension) {
  constexpr double kMostForAnIndex = 1e8;
  const Quad size = block.high - block.low;
  const double volume = size.x * size.y * (dimension == 3 ? size.z : 1);
  edge = std::max(edge, std::pow(volume / std::min(most_cells, kMostForAnIndex), 1. / dimension));
  per_length = 1 / edge;
  for (int k = 0; k < dimension; ++k) {
    low[k] = dot(block.low, kUnitVectors[k]) - edge;
    last[k] = std::ceil(dot(size, kUnitVectors[k]) / edge) + 1;
  }
  row = static_cast<std::int32_t>(last[0]) + 1;
  plane = row * (static_cast<std::int32_t>(last[1]) + 1);
}

std::array<int, 3> SolidMap::Grid::end() const {
  return {static_cast<int>(last[0]), static_cast<int>(last[1]),
          std::max(static_cast<int>(last[2]), 1)};
}

Block SolidMap::Grid::block_of(const Cell& from, const Cell& to) const {
  const auto corner = [&](const Cell& cell) {
    return Quad{low[0] + cell[0] / per_length, low[1] + cell[1] / per_length,
                last[2] > 0 ? low[2] + cell[2] / per_length : 0};
  };
  return {corner(from), corner(to)};
}

void SolidMap::draw(Solid solid, const Grid& grid) {
  solid_ = std::move(solid);
  grid_ = grid;
  zones_.assign(grid.plane * (static_cast<std::size_t>(grid.last[2]) + 1), kBeyond);
  formulas_.assign(1, Clause());
  zone_of_surface_.assign(solid_.formula().size(), kBulk);
  Zone stored = kBulk;
  divide(grid.first(), grid.end(), solid_.formula(), stored, 0);
}

// Each half of a block starts from what the whole has left of the formula.
void SolidMap::divide(const Cell& from, const Cell& to, const Formula& formula, Zone& stored,
                      std::size_t depth) {
  const Block block = grid_.block_of(from, to);
  if (depth == pruned_.size()) pruned_.emplace_back();
  Formula& left = pruned_[depth];
  bool is_clear = true;
  const auto test = [&](const Clause& side) {
    const auto [height, spread] = solid_.height_of(side, block);
    if (height - spread > solid_.range()) return Truth::kTrue;
    if (height + spread < -solid_.range()) return Truth::kFalse;
    is_clear &= height > spread;
    return Truth::kOpen;
  };
  prune(formula[0], test, left);
  Zone own = kBulk;
  const auto is_alike = [](const Clause& a, const Clause& b) { return a.kind == b.kind; };
  const bool is_same =
      std::equal(left.begin(), left.end(), formula.begin(), formula.end(), is_alike);
  Zone& zone = is_same ? stored : own;

  const Cell size = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
  const auto longest = std::max_element(size.begin(), size.end()) - size.begin();
  const auto is_group = [](const Clause& clause) { return clause.is_group(); };
  if (size[longest] > 1 && !std::all_of(left.begin(), left.end(), is_group)) {
    Cell middle_to = to;
    Cell middle_from = from;
    middle_to[longest] = middle_from[longest] = from[longest] + size[longest] / 2;
    divide(from, middle_to, left, zone, depth + 1);
    divide(middle_from, to, left, zone, depth + 1);
    return;
  }

  // Cells with one surface share its formula, which then stays in the cache.
  Zone& shared = left.size() == 2 && !left[1].is_group() ? zone_of_surface_[left[1].surface] : zone;
  if (shared == kBulk && left.size() > 1) {
    shared = static_cast<Zone>(2 * formulas_.size());
    formulas_.insert(formulas_.end(), left.begin(), left.end());
  }
  is_clear &= std::none_of(left.begin(), left.end(), [](const Clause& clause) {
    return clause.is_group() && clause.size == 1;
  });
  const Zone value = left.size() == 1 ? kBulk : shared + (is_clear ? 0 : 1);
  for (int z = from[2]; z < to[2]; ++z) {
    for (int y = from[1]; y < to[1]; ++y) {
      std::fill_n(&zones_[from[0] + grid_.row * y + grid_.plane * z], size[0], value);
    }
  }
}

void SolidMap::find_zones(const double* positions, std::vector<Zone>& zones) const {
  HWY_DYNAMIC_DISPATCH(look_up_all)(grid_, zones_.data(), positions, zones.data(), zones.size());
}

}  // namespace shf
#endif
