// The linear solve of the implicit schemes.
#pragma once

#include <array>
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

// The drag D, which is linear, symmetric and negative semidefinite.
class DragOperator {
 public:
  // out = D(velocity); both have room for ghost atoms.
  virtual void drag(Field& velocity, Field& out) = 0;
  // Adds over all ranks.
  virtual void sum(std::array<double, 2>& values) const = 0;

 protected:
  ~DragOperator() = default;
};

// Solves  M y = F + c D(y)  for y by conjugate gradients, preconditioned by the masses M. The first
// guess is y = F / M; from there every step is made of drag forces, which sum to zero, so momentum
// is exact at any tolerance.
class ConjugateGradient {
 public:
  // So small a residual needs no second look.
  static constexpr double kNegligible = 1e-3;

  // `force` is F on entry and M y - F on return. Atoms that have no mobility keep y = 0.
  SolverReport solve(DragOperator& system, const Mobility& mobility, double c,
                     const SolverLimits& limits, Field& force);

  // F + c D(y) - M y, as the last solve left it. That is before any step that it took blind.
  [[nodiscard]] const Field& residual() const { return residual_; }

  // What a pass over the atoms works on.
  struct Vectors {
    std::size_t atoms;
    double c;
    const double* inverse_mass;
    double* mass;
    Quad* force;
    Quad* direction;
    const Quad* drag;
    Quad* residual;
  };

 private:
  // On the square of the residual that is foreseen after a blind step.
  static constexpr double kCaution = 1.5;

  double respond(const Mobility& mobility, const Quad* forces);
  std::array<double, 2> begin(DragOperator& system, const Mobility& mobility,
                              const Vectors& vectors);
  void turn_coupled(const Mobility& mobility, double memory);
  double curvature(DragOperator& system, const Mobility& mobility, const Vectors& vectors);
  double advance(DragOperator& system, const Mobility& mobility, const Vectors& vectors,
                 double step);

  Field direction_;  // as an acceleration
  std::vector<double> mass_;
  Field drag_;
  Field residual_;

  // For each coupled atom.
  Field coupled_force_;  // the force that gives it its part of the direction
  Field response_;
};

}  // namespace shf
