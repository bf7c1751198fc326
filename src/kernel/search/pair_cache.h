// Avoids most searches where atoms move little from one step to the next.
//
// A search that reaches a buffer further than the cutoff holds until an atom has moved half of that
// buffer. Its pairs are kept in two parts: those that were within the cutoff are all passed on
// again, and those in the buffer only once they come within it.
#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "kernel/search/pair_recording.h"
#include "kernel/search/pair_search.h"

namespace shf {

class PairCache {
 public:
  // As PairSearch::run. `approach_per_step` estimates how much nearer two atoms come from one call
  // to the next, and decides whether keeping pairs pays. The positions alone decide whether kept
  // pairs are still valid, so the estimate may be wrong, and atoms may be reordered or replaced.
  void run(const Atoms& atoms, const SearchRange& range, double approach_per_step,
           PairVisitor& visitor);

  [[nodiscard]] std::size_t bytes() const;

 private:
  [[nodiscard]] bool holds_for(const Atoms& atoms, double cutoff) const;
  void record(const Atoms& atoms, double cutoff, double buffer, PairVisitor& visitor);
  void play(const Atoms& atoms, double cutoff, PairVisitor& visitor);

  PairSearch search_;
  PairQueue near_;
  PairQueue far_;

  // Of the last search.
  PairRecording inner_;
  std::deque<PairQueue> outer_;  // the rest of each queue of `inner_`
  std::vector<double> positions_;
  std::size_t owned_ = 0;
  double reach_ = 0;
};

}  // namespace shf
