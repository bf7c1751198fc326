// Takes a census of the system now and then. `auto` makes its choice from that. Under a named
// scheme, AccuracyLog warns of a step that is too long.
#pragma once

#include <cstdint>

#include "lammps/integrate/accuracy_log.h"
#include "lammps/integrate/auto_choice.h"
#include "lammps/integrate/census_taker.h"
#include "lammps/integrate/heat_meter.h"

namespace shf {

class AccuracyCheck : public StepPart {
 public:
  explicit AccuracyCheck(const StepContext& context)
      : StepPart(context),
        heat_meter(context),
        taker_(context),
        auto_(context, monitor_),
        log_(context) {}

  // All calls but `write` and `read` are collective. They are in the order of a run.
  void begin_run(const Stepper& stepper);
  // Decides whether the set-up or the inner step takes a census.
  void plan(StepWork& work);
  void finish_setup(const StepWork& work);
  void begin_step();
  void before_kick(const StepWork& work);
  void after_kick(const StepWork& work, const Stepper& stepper);
  void end_run();

  void write(RecordWriter& record) const;
  void read(RecordReader& record);

  HeatMeter heat_meter;

 private:
  void judge_named_scheme(bool has_uncentred_atoms);

  CensusTaker taker_;
  Monitor monitor_;
  AutoChoice auto_;
  AccuracyLog log_;
  std::uint64_t censuses_ = 0;
};

}  // namespace shf
