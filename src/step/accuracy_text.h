// The measures and errors of a step in words, for the log.
#pragma once

#include <string>
#include <vector>

#include "step/choice.h"

namespace shf {

// To two digits. The second never gives more than the value.
std::string rounded(double value);
std::string rounded_down(double value);

// What is at fault, and for which atoms.
std::string in_words(const Verdict& verdict);

// For a named scheme: for which atoms the timestep is too long, why, by how much, and what to do.
std::string fault_and_remedy(const SchemeOptions& scheme, const std::vector<Part>& parts,
                             double timestep);

}  // namespace shf
