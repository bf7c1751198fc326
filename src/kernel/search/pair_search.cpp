#include "kernel/search/pair_search.h"

#include <algorithm>
#include <array>
#include <cstdint>

#define HWY_WANT_AVX3_DL  // see simd.h
#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/pair_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/search/float_positions-inl.h"
#include "kernel/search/prefetcher.h"
#include "kernel/search/scan-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// A row of owned atoms, cut into slices; or a column of ghosts, cut into rows.
struct Row {
  const Index* starts = nullptr;
  Index to_slot = 0;

  [[nodiscard]] Range slots_in(Range cells) const {
    return {starts[cells.begin] + to_slot, starts[cells.end] + to_slot};
  }
};

// The cluster that begins at slot `first`, of those that `slots` is cut into.
HWY_INLINE Range cluster_at(Index first, Range slots) {
  return {first, std::min(first + kClusterSize, slots.end)};
}

class Sweep {
 public:
  Sweep(PairSearch::Workspace& work, const Atoms& atoms, const SearchRange& range,
        PairVisitor& visitor)
      : work_(work),
        grid_(work.grid),
        atoms_(atoms),
        visitor_(visitor),
        limit_reductions_(range.limit_reductions()),
        frame_(grid_, range.cutoff()),
        slices_(grid_.slices().cells),
        rows_(grid_.rows().cells),
        planes_(grid_.planes().cells),
        hits_(work, visitor, make_room()) {
    constexpr std::size_t kFitInCache = 4000;
    if (atoms.owned <= kFitInCache) return;
    entering_.add(AtomArray::of(atoms.position, 3));
    entering_.add(AtomArray::of(atoms.velocity, 3));
    const PairVisitor::Arrays arrays = visitor.arrays();
    for (const AtomArray& array : arrays.entering) entering_.add(array);
    for (const AtomArray& array : arrays.leaving) leaving_.add(array);
  }

  void run() {
    load_ghosts(-1);
    load_ghosts(0);
    load(grid_.owned_in(0), slots_of(0));
    for (int plane = 0; plane < planes_; ++plane) {
      if (plane + 1 < planes_) load(grid_.owned_in(plane + 1), slots_of(plane + 1));
      leaving_.start(grid_.order().data(), grid_.owned_in(plane));
      if (plane + 2 < planes_) entering_.start(grid_.order().data(), grid_.owned_in(plane + 2));
      hits_.expect(PairKind::kOwned);
      for (int row = 0; row < rows_; ++row) pair_row(plane, row);
      load_ghosts(plane + 1);
      hits_.expect(PairKind::kGhostIAtoms);
      pair_ghosts(plane);
      hits_.expect(PairKind::kGhostJAtoms);
      pair_row_ends(plane);
      hits_.flush();
      visitor_.leave(work_.slots, slots_of(plane));
      leave_ghosts(plane - 1);
    }
    leave_ghosts(planes_ - 1);
    leave_ghosts(planes_);
  }

 private:
  // Returns the most atoms that a cluster can be tested against.
  Index make_room() {
    for (int plane = -1; plane <= planes_; ++plane) {
      ghost_room_ = std::max(ghost_room_, grid_.ghosts_in(plane).size() + kWindow);
    }
    Index longest_row = 0;
    for (int plane = 0; plane < planes_; ++plane) {
      plane_room_ = std::max(plane_room_, grid_.owned_in(plane).size() + kWindow);
      for (int row = 0; row < rows_; ++row) {
        const Index* starts = grid_.row_starts(plane, row);
        longest_row = std::max(longest_row, starts[slices_] - starts[0]);
      }
    }
    const std::size_t slots = 3 * ghost_room_ + 2 * plane_room_;
    work_.slots.resize(slots);
    work_.approximate.resize(slots);
    return std::max(5 * longest_row, 3 * ghost_room_);
  }

  [[nodiscard]] Range slots_of(int plane) const {
    const Index begin = 3 * ghost_room_ + plane % 2 * plane_room_;
    return {begin, begin + grid_.owned_in(plane).size()};
  }

  [[nodiscard]] Row row_at(int plane, int row) const {
    return {grid_.row_starts(plane, row), slots_of(plane).begin - grid_.owned_in(plane).begin};
  }

  void load(Range sorted, Range slots) {
    std::copy_n(grid_.order().data() + sorted.begin, sorted.size(), &work_.slots.atom[slots.begin]);
    work_.slots.load(atoms_, slots);
    convert_to_floats(frame_, work_.slots.packed.data(), slots, work_.approximate);
    for (Index slot = slots.begin; !limit_reductions_.empty() && slot < slots.end; ++slot) {
      const float reduction = limit_reductions_[atoms_.type[work_.slots.atom[slot]]];
      work_.approximate.half_square[slot] += reduction;
      work_.approximate.allowance[slot] -= reduction;
    }
    visitor_.enter(work_.slots, slots);
  }

  [[nodiscard]] Range ghost_slots_of(int plane) const {
    const Index begin = (plane + 1) % 3 * ghost_room_;
    return {begin, begin + grid_.ghosts_in(plane).size()};
  }

  void leave_ghosts(int plane) {
    if (atoms_.images) visitor_.leave(work_.slots, ghost_slots_of(plane));
  }

