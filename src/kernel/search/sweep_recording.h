// A recording of one sweep of the pair search: which atoms entered which slots, the pairs of slots,
// and when the atoms left. Playing it back works on as few atoms at a time as the search did.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <vector>

#include "kernel/search/slots.h"

namespace shf {

// The pairs are kept in chunks, with whatever else the owner wants to keep of them.
template <class Chunk>
class SweepRecording {
 public:
  void clear() {
    events_.clear();
    entered_atoms_.clear();
    count_ = 0;
  }

  // See PairVisitor for these two.
  void enter(const Slots& slots, Range range) {
    events_.push_back({count_, range, true});
    entered_atoms_.insert(entered_atoms_.end(), slots.atom.begin() + range.begin,
                          slots.atom.begin() + range.end);
    slots_.resize(slots.atom.size());
  }
  void leave(Range range) { events_.push_back({count_, range, false}); }

  // The chunk that `commit` will add to the recording, for the caller to fill.
  Chunk& next() {
    if (count_ == chunks_.size()) chunks_.emplace_back();
    return chunks_[count_];
  }
  void commit() { ++count_; }

  // Calls enter(range), visit(chunk, the next chunk) and leave(range) in the order recorded. The
  // last chunk is its own next. This keeps `slots().atom` current; packing is up to `enter`.
  template <class Enter, class Visit, class Leave>
  void play(Enter enter, Visit visit, Leave leave) {
    const Index* atoms = entered_atoms_.data();
    std::size_t n = 0;
    for (const auto [chunks_before, range, is_entry] : events_) {
      for (; n < chunks_before; ++n) visit(chunks_[n], chunks_[std::min(n + 1, count_ - 1)]);
      if (!is_entry) {
        leave(range);
        continue;
      }
      std::copy_n(atoms, range.size(), slots_.atom.data() + range.begin);
      atoms += range.size();
      enter(range);
    }
  }
  Slots& slots() { return slots_; }

  [[nodiscard]] std::size_t bytes() const {
    std::size_t bytes = entered_atoms_.capacity() * sizeof(Index) + slots_.bytes();
    for (const Chunk& chunk : chunks_) bytes += chunk.bytes();
    return bytes;
  }

 private:
  struct Event {
    std::size_t chunks_before;
    Range slots;
    bool is_entry;
  };

  std::vector<Event> events_;
  std::vector<Index> entered_atoms_;  // of all entries in turn
  std::deque<Chunk> chunks_;          // which never shrinks, and grows without copying
  std::size_t count_ = 0;
  Slots slots_;
};

}  // namespace shf
