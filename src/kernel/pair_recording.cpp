#include "kernel/pair_recording.h"

#include <algorithm>

namespace shf {

void PairRecording::begin(PairVisitor& viewer) {
  viewer_ = &viewer;
  events_.clear();
  entrants_.clear();
  count_ = 0;
}

void PairRecording::enter(const Slots& slots, Range range) {
  events_.push_back({count_, range, true});
  entrants_.insert(entrants_.end(), slots.atom.begin() + range.begin,
                   slots.atom.begin() + range.end);
  slots_.resize(slots.atom.size());
  viewer_->enter(slots, range);
}

void PairRecording::visit(const Slots& slots, PairQueue& pairs) {
  if (count_ == queues_.size()) queues_.emplace_back();
  queues_[count_++].assign(pairs);
  viewer_->visit(slots, pairs);
}

void PairRecording::leave(const Slots& slots, Range range) {
  events_.push_back({count_, range, false});
  viewer_->leave(slots, range);
}

void PairRecording::play(const Atoms& atoms, PairVisitor& visitor) {
  const Index* entrant = entrants_.data();
  std::size_t queue = 0;
  for (const auto [queues_before, range, is_entry] : events_) {
    while (queue < queues_before) visitor.visit(slots_, queues_[queue++]);
    if (!is_entry) {
      visitor.leave(slots_, range);
      continue;
    }
    std::copy_n(entrant, range.size(), slots_.atom.data() + range.begin);
    entrant += range.size();
    slots_.load(atoms, range);
    visitor.enter(slots_, range);
  }
}

std::size_t PairRecording::bytes() const {
  std::size_t indices = entrants_.capacity();
  for (const PairQueue& queue : queues_) indices += 2 * queue.first.capacity();
  return indices * sizeof(Index) + slots_.bytes();
}

}  // namespace shf
