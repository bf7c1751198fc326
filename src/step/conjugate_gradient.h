// The linear solve of the implicit schemes.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

#include "core/quad.h"
#include "core/scheme_options.h"
#include "step/motion.h"

namespace shf {

struct SolverReport {
  int iterations = 0;
  double residual = 0;
  bool converged = true;
};

// How the atoms accelerate under forces: the inverse of the mass matrix M.
struct Mobility {
  std::vector<double> inverse_mass;  // 0 for atoms that do not answer to their own force alone

  // Atoms that share their forces, as those of a rigid body do. `accelerate` is collective, and
  // turns their forces, in this order, into their accelerations.
  std::vector<std::size_t> coupled;
  std::function<void(Field&)> accelerate;

  void assign(const IntegratedAtoms& atoms) {
    inverse_mass.resize(atoms.owned);
    for (std::size_t i = 0; i < atoms.owned; ++i) inverse_mass[i] = atoms.inverse_mass(i);
    coupled.clear();
    accelerate = nullptr;
  }

  // Collective. What `force` adds to the velocities in that time.
  void apply(const Field& force, double time, Field& change) const {
    for (std::size_t i = 0; i < inverse_mass.size(); ++i)
      change[i] = time * inverse_mass[i] * force[i];
    if (!accelerate) return;
    Field shared;
    for (const std::size_t i : coupled) shared.push_back(force[i]);
    accelerate(shared);
    for (std::size_t k = 0; k < coupled.size(); ++k) change[coupled[k]] = time * shared[k];
  }
};

// Solves  M y = F + c D(y)  for y by conjugate gradients, preconditioned by the masses M. The drag
// D is linear, symmetric and negative semidefinite. The first guess is y = F / M; from there every
// step is made of drag forces, which sum to zero, so momentum is exact at any tolerance.
//
// `System` provides:
//   void drag(Field& u, Field& out)          out = D(u); both have room for ghost atoms
//   void sum(std::array<double, N>& values)  adds over all ranks
class ConjugateGradient {
 public:
  // So small a residual needs no second look.
  static constexpr double kNegligible = 1e-3;

  // `force` is F on entry and M y on return. Atoms that have no mobility keep y = 0.
  template <class System>
  SolverReport solve(System& system, const Mobility& mobility, double c, const SolverLimits& limits,
                     Field& force) {
    const std::array<double, 2> start = begin(system, mobility, c, force);
    if (start[0] == 0) return {};

    double square = start[1];
    double memory = 0;
    double local_scale = INFINITY;
    for (int iteration = 0;; ++iteration) {
      const double residual = std::sqrt(square / start[0]);
      const bool is_enough = residual <= kNegligible ||
                             local_scale * std::sqrt(square / start[1]) <= limits.local_tolerance;
      if (residual <= limits.tolerance && is_enough) return {iteration, residual, true};
      if (iteration == limits.max_iterations || !std::isfinite(residual)) {
        return {iteration, residual, false};
      }
      if (iteration > 0) turn(mobility, memory);
      const double step = square / curvature(system, mobility, c);
      // The first residual lies where the friction is strong, be that a thin layer. This is how
      // large it is there, relative to the forces there.
      if (iteration == 0) local_scale = 1 / step - 1;
      const double next = advance(system, mobility, c, step, force);
      memory = next / square;
      square = next;
    }
  }

  // F + c D(y) - M y, as the last solve left it.
  [[nodiscard]] const Field& residual() const { return residual_; }

 private:
  // Leaves in `response_` the accelerations that `forces` give the coupled atoms. Returns the sum
  // of their products.
  double respond(const Mobility& mobility, const Field& forces) {
    response_.clear();
    if (!mobility.accelerate) return 0;
    for (const std::size_t i : mobility.coupled) response_.push_back(forces[i]);
    mobility.accelerate(response_);
    double sum = 0;
    for (std::size_t k = 0; k < response_.size(); ++k) {
      sum += dot(response_[k], forces[mobility.coupled[k]]);
    }
    return sum;
  }

  // Returns the squares of the right-hand side and of the first residual.
  template <class System>
  std::array<double, 2> begin(System& system, const Mobility& mobility, double c,
                              const Field& force) {
    const std::vector<double>& inverse_mass = mobility.inverse_mass;
    const std::size_t n = inverse_mass.size();
    direction_.resize(force.size());
    drag_.resize(force.size());
    residual_.resize(n);
    mass_.resize(n);

    std::array<double, 2> squares = {respond(mobility, force), 0};
    for (std::size_t i = 0; i < n; ++i) {
      mass_[i] = inverse_mass[i] != 0 ? 1 / inverse_mass[i] : 0;
      direction_[i] = inverse_mass[i] * force[i];
      squares[0] += dot(direction_[i], force[i]);
    }
    for (std::size_t k = 0; k < response_.size(); ++k)
      direction_[mobility.coupled[k]] = response_[k];
    system.drag(direction_, drag_);
    for (std::size_t i = 0; i < n; ++i) {
      residual_[i] = c * drag_[i];
      direction_[i] = inverse_mass[i] * residual_[i];
      squares[1] += dot(direction_[i], residual_[i]);
    }
    squares[1] += respond(mobility, residual_);
    coupled_force_.clear();
    for (std::size_t k = 0; k < response_.size(); ++k) {
      direction_[mobility.coupled[k]] = response_[k];
      coupled_force_.push_back(residual_[mobility.coupled[k]]);
    }
    system.sum(squares);
    return squares;
  }

  // To the next conjugate direction.
  void turn(const Mobility& mobility, double memory) {
    for (std::size_t i = 0; i < residual_.size(); ++i) {
      direction_[i] = mobility.inverse_mass[i] * residual_[i] + memory * direction_[i];
    }
    for (std::size_t k = 0; k < response_.size(); ++k) {
      const std::size_t i = mobility.coupled[k];
      direction_[i] += response_[k];
      coupled_force_[k] = residual_[i] + memory * coupled_force_[k];
    }
  }

  template <class System>
  double curvature(System& system, const Mobility& mobility, double c) {
    system.drag(direction_, drag_);
    std::array<double, 1> sum{};
    for (std::size_t i = 0; i < residual_.size(); ++i) {
      sum[0] += dot(direction_[i], mass_[i] * direction_[i] - c * drag_[i]);
    }
    for (std::size_t k = 0; k < coupled_force_.size(); ++k) {
      sum[0] += dot(direction_[mobility.coupled[k]], coupled_force_[k]);
    }
    system.sum(sum);
    return sum[0];
  }

  // Along the direction. Returns the square of the new residual.
  template <class System>
  double advance(System& system, const Mobility& mobility, double c, double step, Field& force) {
    std::array<double, 1> square{};
    // Backwards, to start with what is still in cache.
    for (std::size_t i = residual_.size(); i-- > 0;) {
      const Quad gain = step * mass_[i] * direction_[i];
      force[i] += gain;
      residual_[i] += step * c * drag_[i] - gain;
      square[0] += mobility.inverse_mass[i] * dot(residual_[i], residual_[i]);
    }
    for (std::size_t k = 0; k < coupled_force_.size(); ++k) {
      force[mobility.coupled[k]] += step * coupled_force_[k];
      residual_[mobility.coupled[k]] += -step * coupled_force_[k];
    }
    square[0] += respond(mobility, residual_);
    system.sum(square);
    return square[0];
  }

  Field direction_;  // as an acceleration
  std::vector<double> mass_;
  Field drag_;
  Field residual_;

  // For each coupled atom.
  Field coupled_force_;  // the force that gives it its part of the direction
  Field response_;
};

}  // namespace shf
