#include "lammps/integrate/accuracy_check.h"

#include <array>

namespace shf {

// A run that goes on exactly from the last must not choose anything that one run would not.
void AccuracyCheck::begin_run(const Stepper& stepper) {
  if (!history_.is_exact() || !options_.is_auto || !heat_meter.is_possible()) heat_meter.stop();
  if (options_.is_auto) return auto_.begin_run(stepper);
  monitor_.look_soon();
  log_.begin_run();
}

void AccuracyCheck::plan(StepWork& work) {
  work.takes_census =
      work.is_setup ? options_.is_auto && !history_.is_exact() : monitor_.count_step();
  if (!work.takes_census) return;
  taker_.plan(work.forces);
  if (work.is_setup || !options_.is_auto) return;
  auto_.wants_heat() && heat_meter.is_possible() ? heat_meter.plan(work.forces) : heat_meter.stop();
}

void AccuracyCheck::finish_setup(const StepWork& work) {
  if (!work.takes_census) return;
  taker_.probe(censuses_);
  auto_.note_start(taker_.finish());
}

void AccuracyCheck::begin_step() {
  if (options_.is_auto) auto_.begin_step(taker_.thermal_energy);
}

// A census of the paper's schemes needs nothing of the kick, in which `ba` may reorder the atoms.
void AccuracyCheck::before_kick(const StepWork& work) {
  if (!work.takes_census) {
    if (options_.is_auto) auto_.check_kick(taker_.thermal_energy);
    return;
  }
  taker_.probe(++censuses_);
  if (!options_.is_shadow) judge_named_scheme(false);
}

void AccuracyCheck::after_kick(const StepWork& work, const Stepper& stepper) {
  if (!work.takes_census || !options_.is_shadow) return;
  if (!options_.is_auto)
    return judge_named_scheme(options_.implicit_drag && stepper.has_uncentred_atoms());
  Survey survey = taker_.finish();
  const HeatMeter::State reading = heat_meter.read();
  survey.heat = reading.energy / taker_.thermal_energy;
  survey.steps_of_heat = reading.steps;
  const bool had_implicit_drag = options_.implicit_drag;
  auto_.note(survey);
  if (options_.implicit_drag != had_implicit_drag) heat_meter.stop();
}

void AccuracyCheck::judge_named_scheme(bool has_uncentred_atoms) {
  const Survey survey = taker_.finish();
  monitor_.note(survey.census, survey.h, survey.stiffest_bond);
  if (taker_.thermal_energy == 0 || survey.census.count() == 0 || !monitor_.is_settled()) return;
  log_.check_scheme(monitor_);
  if (options_.is_shadow)
    log_.check_fixes(monitor_.census().mean(0), survey.census.count(), has_uncentred_atoms);
}

void AccuracyCheck::end_run() {
  if (options_.is_auto) auto_.end_run();
}

void AccuracyCheck::write(RecordWriter& record) const {
  record.put(std::array<std::int32_t, 3>{options_.is_auto ? 1 : 0, options_.implicit_drag ? 1 : 0,
                                         options_.substeps});
  if (!options_.is_auto) return;
  record.put(censuses_);
  record.put(taker_.thermal_energy);
  record.put(heat_meter.state);
  auto_.write(record);
  monitor_.write(record);
}

// Before version 4 the measures were others. They are taken anew within a few steps.
void AccuracyCheck::read(RecordReader& record) {
  const auto [is_auto, is_implicit, substeps] = record.get<std::array<std::int32_t, 3>>();
  if (is_auto == 0 || !options_.is_auto) return;
  if (substeps < 1) RecordReader::damaged();
  options_.implicit_drag = is_implicit != 0;
  options_.substeps = substeps;
  censuses_ = record.get<std::uint64_t>();
  if (record.version() < 4) return;
  taker_.thermal_energy = record.get<double>();
  heat_meter.state = record.get<HeatMeter::State>();
  if (comm->me != 0) heat_meter.state.energy = 0;
  auto_.read(record);
  monitor_.read(record);
}

}  // namespace shf
