// Warns when the step is too long for any part of the system. Under `auto` it first chooses the
// drag and the substeps that suit the system best.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "pointers.h"

#include "lammps/fix/census_taker.h"
#include "lammps/fix/fix_checks.h"
#include "step/monitor.h"

namespace shf {

class AccuracyCheck : protected LAMMPS_NS::Pointers {
 public:
  AccuracyCheck(LAMMPS_NS::LAMMPS* lmp, SchemeOptions& options, Stepper& stepper,
                const OtherFixes& others, History& history, BondedForces& bonded);

  // These follow the stages of a set-up and of a step; see Stepper.
  void begin_run();
  void finish_setup();
  void start_step();
  void prepare_forces();
  void amend(const PairDpd& pair, ForceJob& job);
  void finish_forces();
  void finish_step();
  // Whether finish_step will look at the atoms.
  [[nodiscard]] bool is_due() const { return is_due_; }

  void write(RecordWriter& record) const;
  void read(RecordReader& record);

 private:
  [[nodiscard]] Monitor::Freedom freedom() const;
  void announce_choice(const std::vector<Part>& parts);
  void warn_if_inaccurate();
  [[nodiscard]] std::string other_remedy() const;

  SchemeOptions& options_;
  const Stepper& stepper_;
  const OtherFixes& others_;
  const History& history_;
  const BondedForces& bonded_;
  CensusTaker taker_;
  Monitor monitor_;
  FixChecks fix_checks_;

  bool is_due_ = false;
  std::uint64_t censuses_ = 0;
  std::string announced_;
  double warned_at_timestep_ = 0;
};

}  // namespace shf
