// The pairs of one search, kept for further visitors.
#pragma once

#include <cstddef>

#include "kernel/search/pair_search.h"
#include "kernel/search/sweep_recording.h"

namespace shf {

class PairRecording : public PairVisitor {
 public:
  // Starts anew. As a visitor, this then passes all that it sees on to `first_visitor`.
  void begin(PairVisitor& first_visitor) {
    first_visitor_ = &first_visitor;
    sweep_.clear();
  }
  void enter(const Slots& slots, Range range) override {
    sweep_.enter(slots, range);
    first_visitor_->enter(slots, range);
  }
  void visit(const Slots& slots, PairQueue& pairs) override {
    sweep_.next().assign(pairs);
    sweep_.commit();
    first_visitor_->visit(slots, pairs);
  }
  void leave(const Slots& slots, Range range) override {
    sweep_.leave(range);
    first_visitor_->leave(slots, range);
  }

  // Shows the visitor the same pairs again, with the atoms as they are now.
  void play(const Atoms& atoms, PairVisitor& visitor) {
    Slots& slots = sweep_.slots();
    sweep_.play(
        [&](Range range) {
          slots.load(atoms, range);
          visitor.enter(slots, range);
        },
        [&](PairQueue& pairs, const PairQueue& /*next*/) { visitor.visit(slots, pairs); },
        [&](Range range) { visitor.leave(slots, range); });
  }

  [[nodiscard]] std::size_t bytes() const { return sweep_.bytes(); }

 private:
  PairVisitor* first_visitor_ = nullptr;
  SweepRecording<PairQueue> sweep_;
};

}  // namespace shf
