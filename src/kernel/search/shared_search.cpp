#include "kernel/search/shared_search.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace shf {

SharedSearch::Ticket SharedSearch::join() {
  users_.emplace_back().first_of_group = users_.size() - 1;
  return users_.size() - 1;
}

void SharedSearch::forget_groups() {
  for (User& user : users_) user.range = {};
  form_groups();
}

bool SharedSearch::may_share(const User& one, const User& other) {
  constexpr double kLargestRatio = 1.5;  // of cutoffs, which makes 3.4 times as many pairs
  const double shorter = std::min(one.range.cutoff(), other.range.cutoff());
  const double longer = std::max(one.range.cutoff(), other.range.cutoff());
  return !one.only_with_value && !other.only_with_value && shorter > 0 &&
         longer <= kLargestRatio * shorter && one.range.idle_types() == other.range.idle_types() &&
         one.range.cutoffs().size() == other.range.cutoffs().size();
}

void SharedSearch::form_groups() {
  for (Ticket ticket = 0; ticket < users_.size(); ++ticket) {
    User& user = users_[ticket];
    user.has_recording_to_play = user.has_followers = false;
    user.first_of_group = ticket;
    user.group_range = user.range;
    for (Ticket earlier = 0; earlier < ticket; ++earlier) {
      User& first = users_[earlier];
      if (first.first_of_group != earlier || !may_share(first, user)) continue;
      user.first_of_group = earlier;
      first.has_followers = true;
      first.group_range = first.group_range.joined_with(user.range);
      break;
    }
  }
}

void SharedSearch::run(Ticket ticket, const Atoms& atoms, const SearchRange& range,
                       PairVisitor& visitor, double approach_per_step) {
  User& user = users_[ticket];
  if (range.cutoffs() != user.range.cutoffs() || atoms.only_with_value != user.only_with_value) {
    user.range = range;
    user.only_with_value = atoms.only_with_value;
    form_groups();
  }
  user.takes_own_images = static_cast<bool>(atoms.images);
  User& first = users_[user.first_of_group];
  if (std::exchange(user.has_recording_to_play, false) &&
      (user.takes_own_images || !first.has_recorded_own_images)) {
    return first.recording.play(atoms, visitor);
  }
  ++searches_;
  if (!user.has_followers) return user.search.run(atoms, range, approach_per_step, visitor);

  Atoms for_all = atoms;
  for (const User& other : users_) {
    if (other.first_of_group == ticket && !other.takes_own_images) for_all.images = {};
  }
  user.has_recorded_own_images = static_cast<bool>(for_all.images);
  user.recording.begin(visitor);
  user.search.run(for_all, user.group_range, approach_per_step, user.recording);
  for (Ticket later = ticket + 1; later < users_.size(); ++later) {
    users_[later].has_recording_to_play |= users_[later].first_of_group == ticket;
  }
}

std::size_t SharedSearch::bytes(Ticket ticket) const {
  return users_[ticket].search.bytes() + users_[ticket].recording.bytes();
}

}  // namespace shf
