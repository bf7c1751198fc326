#include "step/monitor.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace shf {

namespace {

// By how much the two measures differ, in units of what counts as a change. The means of a small
// system are noisy.
double change_between(const Measures& before, const Measures& now, double atoms) {
  const double noise = std::log(1 + 3 / std::sqrt(std::max(atoms, 1.0)));
  const auto change = [](double a, double b) { return a == b ? 0 : std::abs(std::log(a / b)); };
  return std::max({(change(before.friction, now.friction) - noise) / 0.1,
                   (change(before.stiffness, now.stiffness) - 2 * noise) / 0.22,
                   (change(before.bonded, now.bonded) - 2 * noise) / 0.1, 0.0});
}

}  // namespace

bool Monitor::count_step() {
  state_.age = std::min(state_.age + 1, kLater);
  ++state_.steps_since_census;
  return --state_.steps_to_census <= 0;
}

void Monitor::look_soon() {
  state_.steps_to_census = std::min(state_.steps_to_census, kSoon);
}

void Monitor::look_at_once() {
  state_.steps_to_census = state_.close_interval = 1;
}

bool Monitor::has_enough_atoms() const {
  for (int row = 0; row <= census_.rows(); ++row) {
    if (census_.count(row) > 0 && !census_.is_steady(row)) return false;
  }
  return true;
}

void Monitor::note(const Census& census, double h, double stiffest_bond) {
  const bool is_comparable = !knows_nothing() && census.types() == census_.types();
  if (is_comparable) {
    census_.scale(h / state_.h);
    state_.stiffest_bond *= h * h / (state_.h * state_.h);
  }
  const Measures now = census.mean(0);
  const Measures before = census_.mean(0);
  const double change = is_comparable ? change_between(before, now, census.count()) : INFINITY;
  const bool is_upset = change > 1 && is_settled();
  if (is_upset) state_.age = 0;
  if (is_settled() && !is_upset) {
    census_.absorb(census);
  } else {
    census_ = census;
    const bool is_cooling = now.force < 0.93 * before.force;
    state_.is_settled = change <= 1 && !is_cooling && !is_looking_closely() ? 1 : 0;
  }
  // One census may catch a bond at an odd moment.
  const double earlier = std::max(state_.stiffest_bond, stiffest_bond / 2);
  state_.stiffest_bond =
      is_settled() ? std::pow(earlier, 0.75) * std::pow(stiffest_bond, 0.25) : stiffest_bond;
  state_.types = census.types();
  state_.h = h;

  // A system that keeps changing is looked at before it has changed much more.
  const double steps = std::exchange(state_.steps_since_census, 0);
  const double interval = change > 0 ? steps * 0.4 / change : INFINITY;
  const bool is_known = is_settled() && has_enough_atoms();
  state_.steps_to_census =
      is_known
          ? static_cast<int>(std::clamp<double>(interval, kSoon, is_young() ? 2 * kSoon : kLater))
          : kSoon;
  state_.close_interval = 2 * state_.close_interval < kSoon ? 2 * state_.close_interval : 0;
  if (is_looking_closely()) state_.steps_to_census = state_.close_interval;
}

void Monitor::write(RecordWriter& record) const {
  record.put(state_);
  for (const double number : census_.numbers()) record.put(number);
}

void Monitor::read(RecordReader& record) {
  constexpr std::int32_t kMostTypes = 1 << 20;
  state_ = record.get<State>();
  if (state_.types < 0 || state_.types > kMostTypes) RecordReader::damaged();
  census_ = Census(state_.types);
  for (double& number : census_.numbers()) number = record.get<double>();
}

}  // namespace shf
