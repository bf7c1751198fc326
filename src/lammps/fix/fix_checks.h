// A few of LAMMPS's fixes need a shorter step than the shadow scheme itself. This warns of them.
#pragma once

#include <map>
#include <set>
#include <string>

#include "fix.h"
#include "pointers.h"

#include "step/measures.h"

namespace shf {

// To two digits, for a message.
std::string rounded(double value);

class FixChecks : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  void begin_run();
  // Collective. `mean` is over the `atoms` atoms of fix shf.
  void check(const Measures& mean, double atoms, bool has_uncentred_atoms);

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
};

}  // namespace shf
