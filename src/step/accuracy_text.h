// The measures and errors of a step in words, for the log.
#pragma once

#include <string>
#include <vector>

#include "step/accuracy.h"

namespace shf {

// Each names the style that rules it out, or is empty.
struct Obstacles {
  std::string to_substeps;
  std::string to_implicit_drag;
};

// To two digits.
std::string rounded(double value);

// The measures by which `auto` has chosen.
std::string reason_for_choice(const std::vector<Part>& parts, const Obstacles& obstacles);

// For which atoms the step h is too long, why, by how much, and what to do.
std::string fault_and_remedy(const SchemeOptions& scheme, const std::vector<Part>& parts, double h,
                             const Obstacles& obstacles);

}  // namespace shf
