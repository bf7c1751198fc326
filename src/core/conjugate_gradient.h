// The linear solve of the implicit schemes.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/quad.h"

namespace shf {

struct SolverLimits {
  double tolerance = 0;  // on the residual, relative to the right-hand side
  int max_iterations = 0;
};

struct SolverReport {
  int iterations = 0;
  double residual = 0;
  bool converged = true;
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
  // `force` is F on entry and M y on return. Atoms with an inverse mass of 0 keep y = 0.
  template <class System>
  SolverReport solve(System& system, const std::vector<double>& inverse_mass, double c,
                     const SolverLimits& limits, Field& force) {
    const std::size_t n = inverse_mass.size();
    direction_.resize(force.size());
    drag_.resize(force.size());
    residual_.resize(n);
    mass_.resize(n);

    std::array<double, 2> start{};
    for (std::size_t i = 0; i < n; ++i) {
      mass_[i] = inverse_mass[i] != 0 ? 1 / inverse_mass[i] : 0;
      direction_[i] = inverse_mass[i] * force[i];
      start[0] += dot(direction_[i], force[i]);
    }
    system.drag(direction_, drag_);
    for (std::size_t i = 0; i < n; ++i) {
      residual_[i] = c * drag_[i];
      direction_[i] = inverse_mass[i] * residual_[i];
      start[1] += dot(direction_[i], residual_[i]);
    }
    system.sum(start);
    if (start[0] == 0) return {};

    double square = start[1];
    double memory = 0;
    for (int iteration = 0;; ++iteration) {
      const double residual = std::sqrt(square / start[0]);
      if (residual <= limits.tolerance) return {iteration, residual, true};
      if (iteration == limits.max_iterations || !std::isfinite(residual)) {
        return {iteration, residual, false};
      }
      if (iteration > 0) {
        for (std::size_t i = 0; i < n; ++i) {
          direction_[i] = inverse_mass[i] * residual_[i] + memory * direction_[i];
        }
      }
      system.drag(direction_, drag_);
      std::array<double, 1> curvature{};
      for (std::size_t i = 0; i < n; ++i) {
        curvature[0] += dot(direction_[i], mass_[i] * direction_[i] - c * drag_[i]);
      }
      system.sum(curvature);

      const double step = square / curvature[0];
      std::array<double, 1> next{};
      for (std::size_t i = n; i-- > 0;) {  // backwards, to start with what is still in cache
        const Quad gain = step * mass_[i] * direction_[i];
        force[i] += gain;
        residual_[i] += step * c * drag_[i] - gain;
        next[0] += inverse_mass[i] * dot(residual_[i], residual_[i]);
      }
      system.sum(next);
      memory = next[0] / square;
      square = next[0];
    }
  }

  // F + c D(y) - M y, as the last solve left it.
  [[nodiscard]] const Field& residual() const { return residual_; }

 private:
  Field direction_;
  std::vector<double> mass_;
  Field drag_;
  Field residual_;
};

}  // namespace shf