  void load_ghosts(int plane) {
    const Range sorted = grid_.ghosts_in(plane);
    const Index place = (plane + 1) % 3;
    const Index to_slot = ghost_slots_of(plane).begin - sorted.begin;
    load(sorted, ghost_slots_of(plane));
    for (int end = 0; end < 2; ++end) {
      ghost_columns_[end][place] = {grid_.ghost_column_starts(plane, end), to_slot};
    }

    work_.ghosts[place].clear();
    for (int row = -1; row <= rows_; ++row) {
      const Range in_row = grid_.ghosts_in(plane, row);
      const Range ghosts{in_row.begin + to_slot, in_row.end + to_slot};
      const Range rows{static_cast<Index>(std::max(row - 1, 0)),
                       static_cast<Index>(std::min(row + 2, rows_))};
      for (Index first = ghosts.begin; first < ghosts.end; first += kClusterSize) {
        const Range cluster = cluster_at(first, ghosts);
        std::int32_t low = work_.approximate.slice[first];
        std::int32_t high = low;
        for (Index n = 1; n < kClusterSize; ++n) {  // ghosts are not quite in order
          const std::int32_t slice = work_.approximate.slice[std::min(first + n, cluster.end - 1)];
          low = std::min(low, slice);
          high = std::max(high, slice);
        }
        work_.ghosts[place].push_back({cluster, rows, reach_of(low, high)});
      }
    }
  }

  // The slices that atoms in slices `low` to `high` can reach.
  [[nodiscard]] Range reach_of(std::int32_t low, std::int32_t high) const {
    constexpr int kReach = CellGrid::kSlicesPerCutoff;
    return {static_cast<Index>(std::max(low - kReach, 0)),
            std::min<Index>(high + kReach + 1, slices_)};
  }

  // Each atom looks ahead in its own row, in the next row, and in three rows of the next plane.
  HWY_NOINLINE void pair_row(int plane, int row) {
    const Row own = row_at(plane, row);
    std::array<Row, 4> others;
    std::size_t count = 0;
    if (row + 1 < rows_) others[count++] = row_at(plane, row + 1);
    for (int r = std::max(row - 1, 0); r < std::min(row + 2, rows_) && plane + 1 < planes_; ++r) {
      others[count++] = row_at(plane + 1, r);
    }
    const Range all = own.slots_in({0, slices_});
    for (Index first = all.begin; first < all.end; first += kClusterSize) {
      const Range slots = cluster_at(first, all);
      const Range slices =
          reach_of(work_.approximate.slice[first], work_.approximate.slice[slots.end - 1]);
      const ICluster cluster(work_.approximate, slots);
      cluster.scan_ahead(own.slots_in(slices).end, hits_);
      for (std::size_t r = 0; r < count; ++r) cluster.scan(others[r].slots_in(slices), hits_);
      entering_.advance<kClusterSize>();
      leaving_.advance<kClusterSize>();
      hits_.keep_up();
    }
  }

  // The ghosts in or beside the plane look in its rows.
  HWY_NOINLINE void pair_ghosts(int plane) {
    const Index to_slot = row_at(plane, 0).to_slot;
    for (const auto& clusters : work_.ghosts) {
      for (const auto& [slots, rows, slices] : clusters) {
        const ICluster cluster(work_.approximate, slots);
        for (Index r = rows.begin; r < rows.end; ++r) {
          cluster.scan(Row{grid_.row_starts(plane, r), to_slot}.slots_in(slices), hits_);
        }
        hits_.keep_up();
      }
    }
  }

  // A ghost beyond the end of a row would find only a few atoms in each of nine rows. So here the
  // owned atoms search, in three columns of ghosts.
  HWY_NOINLINE void pair_row_ends(int plane) {
    const Index reach = std::min<Index>(CellGrid::kSlicesPerCutoff, slices_);
    const std::array ends = {Range{0, reach}, Range{slices_ - reach, slices_}};
    for (std::size_t end = 0; end < 2; ++end) {
      for (int r = 0; r < rows_; ++r) {
        const Range rows{static_cast<Index>(r), static_cast<Index>(r + 3)};
        const Range all = row_at(plane, r).slots_in(ends[end]);
        for (Index first = all.begin; first < all.end; first += kClusterSize) {
          const ICluster cluster(work_.approximate, cluster_at(first, all));
          for (const Row& column : ghost_columns_[end]) cluster.scan(column.slots_in(rows), hits_);
          hits_.keep_up();
        }
      }
    }
  }

  PairSearch::Workspace& work_;
  const CellGrid& grid_;
  const Atoms& atoms_;
  PairVisitor& visitor_;
  const std::vector<float>& limit_reductions_;
  Frame frame_;
  Index slices_;
  int rows_;
  int planes_;
  Index ghost_room_ = 0;
  Index plane_room_ = 0;
  HitQueue hits_;
  Prefetcher entering_;                              // the plane after next
  Prefetcher leaving_;                               // this plane
  std::array<std::array<Row, 3>, 2> ghost_columns_;  // at each end, of the three planes in slots
};

void sweep(PairSearch::Workspace& work, const Atoms& atoms, const SearchRange& range,
           PairVisitor& visitor) {
  Sweep(work, atoms, range, visitor).run();
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(sweep);

void PairSearch::run(const Atoms& atoms, const SearchRange& range, PairVisitor& visitor) {
  if (atoms.owned == 0 || range.cutoff() <= 0) return;
  work_.grid.sort(atoms, range.cutoff(), range.idle_types());
  HWY_DYNAMIC_DISPATCH(sweep)(work_, atoms, range, visitor);
}

std::size_t PairSearch::bytes() const {
  return work_.grid.bytes() + work_.slots.bytes() + work_.approximate.bytes() +
         3 * work_.hits.capacity() * sizeof(Index);
}

}  // namespace shf
#endif
