#include "step/accuracy_text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <set>

namespace shf {

namespace {

// As "type 1" or "types 1, 3".
std::string named(const std::set<int>& types) {
  std::string text;
  for (const int type : types) text += (text.empty() ? "" : ", ") + std::to_string(type);
  return (types.size() > 1 ? "types " : "type ") + text;
}

std::string named(const Part& part) {
  return (part.is_worst_few ? "some atoms of " : "") + named(std::set{part.type});
}

const char* named(Cause cause) {
  constexpr std::array kNames = {"the friction",
                                 "the stiffness of the forces",
                                 "the stiffness of the bonded forces",
                                 "the other integrator",
                                 "the Langevin thermostat",
                                 "the Monte Carlo insertions",
                                 "the heat of the integration",
                                 "the speed of the atoms",
                                 "the collisions of hard cores",
                                 "the collisions with a hard wall",
                                 "the drag of fix viscous",
                                 "a very large force",
                                 "a cautious start"};
  return kNames.at(static_cast<std::size_t>(cause));
}

const char* fault_of(Cause cause) {
  if (cause == Cause::kFriction) return "the friction is too strong";
  return cause == Cause::kStiffBonds ? "the bonded forces are too stiff"
                                     : "the forces are too stiff";
}

template <class Value>
const Part& part_with_most(const std::vector<Part>& parts, Value value) {
  return *std::max_element(parts.begin(), parts.end(), [&](const Part& a, const Part& b) {
    return value(a.measures) < value(b.measures);
  });
}

// A scheme that allows a longer step.
std::string other_remedy(const SchemeOptions& scheme, const std::vector<Part>& parts, double h) {
  SchemeOptions better;
  better.is_shadow = true;
  better.substeps = std::max(scheme.substeps, substeps_needed(parts));
  const double with_explicit_drag = safe_factor(better, parts);
  better.implicit_drag = true;
  if (safe_factor(better, parts) <= with_explicit_drag) better.implicit_drag = false;
  const double factor = safe_factor(better, parts);
  // The paper's schemes do not measure all that the shadow scheme needs.
  if (!scheme.is_shadow || factor < std::min(1.0, 1.2 * safe_factor(scheme, parts)))
    return ", or 'fix shf auto'";
  return (factor < 1 ? ", or of " + rounded(factor * h) + " with" : ", or") + " 'fix shf shadow" +
         (scheme.steps > 1 ? " steps " + std::to_string(scheme.steps) : "") +
         (better.implicit_drag ? " drag implicit" : "") +
         (better.substeps > 1 ? " substeps " + std::to_string(better.substeps) : "") +
         "' or 'fix shf auto'";
}

}  // namespace

std::string rounded(double value) {
  std::array<char, 32> text{};
  (void)std::snprintf(text.data(), text.size(), "%.2g", value);
  return text.data();
}

std::string rounded_down(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return rounded(unit * std::floor(value / unit));
}

std::string in_words(const Verdict& verdict) {
  return named(verdict.cause) + (verdict.part != nullptr ? " (" + named(*verdict.part) + ")" : "");
}

std::string fault_and_remedy(const SchemeOptions& scheme, const std::vector<Part>& parts,
                             double timestep) {
  const auto error_of = [&](const Measures& m) { return estimate_error(scheme, m).error; };
  const Part& worst = part_with_most(parts, error_of);
  const Estimate estimate = estimate_error(scheme, worst.measures);
  std::set<int> types;
  for (const Part& part : parts) {
    if (!part.is_worst_few && error_of(part.measures) > kWarningLevel) types.insert(part.type);
  }
  if (!types.empty()) types.insert(worst.type);
  const std::string size = estimate.error > 0.1
                               ? "10% or more"
                               : "about " + std::to_string(std::lround(100 * estimate.error)) + "%";
  return (types.empty() ? named(worst) : named(types)) + ": " + fault_of(estimate.cause) +
         ", and a temperature is off by " + size + ". Use a timestep of " +
         rounded(timestep * safe_factor(scheme, parts)) + " or less" +
         other_remedy(scheme, parts, timestep);
}

}  // namespace shf
