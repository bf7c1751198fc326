#include "step/monitor.h"

#include <algorithm>
#include <cmath>

namespace shf {

namespace {

// Explicit drag that heats by this much is near to being unstable, whatever else cools.
constexpr double kUrgentHeating = 0.06;

bool differs(double now, double before, double factor) {
  return now > factor * before || before > factor * now;
}

}  // namespace

bool Monitor::count_step() {
  state_.age = std::min(state_.age + 1, kLater);
  return --state_.steps_to_census <= 0;
}

void Monitor::look_soon() {
  state_.steps_to_census = std::min(state_.steps_to_census, kSoon);
}

bool Monitor::has_enough_atoms() const {
  for (int type = 0; type <= census_.types(); ++type) {
    if (census_.count(type) > 0 && !census_.is_steady(type)) return false;
  }
  return true;
}

void Monitor::note(const Census& census, double stiffest, int substeps) {
  const Measures now = census.mean(0);
  const Measures before = census_.mean(0);
  const bool is_comparable = census.types() == census_.types() && census_.count() > 0;
  // The means of a small system are noisy.
  const double noise = 1 + 3 / std::sqrt(std::max(census.count(), 1.0));
  const bool has_changed = !is_comparable || differs(now.friction, before.friction, 1.1 * noise) ||
                           differs(now.stiffness, before.stiffness, 1.25 * noise * noise);
  if (has_changed && is_settled()) state_.age = 0;
  const bool keeps_earlier = is_settled() && !has_changed;
  state_.is_settled = keeps_earlier || (!has_changed && now.force >= 0.93 * before.force) ? 1 : 0;
  if (keeps_earlier) {
    census_.absorb(census);
  } else {
    census_ = census;
  }
  // One census may catch a bond at an odd moment.
  state_.stiffest =
      is_comparable ? std::sqrt(std::max(state_.stiffest, stiffest / 4) * stiffest) : stiffest;
  state_.types = census.types();
  parts_ = parts_of(census_, substeps);

  const bool is_known = census.count() == 0 || (is_settled() && has_enough_atoms());
  state_.steps_to_census = is_known ? std::max(kLater - state_.age % kLater, kSoon) : kSoon;
}

bool Monitor::warrants_warning(double error) const {
  return is_settled() && error > (state_.age < kLater ? 2 : 1) * kWarningLevel;
}

void Monitor::choose_at_start(const std::vector<Part>& parts, double stiffest, Freedom freedom,
                              SchemeOptions& scheme) {
  scheme.substeps =
      freedom.has_substeps ? std::max(scheme.substeps, substeps_needed(parts, stiffest)) : 1;
  scheme.implicit_drag = freedom.has_implicit_drag &&
                         (scheme.implicit_drag || largest_heating(parts) > kUrgentHeating);
}

// Each choice is given up at a lower level than it was taken at, so that noise cannot make it flap.
void Monitor::choose(Freedom freedom, SchemeOptions& scheme) const {
  choose_at_start(parts_, state_.stiffest, freedom, scheme);
  if (!is_settled()) return;
  const bool may_relax = has_enough_atoms();
  if (may_relax)
    scheme.substeps = std::min(scheme.substeps, substeps_needed(parts_, state_.stiffest, 1.3));

  SchemeOptions trial = scheme;
  trial.implicit_drag = false;
  const double explicit_error = largest_error(trial, parts_);
  trial.implicit_drag = true;
  const double implicit_error = largest_error(trial, parts_);
  if (explicit_error > 0.02 && implicit_error < 0.75 * explicit_error) {
    scheme.implicit_drag = freedom.has_implicit_drag;
  } else if (may_relax && largest_heating(parts_) < 0.8 * kUrgentHeating &&
             (explicit_error < 0.015 || explicit_error <= implicit_error)) {
    scheme.implicit_drag = false;
  }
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
