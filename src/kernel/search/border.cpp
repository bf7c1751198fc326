#include "kernel/search/border.h"

#include <algorithm>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/border.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// The lists must have room for all the atoms, and a vector more.
void scan_border(const double* position, Range atoms, Extent core, std::size_t first_axis,
                 Border& border) {
  const DoubleTag d;
  const IndexTag u;
  std::array<Index*, 6> ends{};
  for (std::size_t face = 0; face < ends.size(); ++face)
    ends[face] = border[face].room.data() + border[face].count;

  Index i = atoms.begin;
  for (; i + Lanes(u) <= atoms.end; i += Lanes(u)) {
    std::array<Real, 3> p;
    std::array<Real, 3> next;
    LoadInterleaved3(d, position + 3 * std::size_t{i}, p[0], p[1], p[2]);
    LoadInterleaved3(d, position + 3 * (i + kLanes), next[0], next[1], next[2]);
    const auto indices = Add(Iota(u, 0), Set(u, i));
    const auto append = [&](Index*& end, auto of_p, auto of_next) HWY_ATTR {
      const std::uint64_t bits = bits_of(d, of_p) | bits_of(d, of_next) << kLanes;
      end +=
          store_chosen(indices, LoadMaskBits(u, reinterpret_cast<const std::uint8_t*>(&bits)), end);
    };
    HWY_UNROLL(3)
    for (std::size_t k = 0; k < 3; ++k) {
      if (k < first_axis) continue;
      const Real low = Set(d, core.low[k]);
      const Real high = Set(d, core.high[k]);
      append(ends[2 * k], Le(p[k], low), Le(next[k], low));
      append(ends[2 * k + 1], Ge(p[k], high), Ge(next[k], high));
    }
  }
  for (; i < atoms.end; ++i) {
    for (std::size_t k = first_axis; k < 3; ++k) {
      const double x = position[3 * std::size_t{i} + k];
      if (x <= core.low[k]) *ends[2 * k]++ = i;
      if (x >= core.high[k]) *ends[2 * k + 1]++ = i;
    }
  }
  for (std::size_t face = 0; face < ends.size(); ++face)
    border[face].count = ends[face] - border[face].room.data();
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(scan_border);

// In pieces, so that a list needs little more room than it fills.
void add_to_border(const double* position, Range atoms, const Extent& core, std::size_t first_axis,
                   Border& border) {
  constexpr Index kPiece = 1024;
  for (Index first = atoms.begin; first < atoms.end; first += kPiece) {
    for (AtomList& list : border)
      list.room.resize(std::max(list.room.size(), list.count + kPiece + PairQueue::kPadding));
    HWY_DYNAMIC_DISPATCH(scan_border)
    (position, {first, std::min(first + kPiece, atoms.end)}, core, first_axis, border);
  }
}

}  // namespace shf
#endif
