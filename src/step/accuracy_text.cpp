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
  constexpr std::array kNames = {"the friction is too strong", "the forces are too stiff",
                                 "the bonded forces are too stiff"};
  return kNames.at(static_cast<std::size_t>(cause));
}

template <class Value>
const Part& part_with_most(const std::vector<Part>& parts, Value value) {
  return *std::max_element(parts.begin(), parts.end(), [&](const Part& a, const Part& b) {
    return value(a.measures) < value(b.measures);
  });
}

// A scheme that allows a longer step, or why `auto` cannot have it.
std::string other_remedy(const SchemeOptions& scheme, const std::vector<Part>& parts, double h,
                         const Obstacles& obstacles) {
  if (scheme.is_auto) {
    if (!obstacles.to_substeps.empty())
      return "; substeps are impossible with " + obstacles.to_substeps;
    const std::string& obstacle = obstacles.to_implicit_drag;
    return obstacle.empty() ? "" : "; implicit drag is impossible with " + obstacle;
  }
  SchemeOptions better;
  better.is_shadow = true;
  better.substeps = std::max(scheme.substeps, substeps_needed(parts, 0));
  const double with_explicit_drag = safe_factor(better, parts);
  better.implicit_drag = obstacles.to_implicit_drag.empty();
  if (safe_factor(better, parts) <= with_explicit_drag) better.implicit_drag = false;
  const double factor = safe_factor(better, parts);
  if (factor < std::min(1.0, 1.2 * safe_factor(scheme, parts))) return "";
  // The paper's schemes do not measure all that the shadow scheme needs.
  if (!scheme.is_shadow) return ", or try 'fix shf auto'";
  return (factor < 1 ? ", or of " + rounded(factor * h) + " with" : ", or") + " 'fix shf shadow" +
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

std::string reason_for_choice(const std::vector<Part>& parts, const Obstacles& obstacles) {
  const Part& sticky = part_with_most(parts, [](const Measures& m) { return m.friction; });
  const Part& stiff = part_with_most(parts, [](const Measures& m) { return m.bonded; });
  std::string bonds = "there are no bonded forces";
  if (!obstacles.to_substeps.empty())
    bonds = "substeps are impossible with " + obstacles.to_substeps;
  if (stiff.measures.bonded > 0) {
    bonds = "dt times the bonds' frequency is up to " + rounded(std::sqrt(stiff.measures.bonded)) +
            " (" + named(stiff) + ")";
  }
  const double stiffness =
      part_with_most(parts, [](const Measures& m) { return m.stiffness; }).measures.stiffness;
  return "the drag per step is up to " + rounded(sticky.measures.friction) + " (" + named(sticky) +
         "), " + (stiffness > 0 ? "the stiffness up to " + rounded(stiffness) + ", " : "") +
         "and " + bonds;
}

std::string fault_and_remedy(const SchemeOptions& scheme, const std::vector<Part>& parts, double h,
                             const Obstacles& obstacles) {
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
  return (types.empty() ? named(worst) : named(types)) + ": " + named(estimate.cause) +
         ", and a temperature is off by " + size + ". Use a timestep of " +
         rounded(h * safe_factor(scheme, parts)) + " or less" +
         other_remedy(scheme, parts, h, obstacles);
}

}  // namespace shf
