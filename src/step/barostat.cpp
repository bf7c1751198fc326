#include "step/barostat.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/fingerprint.h"

namespace shf {

namespace {

// No mode relaxes in fewer steps. At half a step it would be unstable.
constexpr double kFewestSteps = 5;
// The most that a force may add to a mode's strain in one step, beyond what noise could.
constexpr double kLargestDrift = 0.02;
// A drift of this many standard deviations of the noise does not occur in equilibrium.
constexpr double kFarFromEquilibrium = 5;

double inner(const Axes& a, const Axes& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Axes that scale by one factor.
struct AxisGroup {
  Axes shares{};  // of the group's strain; they add up to 1
  double damp = 0;
  double size = 0;
};

std::vector<AxisGroup> axis_groups(const BarostatOptions& options) {
  const double coupled = std::count(options.is_coupled.begin(), options.is_coupled.end(), true);
  std::vector<AxisGroup> groups(coupled > 0 ? 1 : 0);
  for (int axis = 0; axis < 3; ++axis) {
    if (!options.scales(axis)) continue;
    AxisGroup& group = options.is_coupled[axis] ? groups.front() : groups.emplace_back();
    group.size = options.is_coupled[axis] ? coupled : 1;
    group.shares[axis] = 1 / group.size;
    group.damp = options.target(axis).damp;
  }
  return groups;
}

// The stiffness of a fluid whose excess pressure goes as the square of its density, at the present
// pressure or at the target, whichever is stiffer.
double first_stiffness(const BoxSample& sample, const Axes& forces, double ideal) {
  double excess = 0;
  for (int axis = 0; axis < 3; ++axis) {
    excess = std::max(
        {excess, std::abs(sample.virial[axis]), std::abs(sample.virial[axis] - forces[axis])});
  }
  return ideal + 2 * excess;
}

// The last Gaussian was independent of all before it. So if the force has answered it more strongly
// than predicted, the estimate is too low, whatever else the system is doing. Only the sign of that
// evidence counts, and only the change of the surprise, so that neither a violent start nor a
// steady drift can mislead. The gain soon falls so low that it cannot bias the ensemble.
void learn_stiffness(double force, std::uint64_t steps, Barostat::ModeHistory& mode) {
  const double gain = std::max(0.25 / std::sqrt(static_cast<double>(steps)), 0.002);
  const double surprise = force - mode.force + mode.stiffness * mode.strain;
  const bool is_stiffer = (surprise - mode.surprise) * mode.gaussian < 0;
  mode.stiffness *= std::exp(is_stiffer ? gain : -gain);
  mode.surprise = surprise;
}

}  // namespace

Barostat::Barostat(const BarostatOptions& options) : options_(options) {
  const std::vector<AxisGroup> groups = axis_groups(options);

  // Each axis takes a share of a change of volume that goes with its rate, 1 / damp. At a fixed
  // height, a tension acts against the measured normal pressure, and so not against the bulk.
  Mode volume{{}, 0, options.tension && !options.pressure[2]};
  double rates = 0;
  for (const AxisGroup& group : groups) rates += group.size / group.damp;
  for (const AxisGroup& group : groups) {
    volume.damp += group.size / rates;
    for (int axis = 0; axis < 3; ++axis) {
      volume.direction[axis] += group.shares[axis] * group.size / group.damp / rates;
    }
  }
  modes_.push_back(volume);

  for (auto first = groups.begin(); first != groups.end(); ++first) {
    for (auto second = first + 1; second != groups.end(); ++second) {
      Mode shape{{}, std::max(first->damp, second->damp), true};
      for (int axis = 0; axis < 3; ++axis) {
        shape.direction[axis] = first->shares[axis] - second->shares[axis];
      }
      modes_.push_back(shape);
    }
  }
}

// Minus the derivatives of the enthalpy by the logarithms of the edges. The last kT is the Jacobian
// of those logarithms.
Axes Barostat::forces(const BoxSample& sample, double progress) const {
  const std::optional<BarostatTarget>& tension = options_.tension;
  const double volume = sample.volume();
  Axes forces{};
  for (int axis = 0; axis < 3; ++axis) {
    forces[axis] = sample.pressure(axis) * volume;
    if (const auto& target = options_.pressure[tension ? 2 : axis]) {
      forces[axis] += sample.kT - target->at(progress) * volume;
    } else {
      forces[axis] -= sample.pressure(tension ? 2 : axis) * volume;
    }
    if (tension && axis < 2) forces[axis] += tension->at(progress) * volume / sample.edges[2];
  }
  return forces;
}

Axes Barostat::step(const BoxSample& sample, double progress, double h, const Gaussians& noise,
                    History& history) const {
  const Axes axis_forces = forces(sample, progress);
  const double ideal = (inner(sample.mobile, modes_.front().direction) + 1) * sample.kT;
  Axes strains{};
  for (std::size_t m = 0; m < modes_.size(); ++m) {
    const Mode& mode = modes_[m];
    ModeHistory& last = history.modes[m];
    const double force = inner(axis_forces, mode.direction);
    if (history.steps == 0) {
      last.stiffness = first_stiffness(sample, axis_forces, ideal);
    } else {
      learn_stiffness(force, history.steps, last);
    }
    last.stiffness = std::max(last.stiffness, ideal);

    // Soft matter yields to a change of shape about as easily as an ideal gas does to compression,
    // although its first response, which is what we measure, may be far stiffer.
    const double friction = std::max(mode.damp * (mode.is_soft ? ideal : last.stiffness),
                                     kFewestSteps * h * last.stiffness);
    const double deviation = std::sqrt(2 * sample.kT * h / friction);
    const double rare = kFarFromEquilibrium * deviation;
    const double drift =
        std::clamp(h * force / friction, -kLargestDrift - rare, kLargestDrift + rare);
    // The box has overshot, so the system has stiffened faster than we could learn.
    if (drift * last.drift < -rare * rare) last.stiffness *= 2;

    last.force = force;
    last.drift = drift;
    last.strain = drift + deviation * (noise[m] + last.gaussian) / 2;
    last.gaussian = noise[m];
    for (int axis = 0; axis < 3; ++axis) strains[axis] += last.strain * mode.direction[axis];
  }
  ++history.steps;
  return strains;
}

std::uint64_t Barostat::layout() const {
  Fingerprint hash;
  for (int axis = 0; axis < 3; ++axis) {
    hash.add(std::array{options_.scales(axis), options_.is_coupled[axis]});
  }
  hash.add(options_.tension.has_value());
  return hash.value();
}

}  // namespace shf
