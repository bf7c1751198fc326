#include "step/governor.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace shf {

namespace {

// A choice is given up at a greater strain than it is made at, so that noise cannot make it flap.
constexpr double kMostStrain = 0.98;
constexpr double kLeastSaving = 0.955;
constexpr double kMostStrainOfHotStart = 5;

constexpr double kSurprisingStrain = 3;
constexpr double kStepsToForget = 2000;  // the first surprise, by a factor of e in the step

// Until the atoms have shown how stiff the forces are, if those are soft or may be hard.
constexpr double kFirstSoftTravel = 0.085;
constexpr double kFirstHardTravel = 0.01;
constexpr double kGrowth = 1.5;  // from one census to the next

}  // namespace

Findings Governor::findings(Doubt doubt) const {
  Findings found;
  found.h = monitor_.knows_nothing() ? choice.h : monitor_.h();
  // More friction may be better, where it offsets the cooling by stiff forces.
  found.parts = parts_of(monitor_.census(), Doubt::kInFavour);
  if (doubt == Doubt::kAgainst) {
    const std::vector<Part> worse = parts_of(monitor_.census(), doubt);
    found.parts.insert(found.parts.end(), worse.begin(), worse.end());
  }
  found.mean = monitor_.census().mean(0);
  found.stiffest_bond = monitor_.stiffest_bond() * (doubt == Doubt::kInFavour ? 0.85 : 1);
  found.rates = state_.rates;
  found.exchanges = state_.atom_time > 0 ? found.h * state_.exchanges / state_.atom_time : 0;
  found.heat_factors = {state_.heat[0].factor(), state_.heat[1].factor()};
  found.longest = state_.longest;
  return found;
}

Chooser Governor::chooser(const Circumstances& circumstances, Doubt doubt) const {
  return {circumstances, findings(doubt)};
}

void Governor::choose(const Circumstances& circumstances, Findings findings) {
  choice = grounds_.emplace(circumstances, std::move(findings)).cheapest();
}

// Nothing has moved yet, so the census has no stiffness. What was known before still counts.
void Governor::note_start(const Survey& survey, const Circumstances& circumstances) {
  const bool is_new = monitor_.knows_nothing();
  const double factor = is_new ? 1 : monitor_.h() / survey.h;
  Findings found = findings(Doubt::kInFavour);
  if (is_new) found.h = survey.h;
  for (Part part : parts_once_settled(survey.census)) {
    part.measures = part.measures.scaled(factor);
    found.parts.push_back(part);
    if (!is_new || !circumstances.may_divide) continue;
    const double travel = circumstances.has_only_soft_forces ? kFirstSoftTravel : kFirstHardTravel;
    found.longest = std::min(found.longest, found.h * travel / part.measures.travel);
    found.cause_of_longest = Cause::kUnknownSystem;
  }
  // Bonds that are about to relax may be stiffer than they will be.
  found.stiffest_bond = std::max(found.stiffest_bond, 0.6 * factor * factor * survey.stiffest_bond);
  found.rates = state_.rates = survey.rates;
  if (is_new || !circumstances.has_only_soft_forces) monitor_.look_at_once();
  monitor_.look_soon();
  if (grounds_.emplace(circumstances, found).judge(choice).strain <= kMostStrain && !is_new) return;
  choose(circumstances, std::move(found));
  monitor_.unsettle();
  state_.surprises = 0;
}

// The measures do not see every instability coming, and would lead back to the same step. That is
// forgotten the more slowly, the more often it has happened. A violent start teaches nothing.
void Governor::learn_from_surprise() {
  constexpr double kMostSurprises = 10;
  constexpr double kTravelOfViolentStart = 0.002;
  if (monitor_.census().mean(0).travel * choice.h / monitor_.h() < kTravelOfViolentStart) return;
  if (choice.h > state_.shortened_to)
    state_.surprises = std::min(state_.surprises + 1, kMostSurprises);
  state_.longest = state_.shortened_to = 0.75 * choice.h;
}

// At once, if the system has settled into a much softer state.
void Governor::forget_surprises(int steps) {
  state_.longest *=
      std::exp(steps / (kStepsToForget * std::pow(std::max(state_.surprises, 1.0), 2)));
  if (!monitor_.is_settled() || monitor_.is_young()) return;
  const double stiffness = monitor_.census().mean(0).stiffness / std::pow(monitor_.h(), 4);
  if (std::exchange(state_.settled_stiffness, stiffness) > 4 * stiffness) state_.longest = INFINITY;
}

void Governor::count_exchanges(const Survey& survey) {
  constexpr double kKept = 0.9;
  const double moves = survey.exchanges - state_.exchanges_counted;
  if (std::exchange(state_.exchanges_counted, survey.exchanges) < 0 || moves < 0) return;
  state_.exchanges = kKept * state_.exchanges + moves;
  state_.atom_time =
      kKept * state_.atom_time + survey.census.count() * survey.h * monitor_.steps_since_census();
}

