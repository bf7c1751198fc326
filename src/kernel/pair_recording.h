// The pairs of one search, kept for further passes.
#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "kernel/pair_search.h"

namespace shf {

class PairRecording : public PairVisitor {
 public:
  // Starts anew. As a visitor, this then passes all that it sees on to `viewer`.
  void begin(PairVisitor& viewer);
  void enter(const Slots& slots, Range range) override;
  void visit(const Slots& slots, PairQueue& pairs) override;
  void leave(const Slots& slots, Range range) override;

  // Shows the visitor the same again, with the atoms as they are now.
  void play(const Atoms& atoms, PairVisitor& visitor);

  [[nodiscard]] std::size_t bytes() const;

 private:
  struct Event {
    std::size_t queues_before;
    Range slots;
    bool is_entry;
  };

  PairVisitor* viewer_ = nullptr;
  std::vector<Event> events_;
  std::vector<Index> entrants_;   // the atoms of all entries in turn
  std::deque<PairQueue> queues_;  // which never shrinks
  std::size_t count_ = 0;
  Slots slots_;
};

}  // namespace shf
