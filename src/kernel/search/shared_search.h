// One pair search for any number of users: the terms of pair styles, or neighbor lists.
//
// In each round, the users ask for their pairs in turn, and the atoms stay where they are. Users
// that act on the same atoms at similar cutoffs form a group. The first of a group searches for all
// of them and records the pairs, and the others play the recording. A user far from all others
// searches alone, since sifting another's pairs would cost it more.
#pragma once

#include <cstddef>
#include <deque>
#include <limits>

#include "kernel/search/pair_cache.h"
#include "kernel/search/pair_recording.h"

namespace shf {

class SharedSearch {
 public:
  using Ticket = std::size_t;

  // Users must join in the order of their turns.
  Ticket join();
  // Call it if a round may have been left unfinished, or if a user may stop taking its turn.
  void forget_groups();

  // As PairCache::run, but the visitor may also get pairs that are beyond its range. The groups
  // follow from the ranges of the last round, so nothing is shared in the first.
  void run(Ticket ticket, const Atoms& atoms, const SearchRange& range, PairVisitor& visitor,
           double approach_per_step = std::numeric_limits<double>::infinity());

  // How many times `run` has not played another user's recording.
  [[nodiscard]] std::size_t searches() const { return searches_; }
  [[nodiscard]] std::size_t bytes(Ticket ticket) const;

 private:
  struct User {
    SearchRange range;  // as it last asked
    bool only_with_value = false;
    bool takes_own_images = false;
    Ticket first_of_group = 0;
    bool has_recording_to_play = false;

    // For the first of a group.
    bool has_followers = false;
    bool has_recorded_own_images = false;
    SearchRange group_range;
    PairCache search;
    PairRecording recording;
  };

  static bool may_share(const User& one, const User& other);
  void form_groups();

  std::deque<User> users_;
  std::size_t searches_ = 0;
};

}  // namespace shf
