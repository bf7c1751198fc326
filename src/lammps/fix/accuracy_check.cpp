#include "lammps/fix/accuracy_check.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "comm.h"
#include "error.h"
#include "update.h"
#include "utils.h"

namespace shf {

namespace {

// As "type 1" or "types 1, 3".
std::string named(const std::set<int>& types) {
  std::string text;
  for (const int type : types) text += (text.empty() ? "" : ", ") + std::to_string(type);
  return (types.size() > 1 ? "types " : "type ") + text;
}

std::string named(const Part& part) {
  return (part.is_worst_few ? "some atoms of " : "") + named(std::set{part.type});
}

const char* named(Cause cause) {
  constexpr std::array kNames = {"the friction is too strong", "the forces are too stiff",
                                 "the bonded forces are too stiff"};
  return kNames.at(static_cast<std::size_t>(cause));
}

template <class Value>
const Part& part_with_most(const std::vector<Part>& parts, Value value) {
  return *std::max_element(parts.begin(), parts.end(), [&](const Part& a, const Part& b) {
    return value(a.measures) < value(b.measures);
  });
}

}  // namespace

AccuracyCheck::AccuracyCheck(LAMMPS_NS::LAMMPS* lmp, SchemeOptions& options, Stepper& stepper,
                             const OtherFixes& others, History& history, BondedForces& bonded)
    : Pointers(lmp),
      options_(options),
      stepper_(stepper),
      others_(others),
      history_(history),
      bonded_(bonded),
      taker_(lmp, options, stepper, history, bonded),
      fix_checks_(lmp) {}

Monitor::Freedom AccuracyCheck::freedom() const {
  return {bonded_.is_available(), others_.obstacle_to_implicit_drag().empty()};
}

void AccuracyCheck::begin_run() {
  // A run that goes on exactly from the last must not choose anything that one run would not.
  const bool is_new = !options_.is_auto || !history_.is_exact();
  if (is_new) monitor_.look_soon();
  is_due_ = options_.is_auto && is_new;
  if (options_.is_auto) Monitor::choose_at_start({}, 0, freedom(), options_);
  fix_checks_.begin_run();
}

void AccuracyCheck::finish_setup() {
  if (!std::exchange(is_due_, false)) return;
  taker_.finish_forces(censuses_);
  const std::vector<Part> parts = parts_once_settled(taker_.finish());
  Monitor::choose_at_start(parts, taker_.stiffest_bond(), freedom(), options_);
  announce_choice(parts);
}

void AccuracyCheck::start_step() {
  is_due_ = monitor_.count_step();
}

void AccuracyCheck::prepare_forces() {
  if (is_due_) taker_.prepare_forces();
}

void AccuracyCheck::amend(const PairDpd& pair, ForceJob& job) {
  if (is_due_) taker_.amend(pair, job);
}

void AccuracyCheck::finish_forces() {
  if (is_due_) taker_.finish_forces(++censuses_);
  // The paper's schemes need nothing of the kick, in which `ba` may reorder the atoms.
  if (!options_.is_shadow) finish_step();
}

void AccuracyCheck::finish_step() {
  if (!std::exchange(is_due_, false)) return;
  const Census census = taker_.finish();
  monitor_.note(census, taker_.stiffest_bond(), options_.substeps);
  if (options_.is_auto) {
    monitor_.choose(freedom(), options_);
    announce_choice(monitor_.parts());
  }
  if (taker_.thermal_energy() == 0 || monitor_.parts().empty()) return;
  warn_if_inaccurate();
  if (options_.is_shadow && monitor_.is_settled()) {
    fix_checks_.check(monitor_.mean(), census.count(), stepper_.report().has_uncentred_atoms);
  }
}

void AccuracyCheck::announce_choice(const std::vector<Part>& parts) {
  const std::string choice = std::string("drag ") +
                             (options_.implicit_drag ? "implicit" : "explicit") + " substeps " +
                             std::to_string(options_.substeps);
  if (parts.empty() || std::exchange(announced_, choice) == choice || comm->me != 0) return;
  const Part& sticky = part_with_most(parts, [](const Measures& m) { return m.friction; });
  const Part& stiff = part_with_most(parts, [](const Measures& m) { return m.bonded; });
  std::string bonds = "there are no bonded forces";
  if (!bonded_.obstacle().empty()) bonds = "substeps are impossible with " + bonded_.obstacle();
  if (stiff.measures.bonded > 0) {
    bonds = "dt times the bonds' frequency is up to " + rounded(std::sqrt(stiff.measures.bonded)) +
            " (" + named(stiff) + ")";
  }
  const double stiffness =
      part_with_most(parts, [](const Measures& m) { return m.stiffness; }).measures.stiffness;
  LAMMPS_NS::utils::logmesg(
      lmp, "SHF: auto chose '{}' at step {}: the drag per step is up to {} ({}), {}and {}\n",
      choice, update->ntimestep, rounded(sticky.measures.friction), named(sticky),
      stiffness > 0 ? "the stiffness up to " + rounded(stiffness) + ", " : "", bonds);
}

void AccuracyCheck::warn_if_inaccurate() {
  const std::vector<Part>& parts = monitor_.parts();
  const auto error_of = [&](const Measures& m) { return estimate_error(options_, m).error; };
  const Part& worst = part_with_most(parts, error_of);
  const Estimate estimate = estimate_error(options_, worst.measures);
  // Once, and again only for a much longer step.
  if (!monitor_.warrants_warning(estimate.error) || update->dt < 1.2 * warned_at_timestep_) return;
  warned_at_timestep_ = update->dt;
  if (comm->me != 0) return;

  std::set<int> types;
  for (const Part& part : parts) {
    if (!part.is_worst_few && error_of(part.measures) > kWarningLevel) types.insert(part.type);
  }
  if (!types.empty()) types.insert(worst.type);
  error->warning(
      FLERR,
      "Fix shf: the timestep is too long for {}: {}, and a temperature is off by {}. Use a "
      "timestep of {} or less{}",
      types.empty() ? named(worst) : named(types), named(estimate.cause),
      estimate.error > 0.1 ? "10% or more"
                           : "about " + std::to_string(std::lround(100 * estimate.error)) + "%",
      rounded(update->dt * safe_factor(options_, parts)), other_remedy());
}

// A scheme that allows a longer step, or why `auto` cannot have it.
std::string AccuracyCheck::other_remedy() const {
  if (options_.is_auto) {
    if (!bonded_.obstacle().empty()) return "; substeps are impossible with " + bonded_.obstacle();
    const std::string& obstacle = others_.obstacle_to_implicit_drag();
    return obstacle.empty() ? "" : "; implicit drag is impossible with " + obstacle;
  }
  const std::vector<Part>& parts = monitor_.parts();
  SchemeOptions better;
  better.is_shadow = true;
  better.substeps = std::max(options_.substeps, substeps_needed(parts, 0));
  const double with_explicit_drag = safe_factor(better, parts);
  better.implicit_drag = freedom().has_implicit_drag;
  if (safe_factor(better, parts) <= with_explicit_drag) better.implicit_drag = false;
  const double factor = safe_factor(better, parts);
  if (factor < std::min(1.0, 1.2 * safe_factor(options_, parts))) return "";
  // The paper's schemes do not measure all that the shadow scheme needs.
  if (!options_.is_shadow) return ", or try 'fix shf auto'";
  return (factor < 1 ? ", or of " + rounded(factor * update->dt) + " with" : ", or") +
         " 'fix shf shadow" + (better.implicit_drag ? " drag implicit" : "") +
         (better.substeps > 1 ? " substeps " + std::to_string(better.substeps) : "") +
         "' or 'fix shf auto'";
}

void AccuracyCheck::write(RecordWriter& record) const {
  record.put(std::array<std::int32_t, 3>{options_.is_auto ? 1 : 0, options_.implicit_drag ? 1 : 0,
                                         options_.substeps});
  if (!options_.is_auto) return;
  record.put(censuses_);
  monitor_.write(record);
}

void AccuracyCheck::read(RecordReader& record) {
  const auto [is_auto, is_implicit, substeps] = record.get<std::array<std::int32_t, 3>>();
  if (is_auto == 0 || !options_.is_auto) return;
  if (substeps < 1) RecordReader::damaged();
  options_.implicit_drag = is_implicit != 0;
  options_.substeps = substeps;
  censuses_ = record.get<std::uint64_t>();
  monitor_.read(record);
}

}  // namespace shf
