// From the measures of a step to the error in the temperature, for each type of atom and for the
// worst atoms. doc/theory.md has the estimates, which are fits to runs of plain fluids and chains.
#pragma once

#include <cstdint>
#include <vector>

#include "core/scheme_options.h"
#include "step/measures.h"

namespace shf {

constexpr double kWarningLevel = 0.03;

enum class Cause : std::uint8_t { kFriction, kStiffForces, kStiffBonds };

struct Estimate {
  double error = 0;  // relative, in the kinetic or the configurational temperature
  Cause cause = Cause::kFriction;
};

// Some of the atoms.
struct Part {
  int type = 0;
  bool is_worst_few = false;  // of all atoms; `type` is then the one that has most of them
  Measures measures;          // their stiffness leaves out the bonded forces
};

// `substeps` is the number with which the census was taken. A type with few atoms so far gets the
// benefit of the doubt.
std::vector<Part> parts_of(const Census& census, int substeps);
// For a census of atoms that may be at random positions, where they have more friction than in the
// fluid that they will settle into.
std::vector<Part> parts_once_settled(const Census& census);

Estimate estimate_error(const SchemeOptions& scheme, const Measures& measures);
// The largest error of any part, at a step that is `factor` times as long.
double largest_error(const SchemeOptions& scheme, const std::vector<Part>& parts,
                     double factor = 1);
// The factor on the step that brings all parts well below the warning level.
double safe_factor(const SchemeOptions& scheme, const std::vector<Part>& parts);

// By how much explicit drag would heat the worst part, without the cooling by stiff forces.
double largest_heating(const std::vector<Part>& parts);

// Enough substeps for bonded forces that are `margin` times as stiff as these. `stiffest` is the
// largest (h omega)^2 of any one atom, which must stay stable.
int substeps_needed(const std::vector<Part>& parts, double stiffest, double margin = 1);

}  // namespace shf
