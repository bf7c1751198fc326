// How fix shf divides one of LAMMPS's steps into inner steps, and how far it has come.
#pragma once

#include "lammps/host/queries.h"

namespace shf {

struct StepDivision {
  double timestep = 0;  // the script's
  LAMMPS_NS::bigint steps = 1;
  LAMMPS_NS::bigint steps_left = 0;  // after the present one

  [[nodiscard]] double h() const { return timestep / static_cast<double>(steps); }
  [[nodiscard]] bool is_last() const { return steps_left == 0; }
  // From the end of the present inner step to the end of a step that is so many ahead.
  [[nodiscard]] LAMMPS_NS::bigint inner_steps_to(LAMMPS_NS::bigint steps_ahead) const {
    return steps_ahead * steps + steps_left;
  }
};

// The names under which fix shf extracts its SchemeOptions and its StepDivision.
constexpr const char* kSchemeOptionsKey = "shf_scheme_options";
constexpr const char* kStepDivisionKey = "shf_step_division";

// Null if there is no fix shf.
template <class Value>
const Value* extract_from_fix_shf(const LAMMPS_NS::Modify& modify, const char* key) {
  for (LAMMPS_NS::Fix* fix : all_fixes(modify)) {
    int dimension = 0;
    if (fix->style == std::string_view("shf"))
      return static_cast<const Value*>(fix->extract(key, dimension));
  }
  return nullptr;
}

}  // namespace shf
