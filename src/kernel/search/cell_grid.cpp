#include "kernel/search/cell_grid.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <stdexcept>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/cell_grid.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// The cell of each lane along an axis that is `margin` cells longer at both ends.
HWY_INLINE Real cell_along(const GridAxis& axis, const std::array<Real, 3>& position, int margin) {
  const DoubleTag d;
  const Real cell =
      Mul(Sub(position[axis.coordinate], Set(d, axis.origin)), Set(d, axis.cells_per_length));
  const Real clamped = Floor(Clamp(cell, Set(d, -margin), Set(d, axis.cells - 1 + margin)));
  return margin == 0 ? clamped : Add(clamped, Set(d, margin));
}

// keys[i] = key_of(the position of atom i), a vector of atoms at a time.
template <class KeyOf>
HWY_INLINE void assign_keys(const double* position, std::size_t count, Index* keys, KeyOf key_of) {
  const Rebind<std::int32_t, DoubleTag> narrow;
  const auto assign = [&](const double* from, Index* to) HWY_ATTR {
    std::array<Real, 3> p;
    LoadInterleaved3(DoubleTag(), from, p[0], p[1], p[2]);
    StoreU(DemoteTo(narrow, key_of(p)), narrow, reinterpret_cast<std::int32_t*>(to));
  };
  std::size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) assign(position + 3 * i, keys + i);
  std::array<double, 3 * kLanes> rest{};
  std::copy(position + 3 * i, position + 3 * count, rest.begin());
  assign(rest.data(), keys + i);
}

