// The script's variables that count steps. Within a step they are given formulas that count
// fractions of one.
//
// This assumes that Info shows a variable as "... style = STYLE, def = FORMULA", which `find`
// checks, and that a variable keeps its place when it is defined again, which `set` checks.
#pragma once

#include <string>
#include <vector>

#include "lammps/host/queries.h"

namespace shf {

class StepVariables : protected LAMMPS_NS::Pointers {
 public:
  // What the thermo keywords of these names are to stand for.
  struct Counts {
    double step;
    double elapsed;
    double elaplong;
    double dt;
  };

  using Pointers::Pointers;

  void find();
  void fix_at(const Counts& counts) const;
  void restore() const;

 private:
  struct Definition {
    int place;
    std::string name;
    std::string style;
    std::vector<std::string> pieces;  // of the formula; every second one is a keyword
  };

  [[nodiscard]] std::vector<std::string> split_at_keywords(const std::string& formula) const;
  void set(const Definition& variable, std::string formula) const;

  std::vector<Definition> variables_;
};

}  // namespace shf
