// The warnings of a named scheme whose step is too long.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "lammps/integrate/stepper.h"
#include "step/accuracy_text.h"
#include "step/monitor.h"

namespace shf {

class AccuracyLog : public StepPart {
 public:
  using StepPart::StepPart;

  void begin_run();
  void check_scheme(const Monitor& monitor);
  // Collective. A few of LAMMPS's fixes need a shorter step than the shadow scheme itself. `mean`
  // is over the `atoms` atoms of fix shf.
  void check_fixes(const Measures& mean, double atoms, bool has_uncentred_atoms);

 private:
  struct Count {
    LAMMPS_NS::bigint step;
    double moves;
  };

  void check_gcmc(LAMMPS_NS::Fix& fix, const Measures& mean, double atoms);
  // The error grows as this power of the step.
  void warn(const std::string& subject, const std::string& fault, double error_now, double power);

  std::map<std::string, Count> accepted_;  // by each fix gcmc, when we began to count
  std::set<std::string> warned_of_;
  double warned_at_timestep_ = 0;
};

}  // namespace shf
