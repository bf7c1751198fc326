#include "lammps/integrate/accuracy_check.h"

#include <array>

namespace shf {

// A run that goes on exactly from the last must not choose anything that one run would not.
void AccuracyCheck::begin_run() {
  if (!options_.is_auto || !history_.is_exact()) monitor_.look_soon();
  if (options_.is_auto) Monitor::choose_at_start({}, 0, freedom(), options_);
  log_.begin_run();
}

void AccuracyCheck::plan(StepWork& work) {
  work.takes_census =
      work.is_setup ? options_.is_auto && !history_.is_exact() : monitor_.count_step();
  if (work.takes_census) taker_.plan(work.forces);
}

void AccuracyCheck::finish_setup() {
  taker_.probe(censuses_);
  const std::vector<Part> parts = parts_once_settled(taker_.finish());
  Monitor::choose_at_start(parts, taker_.stiffest_bond, freedom(), options_);
  log_.announce_choice(parts);
}

void AccuracyCheck::judge(bool has_uncentred_atoms) {
  const Census census = taker_.finish();
  monitor_.note(census, taker_.stiffest_bond, options_.substeps);
  if (options_.is_auto) {
    monitor_.choose(freedom(), options_);
    log_.announce_choice(monitor_.parts());
  }
  if (taker_.thermal_energy == 0 || monitor_.parts().empty()) return;
  log_.check_scheme(monitor_);
  if (options_.is_shadow && monitor_.is_settled())
    log_.check_fixes(monitor_.mean(), census.count(), has_uncentred_atoms);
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
