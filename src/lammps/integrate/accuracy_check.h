// Takes a census of the system now and then. Under `auto` it chooses the drag and the substeps from
// that, and under any scheme it has AccuracyLog warn of a step that is too long.
#pragma once

#include <cstdint>

#include "lammps/integrate/accuracy_log.h"
#include "lammps/integrate/census_taker.h"

namespace shf {

class AccuracyCheck : public StepPart {
 public:
  explicit AccuracyCheck(const StepContext& context)
      : StepPart(context), taker_(context), log_(context) {}

  void begin_run();
  // Decides whether the set-up or the step takes a census. Only then are the next three called.
  void plan(StepWork& work);
  void finish_setup();
  void probe() { taker_.probe(++censuses_); }
  void judge(bool has_uncentred_atoms);

  void write(RecordWriter& record) const;
  void read(RecordReader& record);

 private:
  [[nodiscard]] Monitor::Freedom freedom() const {
    return {forces_.has_bonded(), others_.obstacle_to_implicit_drag().empty()};
  }

  CensusTaker taker_;
  Monitor monitor_;
  AccuracyLog log_;
  std::uint64_t censuses_ = 0;
};

}  // namespace shf
