#include "step/accuracy.h"

#include <algorithm>
#include <cmath>

namespace shf {

namespace {

// In a uniform fluid, the worst atoms have so many times the mean.
constexpr double kFrictionSpread = 1.6;
constexpr double kStiffnessSpread = 4.5;
constexpr double kBondedSpread = 2.5;

constexpr int kMostSubsteps = 20;

// The s of the bonded forces alone.
double bonded_stiffness(double bonded, int substeps) {
  return 1.5 * std::pow(bonded / (substeps * substeps), 2);
}

// Explicit drag is predicted from the last step, and is the worse the more the neighbours change.
double heating(const Measures& m) {
  return m.friction * m.friction * (1 + 50 * m.travel);
}

Estimate larger(const Estimate& a, const Estimate& b) {
  return a.error >= b.error ? a : b;
}

Estimate of_shadow(const SchemeOptions& scheme, const Measures& m) {
  const double of_bonds = bonded_stiffness(m.bonded, scheme.substeps);
  const auto of_stiffness = [&](double pair_weight, double bond_weight) {
    const Cause cause = bond_weight * of_bonds > pair_weight * m.stiffness ? Cause::kStiffBonds
                                                                           : Cause::kStiffForces;
    return Estimate{pair_weight * m.stiffness + bond_weight * of_bonds, cause};
  };
  // The kicks of the other forces resonate with the bonds, however many substeps there are.
  const Estimate resonance{scheme.substeps > 1 ? 0.0125 * m.bonded * m.bonded : 0,
                           Cause::kStiffBonds};

  if (scheme.implicit_drag) {
    const Estimate stiffness = of_stiffness(0.13, 0.08);
    const Estimate friction{0.12 * m.friction * m.force + stiffness.error / 2, Cause::kFriction};
    return larger(larger(stiffness, friction), resonance);
  }
  // Friction heats and stiffness cools, but the two cancel only in part.
  const Estimate heat{heating(m), Cause::kFriction};
  // It is the drag that cools, and that of a Langevin thermostat does so less.
  const double share = m.langevin > 0 ? 1 - 0.65 * m.langevin / (m.friction + m.langevin) : 1;
  const Estimate cold = of_stiffness(0.16 * share, 0.10 * share);
  Estimate net = larger(heat, cold);
  net.error = std::max(std::abs(heat.error - cold.error), 0.55 * net.error);
  return larger(net, resonance);
}

// For the paper's schemes we judge the friction alone.
Estimate of_paper_scheme(const SchemeOptions& scheme, const Measures& m) {
  double cooling = 0;  // for each unit of friction
  double heating = 0;  // of force, which a long step sets against that
  double most = 0;     // the friction at which the error turns steep
  if (scheme.is_ba) {
    cooling = (scheme.implicit_drag ? 1.3 : 1.7) * (scheme.ba_lambda - 0.5);
    heating = 1. / 4;
    most = scheme.implicit_drag ? INFINITY : 0.2;
  } else {
    // How far into the kick, on average, the two halves take the drag.
    const AbParameters& p = scheme.ab;
    const double lambda =
        (p.alpha + (1 - p.alpha) * p.lambda1 + p.beta * p.lambda2 + 1 - p.beta) / 2;
    cooling = 1.15 * (lambda - 0.55);
    heating = 1. / 6;
    most = 0.22;
  }
  const double linear = std::abs(cooling) * m.friction - (cooling > 0 ? heating * m.force : 0);
  return {std::max(linear, kWarningLevel * std::pow(m.friction / most, 2)), Cause::kFriction};
}

// Without substeps, the stiffness that was measured includes that of the bonds.
Measures without_bonded(Measures m, int substeps) {
  if (substeps == 1) m.stiffness = std::max(m.stiffness - bonded_stiffness(m.bonded, 1), 0.0);
  return m;
}

}  // namespace

std::vector<Part> parts_of(const Census& census, int substeps) {
  const auto doubt = [&](int type, double spread) {
    return census.is_steady(type) ? 1 : 1 / (1 + spread / std::sqrt(census.count(type)));
  };
  std::vector<Part> parts;
  for (int type = 1; type <= census.types(); ++type) {
    if (census.count(type) == 0) continue;
    Measures m = census.mean(type);
    m.friction *= doubt(type, 1.5);
    m.stiffness *= doubt(type, 4);
    parts.push_back({type, false, without_bonded(m, substeps)});
  }
  if (parts.empty()) return parts;

  // The atoms with the most friction need not be those with the stiffest forces.
  const Measures worst = census.worst();
  const int sticky_type = census.type_with_most_friction();
  Measures sticky = without_bonded(census.mean(sticky_type), substeps);
  sticky.friction = doubt(0, 6) * worst.friction / kFrictionSpread;
  parts.push_back({sticky_type, true, sticky});

  const int stiff_type = census.type_with_stiffest_forces();
  Measures stiff = census.mean(stiff_type);
  stiff.stiffness = doubt(0, 12) * worst.stiffness / kStiffnessSpread;
  stiff.bonded = worst.bonded / kBondedSpread;
  parts.push_back({stiff_type, true, without_bonded(stiff, substeps)});
  return parts;
}

std::vector<Part> parts_once_settled(const Census& census) {
  std::vector<Part> parts = parts_of(census, 1);
  for (Part& part : parts) part.measures.friction /= part.is_worst_few ? 2.4 : 1.75;
  return parts;
}

Estimate estimate_error(const SchemeOptions& scheme, const Measures& measures) {
  return scheme.is_shadow ? of_shadow(scheme, measures) : of_paper_scheme(scheme, measures);
}

double largest_error(const SchemeOptions& scheme, const std::vector<Part>& parts, double factor) {
  double largest = 0;
  for (const Part& part : parts) {
    largest = std::max(largest, estimate_error(scheme, part.measures.scaled(factor)).error);
  }
  return largest;
}

double safe_factor(const SchemeOptions& scheme, const std::vector<Part>& parts) {
  // From below, since errors that cancel at one step may not at a shorter one.
  double factor = 1e-4;
  while (factor < 1 && largest_error(scheme, parts, 1.02 * factor) < 0.8 * kWarningLevel)
    factor *= 1.02;
  return factor;
}

double largest_heating(const std::vector<Part>& parts) {
  double largest = 0;
  for (const Part& part : parts) largest = std::max(largest, heating(part.measures));
  return largest;
}

int substeps_needed(const std::vector<Part>& parts, double stiffest, double margin) {
  double bonded = 0;
  for (const Part& part : parts) bonded = std::max(bonded, margin * part.measures.bonded);
  // The first extra evaluation costs the most, so one substep gets a little more room.
  const auto is_enough = [&](int n) {
    return bonded_stiffness(bonded, n) <= (n == 1 ? 0.16 : 0.1) && margin * stiffest <= 2 * n * n;
  };
  int substeps = 1;
  while (substeps < kMostSubsteps && !is_enough(substeps)) ++substeps;
  return substeps;
}

}  // namespace shf
