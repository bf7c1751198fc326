// A neighbor list, made from the pairs of a search: for each owned atom, a row of other atoms.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "kernel/search/pair_search.h"

namespace shf {

enum class ListKind : std::uint8_t {
  kFull,           // each pair is in the rows of both its atoms
  kHalfNewtonOff,  // in one row on this rank; a ghost's owner lists the pair too
  kHalfNewtonOn,   // in one row among all ranks
};

class NeighborRows : private PairVisitor {
 public:
  static constexpr int kLeftOut = -1;
  // Given a pair's other atom and its owned one, gives high bits to set in its entry, or kLeftOut.
  using Marker = std::function<int(Index, Index)>;

  // The visitor that takes in the pairs of a search. `range` must have cutoffs for each pair of
  // types. `marker` may be unset. All three must last until `finish`.
  PairVisitor& begin(ListKind kind, const Atoms& atoms, const SearchRange& range,
                     const Marker& marker);
  void finish();

  // For each owned atom, until the next `begin`. The caller may edit the rows.
  int* lengths() { return lengths_.data(); }
  int** rows() { return rows_.data(); }

  [[nodiscard]] std::size_t bytes() const;

 private:
  struct Entry {
    Index row;
    int other;
  };

  void visit(const Slots& slots, PairQueue& pairs) override;
  std::size_t take_close_pairs(const Slots& slots, const PairQueue& pairs, Entry* entries) const;
  std::size_t keep_our_half(Entry* entries, std::size_t count) const;
  std::size_t mark(Entry* entries, std::size_t count, bool is_mutual) const;

  ListKind kind_ = ListKind::kFull;
  const Atoms* atoms_ = nullptr;
  const Marker* marker_ = nullptr;
  std::size_t types_ = 0;
  std::vector<double> cutoff_squares_;  // a row and a column for each type

  std::vector<Entry> entries_;  // in the order found; it never shrinks
  std::size_t count_ = 0;
  std::vector<int> lengths_;
  std::vector<int*> rows_;
  std::vector<int> storage_;
};

}  // namespace shf
