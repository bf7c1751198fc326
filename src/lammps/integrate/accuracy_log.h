// What fix shf tells the user about the accuracy of a step.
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
  void announce_choice(const std::vector<Part>& parts);
  void check_scheme(const Monitor& monitor);
  // Collective. A few of LAMMPS's fixes need a shorter step than the shadow scheme itself. `mean`
  // is over the `atoms` atoms of fix shf.
  void check_fixes(const Measures& mean, double atoms, bool has_uncentred_atoms);

 private:
  struct Count {
    LAMMPS_NS::bigint step;
    double moves;
  };

  [[nodiscard]] Obstacles obstacles() const {
    return {forces_.bonded_obstacle(), others_.obstacle_to_implicit_drag()};
  }
  void check_gcmc(LAMMPS_NS::Fix& fix, const Measures& mean, double atoms);
  // The error grows as this power of the step.
  void warn(const std::string& subject, const std::string& fault, double error_now, double power);

  std::map<std::string, Count> accepted_;  // by each fix gcmc, when we began to count
  std::set<std::string> warned_of_;
  std::string announced_;
  double warned_at_timestep_ = 0;
};

}  // namespace shf