// Keys count the cells of owned atoms, then those of ghosts, and end with `left_out`.
void compute_keys(const Atoms& atoms, const CellGrid& grid, const Extent& reach, Index left_out,
                  Index* keys) {
  const DoubleTag d;
  // Copies cannot alias the keys.
  const GridAxis slices = grid.slices();
  const GridAxis rows = grid.rows();
  const GridAxis planes = grid.planes();
  const GridAxis ghost_slices = grid.ghost_slices();
  const Extent in_reach = reach;

  const auto owned_key = [&](const std::array<Real, 3>& p) HWY_ATTR {
    const Real row = MulAdd(cell_along(planes, p, 0), Set(d, rows.cells), cell_along(rows, p, 0));
    return MulAdd(row, Set(d, slices.cells), cell_along(slices, p, 0));
  };
  assign_keys(atoms.position, atoms.owned, keys, owned_key);

  const double low_end = grid.ghost_cell(-1, 0);
  const double high_end = grid.ghost_cell(-1, 1);
  const double between = grid.ghost_cell(-1, 2);
  const double plane_size = grid.ghost_cell(0, 0) - low_end;
  const double row_end = slices.origin + slices.length();
  const auto ghost_key = [&](const std::array<Real, 3>& p) HWY_ATTR {
    const Real row = cell_along(rows, p, 1);
    const Real along = p[slices.coordinate];
    Real key = MulAdd(row, Set(d, ghost_slices.cells),
                      Add(cell_along(ghost_slices, p, 0), Set(d, between)));
    key = IfThenElse(Lt(along, Set(d, slices.origin)), Add(row, Set(d, low_end)), key);
    key = IfThenElse(Ge(along, Set(d, row_end)), Add(row, Set(d, high_end)), key);
    key = MulAdd(cell_along(planes, p, 1), Set(d, plane_size), key);
    for (std::size_t k = 0; k < 3; ++k) {
      const auto near = And(Ge(p[k], Set(d, in_reach.low[k])), Le(p[k], Set(d, in_reach.high[k])));
      key = IfThenElse(near, key, Set(d, left_out));
    }
    return key;
  };
  assign_keys(atoms.position + 3 * atoms.owned, atoms.all - atoms.owned, keys + atoms.owned,
              ghost_key);
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(compute_keys);

namespace {

// The last cell of an axis is shared out among the others if that widens them by under 3%.
constexpr double kLeastSqueeze = 0.97;

// The part of space that holds the bulk of the atoms, without the few that have strayed.
Extent without_strays(const Atoms& atoms, Extent extent) {
  const std::size_t stride = atoms.owned / 256 + 1;
  std::vector<double> sample;
  for (std::size_t k = 0; k < 3; ++k) {
    sample.clear();
    for (std::size_t i = 0; i < atoms.owned; i += stride) {
      sample.push_back(atoms.position[3 * i + k]);
    }
    std::sort(sample.begin(), sample.end());
    const double low = sample[sample.size() / 10];
    const double high = sample[sample.size() - 1 - sample.size() / 10];
    extent.low[k] = std::max(extent.low[k], low - (high - low) / 2);
    extent.high[k] = std::min(extent.high[k], high + (high - low) / 2);
  }
  return extent;
}

}  // namespace

void CellGrid::lay_out(const Atoms& atoms, const Extent& extent, double cutoff) {
  // The search keeps two planes in cache, so a slab or a flat system is cut across a long side.
  const bool is_flat = atoms.dimension == 2 ||
                       extent.high[1] - extent.low[1] > 1.5 * (extent.high[2] - extent.low[2]);
  const auto coordinates =
      is_flat ? std::array<std::size_t, 3>{0, 2, 1} : std::array<std::size_t, 3>{0, 1, 2};
  // Memory must follow the number of atoms, not the volume.
  const double most_cells = std::min(8.0 * static_cast<double>(atoms.owned) + 4096, 2e8);
  const auto fits = [&](const Extent& covered, double width) {
    double total = 1;
    for (std::size_t k = 0; k < 3; ++k) {
      const std::size_t c = coordinates[k];
      const double length = covered.high[c] - covered.low[c];
      double cells_per_length = (k == 0 ? kSlicesPerCutoff : 1) / width;
      double cells = std::floor(length * cells_per_length) + 1;
      // Cells that end with the atoms keep the ghosts outside, where they have less to search.
      if (cells > 1 && cells - 1 > kLeastSqueeze * length * cells_per_length) {
        cells_per_length = --cells / length;
      }
      total *= cells;
      if (!(total <= most_cells)) return false;
      axes_[k] = {c, covered.low[c], cells_per_length, static_cast<int>(cells)};
    }
    return true;
  };
  if (fits(extent, cutoff)) return;
  const Extent bulk = without_strays(atoms, extent);
  for (double width = cutoff; !fits(bulk, width);) width *= 1.25;
}

void CellGrid::sort(const Atoms& atoms, double cutoff, const std::vector<bool>& idle_types) {
  if (idle_types.empty() && !atoms.only_with_value) return sort_all(atoms, cutoff);

  // The chosen atoms are mixed in among the rest, so a branch for each would be mispredicted.
  std::vector<Index> is_active(idle_types.size());
  std::transform(idle_types.begin(), idle_types.end(), is_active.begin(), std::logical_not());
  chosen_.resize(atoms.all + 1);
  const auto choose = [chosen = chosen_.data(), type = is_active.empty() ? nullptr : atoms.type,
                       value = atoms.only_with_value ? atoms.value : nullptr, images = atoms.images,
                       &is_active](std::size_t begin, std::size_t end, std::size_t count) {
    for (std::size_t i = begin; i < end; ++i) {
      chosen[count] = static_cast<Index>(i);
      const Index has_value = value != nullptr ? static_cast<Index>(value[i] != 0) : 1;
      const Index is_needed = images.is_needless(i) ? 0 : 1;
      count += has_value & is_needed & (type != nullptr ? is_active[type[i]] : 1);
    }
    return count;
  };
  Atoms some;
  some.dimension = atoms.dimension;
  some.owned = choose(0, atoms.owned, 0);
  some.all = choose(atoms.owned, atoms.all, some.owned);
  chosen_positions_.resize(3 * some.all + 1);
  for (std::size_t k = 0; k < some.all; ++k) {
    set_at(chosen_positions_.data(), k, quad_at(atoms.position, chosen_[k]));
  }
  some.position = chosen_positions_.data();
  sort_all(some, cutoff);
  for (Index& atom : order_) atom = chosen_[atom];
}

void CellGrid::sort_all(const Atoms& atoms, double cutoff) {
  Extent extent = extent_of(atoms.position, atoms.owned);
  for (std::size_t k = 0; k < 3; ++k) {
    if (!extent.is_finite || !std::isfinite(extent.high[k] - extent.low[k])) {
      throw std::runtime_error("an atom's position is not a finite number");
    }
  }
  // With this margin, rounding cannot put two neighbours further than one cell apart.
  const double reach = cutoff * (1 + 1e-6);
  lay_out(atoms, extent, reach);
  for (std::size_t k = 0; k < 3; ++k) {
    extent.low[k] -= reach;
    extent.high[k] += reach;
  }

  const Index left_out = ghost_cell(planes().cells + 1, 0);
  keys_.resize(atoms.all + PairQueue::kPadding);
  HWY_DYNAMIC_DISPATCH(compute_keys)(atoms, *this, extent, left_out, keys_.data());

  for (std::size_t i = atoms.owned; atoms.images && i < atoms.all; ++i)
    keys_[i] = atoms.images.is_needless(i) ? left_out : keys_[i];

  // A counting sort. Placing the atoms advances each entry from its cell's start to the next's.
  starts_.assign(left_out + 3, 0);
  for (std::size_t i = 0; i < atoms.all; ++i) ++starts_[keys_[i] + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  order_.resize(atoms.all);
  for (std::size_t i = 0; i < atoms.all; ++i) {
    order_[starts_[keys_[i] + 1]++] = static_cast<Index>(i);
  }
}

}  // namespace shf
#endif