void Governor::note(const Survey& survey, const Circumstances& circumstances) {
  count_exchanges(survey);
  const bool may_lengthen = !monitor_.is_looking_closely();
  const int steps = monitor_.steps_since_census();
  monitor_.note(survey.census, survey.h, survey.stiffest_bond);
  forget_surprises(steps);
  if (!monitor_.is_settled()) {
    state_.heat = {};
  } else if (survey.steps_of_heat > 0) {
    const double expected = expected_heat(monitor_.census().mean(0), choice.substeps);
    state_.heat[choice.substeps > 1 ? 1 : 0].add(
        survey.heat, expected * survey.census.count() * survey.steps_of_heat);
  }
  state_.rates = {survey.rates.hardest_pair, state_.rates.hardest_wall, survey.rates.damping};

  // A soft fluid that starts from overlaps is hot for a moment, whatever the step.
  const bool is_soft = circumstances.has_only_soft_forces;
  const bool may_wait = is_soft && !monitor_.is_settled() && monitor_.is_young() &&
                        choice.h == circumstances.timestep;
  const Chooser& lenient = grounds_.emplace(chooser(circumstances, Doubt::kInFavour));
  const double strain = lenient.judge(choice).strain;
  const bool must_change = strain > (may_wait ? kMostStrainOfHotStart : kMostStrain);
  if (strain > kSurprisingStrain && !is_soft && may_lengthen) learn_from_surprise();
  if (!must_change && (!may_lengthen || may_wait)) return;

  Findings found = findings(Doubt::kAgainst);
  const double longest = (may_lengthen ? kGrowth : 1) * choice.h;
  if (!is_soft && !monitor_.is_settled() && longest < found.longest) {
    found.longest = longest;
    found.cause_of_longest = Cause::kUnknownSystem;
  }
  const Chooser strict(circumstances, found);
  if (must_change || strict.cost(strict.cheapest()) < kLeastSaving * strict.cost(choice))
    choose(circumstances, std::move(found));
}

bool Governor::note_kick(double square, bool is_at_start, const Circumstances& circumstances) {
  // In a fluid that has settled, the largest of a billion is some 45 times the mean.
  double usual = 0;
  const Census& census = monitor_.census();
  for (int row = 1; row <= census.types(); ++row) {
    if (census.count(row) == 0) continue;
    const Measures m = census.mean(row).scaled(choice.h / monitor_.h());
    usual = std::max(usual, m.force + m.bonded + 2 * m.langevin + std::min(3 * m.friction, 4.0));
  }
  const double most = (is_at_start ? 100 : 40) + 45 * usual;
  if (!(square > most) || !circumstances.may_divide) return false;

  Findings found = findings(Doubt::kAgainst);
  found.longest = choice.h * std::min(std::sqrt(most / square), is_at_start ? 1 : 0.75);
  if (is_at_start) monitor_.unsettle();
  if (!is_at_start && !monitor_.is_looking_closely()) learn_from_surprise();
  // The kind of step stays, since there is no census for another.
  grounds_.emplace(circumstances, found);
  choice.h = circumstances.timestep /
             std::min<double>(std::ceil(circumstances.timestep / found.longest), kMostInnerSteps);
  monitor_.look_at_once();
  return true;
}

void Governor::fit_to(const Circumstances& circumstances) {
  const double timestep = circumstances.timestep;
  if (choice.h == 0) choice.h = timestep;
  const std::array demands = {timestep, circumstances.accuracy,
                              circumstances.tries_insertions ? 1. : 0.};
  const std::array before = std::exchange(state_.demands, demands);
  const bool is_first = before[0] == 0 && choice.h == timestep;
  if ((before == demands || is_first) && (choice.h == timestep || circumstances.may_divide) &&
      (choice.substeps == 1 || circumstances.may_take_substeps) &&
      (!choice.implicit_drag || circumstances.may_take_implicit_drag)) {
    return;
  }
  Findings found = findings(Doubt::kAgainst);
  const bool is_safe = circumstances.has_only_soft_forces || monitor_.is_settled();
  if (circumstances.may_divide && (monitor_.knows_nothing() || !is_safe)) {
    found.longest = std::min(found.longest, kGrowth * choice.h);
    found.cause_of_longest = Cause::kUnknownSystem;
  }
  choose(circumstances, std::move(found));
  monitor_.look_soon();
}

bool Governor::wants_heat(const Circumstances& circumstances) const {
  if (!monitor_.is_settled()) return false;
  const Measures mean = monitor_.census().mean(0).scaled(choice.h / monitor_.h());
  const double factor = std::max(state_.heat[choice.substeps > 1 ? 1 : 0].largest_factor(), 1.0);
  const double heat = factor * expected_heat(mean, choice.substeps);
  return rise_in_temperature(mean, heat) > 0.35 * circumstances.accuracy;
}

}  // namespace shf
