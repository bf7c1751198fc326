#include "step/conjugate_gradient.h"

#include <cmath>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "step/conjugate_gradient.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// The passes over the atoms. They take copies of the pointers, which cannot alias the arrays.
using Vectors = ConjugateGradient::Vectors;
using Part = Vec<QuadPartTag>;

// Some lanes of one atom's Quads.
struct Place {
  std::size_t atom;
  std::size_t lane;

  HWY_INLINE Part operator()(const Quad* field) const {
    return Load(QuadPartTag(), numbers(field + atom) + lane);
  }
  // The spare lane gets 0, which keeps it out of all sums.
  HWY_INLINE Part operator()(const double* of_atoms) const {
    const QuadPartTag part;
    return IfThenElseZero(FirstN(part, 3 - lane), Set(part, of_atoms[atom]));
  }
  HWY_INLINE Part put(Part value, Quad* field) const {
    Store(value, QuadPartTag(), numbers(field + atom) + lane);
    return value;
  }
};

HWY_INLINE Part times(double factor, Part value) {
  return Mul(Set(QuadPartTag(), factor), value);
}

template <class Term>
HWY_INLINE double sum_over(std::size_t atoms, Term term) {
  const QuadPartTag part;
  Part sum = Zero(part);
  for (std::size_t i = 0; i < atoms; ++i) {
    for (std::size_t lane = 0; lane < 4; lane += kQuadLanes) sum = Add(sum, term(Place{i, lane}));
  }
  return GetLane(SumOfLanes(part, sum));
}

double guess(Vectors v) {
  const DoubleTag d;
  std::size_t i = 0;
  for (; i + kLanes <= v.atoms; i += kLanes) {
    const Real inverse = LoadU(d, v.inverse_mass + i);
    const auto moves = Ne(inverse, Zero(d));
    StoreU(IfThenElseZero(moves, Div(Set(d, 1), IfThenElse(moves, inverse, Set(d, 1)))), d,
           v.mass + i);
  }
  for (; i < v.atoms; ++i) v.mass[i] = v.inverse_mass[i] != 0 ? 1 / v.inverse_mass[i] : 0;
  return sum_over(v.atoms, [&](Place at) HWY_ATTR {
    const Part force = at(v.force);
    at.put(Zero(QuadPartTag()), v.force);
    return Mul(force, at.put(Mul(at(v.inverse_mass), force), v.direction));
  });
}

double take_first_residual(Vectors v) {
  return sum_over(v.atoms, [&](Place at) HWY_ATTR {
    const Part residual = at.put(times(v.c, at(v.drag)), v.residual);
    return Mul(residual, at.put(Mul(at(v.inverse_mass), residual), v.direction));
  });
}

double measure_curvature(Vectors v) {
  return sum_over(v.atoms, [&](Place at) HWY_ATTR {
    const Part direction = at(v.direction);
    return Mul(direction, MulSub(at(v.mass), direction, times(v.c, at(v.drag))));
  });
}

double take_step(Vectors v, double step) {
  return sum_over(v.atoms, [&](Place at) HWY_ATTR {
    const Part gain = times(step, Mul(at(v.mass), at(v.direction)));
    at.put(Add(at(v.force), gain), v.force);
    const Part residual =
        at.put(Add(at(v.residual), Sub(times(step * v.c, at(v.drag)), gain)), v.residual);
    return Mul(at(v.inverse_mass), Mul(residual, residual));
  });
}

// To the next conjugate direction, and so far along it.
void turn(Vectors v, double memory, double blind_step) {
  sum_over(v.atoms, [&](Place at) HWY_ATTR {
    const Part next = MulAdd(at(v.inverse_mass), at(v.residual), times(memory, at(v.direction)));
    return blind_step == 0
               ? at.put(next, v.direction)
               : at.put(MulAdd(at(v.mass), times(blind_step, next), at(v.force)), v.force);
  });
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(guess);
HWY_EXPORT(take_first_residual);
HWY_EXPORT(measure_curvature);
HWY_EXPORT(take_step);
HWY_EXPORT(turn);

SolverReport ConjugateGradient::solve(DragOperator& system, const Mobility& mobility, double c,
                                      const SolverLimits& limits, Field& force) {
  const std::size_t atoms = mobility.inverse_mass.size();
  direction_.resize(force.size());
  drag_.resize(force.size());
  residual_.resize(atoms);
  mass_.resize(atoms);
  const Vectors vectors{atoms,
                        c,
                        mobility.inverse_mass.data(),
                        mass_.data(),
                        force.data(),
                        direction_.data(),
                        drag_.data(),
                        residual_.data()};
  const std::array<double, 2> start = begin(system, mobility, vectors);
  if (start[0] == 0) return {};

  double local_scale = INFINITY;
  const auto report = [&](int iterations, double square) {
    const double residual = std::sqrt(square / start[0]);
    const bool is_enough = residual <= kNegligible ||
                           local_scale * std::sqrt(square / start[1]) <= limits.local_tolerance;
    return SolverReport{iterations, residual, residual <= limits.tolerance && is_enough};
  };
  double square = start[1];
  double memory = 0;
  double step = 0;
  for (int iteration = 0;; ++iteration) {
    const SolverReport now = report(iteration, square);
    if (now.converged || iteration == limits.max_iterations || !std::isfinite(now.residual))
      return now;
    if (iteration > 0) {
      // The drag along a direction serves only to find the length of the step and the next
      // residual. Both change little from one iteration to the next.
      const SolverReport foreseen = report(iteration + 1, kCaution * memory * square);
      const bool is_blind = limits.may_end_blind && foreseen.converged;
      HWY_DYNAMIC_DISPATCH(turn)(vectors, memory, is_blind ? step : 0);
      turn_coupled(mobility, memory);
      for (std::size_t k = 0; is_blind && k < coupled_force_.size(); ++k)
        force[mobility.coupled[k]] += step * coupled_force_[k];
      if (is_blind) return foreseen;
    }
    step = square / curvature(system, mobility, vectors);
    // The first residual lies where the friction is strong, be that a thin layer. This is how
    // large it is there, relative to the forces there.
    if (iteration == 0) local_scale = 1 / step - 1;
    const double next = advance(system, mobility, vectors, step);
    memory = next / square;
    square = next;
  }
}

// Leaves in `response_` the accelerations that `forces` give the coupled atoms. Returns the sum of
// their products.
double ConjugateGradient::respond(const Mobility& mobility, const Quad* forces) {
  response_.clear();
  if (!mobility.accelerate) return 0;
  for (const std::size_t i : mobility.coupled) response_.push_back(forces[i]);
  mobility.accelerate(response_);
  double sum = 0;
  for (std::size_t k = 0; k < response_.size(); ++k)
    sum += dot(response_[k], forces[mobility.coupled[k]]);
  return sum;
}

// Returns the squares of the right-hand side and of the first residual.
std::array<double, 2> ConjugateGradient::begin(DragOperator& system, const Mobility& mobility,
                                               const Vectors& vectors) {
  std::array<double, 2> squares = {respond(mobility, vectors.force), 0};
  squares[0] += HWY_DYNAMIC_DISPATCH(guess)(vectors);
  for (std::size_t k = 0; k < response_.size(); ++k) direction_[mobility.coupled[k]] = response_[k];
  system.drag(direction_, drag_);
  squares[1] = HWY_DYNAMIC_DISPATCH(take_first_residual)(vectors);
  squares[1] += respond(mobility, vectors.residual);
  coupled_force_.assign(response_.size(), Quad());
  turn_coupled(mobility, 0);
  system.sum(squares);
  return squares;
}

void ConjugateGradient::turn_coupled(const Mobility& mobility, double memory) {
  for (std::size_t k = 0; k < response_.size(); ++k) {
    const std::size_t i = mobility.coupled[k];
    direction_[i] += response_[k];
    coupled_force_[k] = residual_[i] + memory * coupled_force_[k];
  }
}

double ConjugateGradient::curvature(DragOperator& system, const Mobility& mobility,
                                    const Vectors& vectors) {
  system.drag(direction_, drag_);
  std::array<double, 2> sum = {HWY_DYNAMIC_DISPATCH(measure_curvature)(vectors), 0};
  for (std::size_t k = 0; k < coupled_force_.size(); ++k)
    sum[0] += dot(direction_[mobility.coupled[k]], coupled_force_[k]);
  system.sum(sum);
  return sum[0];
}

// Along the direction. Returns the square of the new residual.
double ConjugateGradient::advance(DragOperator& system, const Mobility& mobility,
                                  const Vectors& vectors, double step) {
  std::array<double, 2> square = {HWY_DYNAMIC_DISPATCH(take_step)(vectors, step), 0};
  for (std::size_t k = 0; k < coupled_force_.size(); ++k) {
    vectors.force[mobility.coupled[k]] += step * coupled_force_[k];
    residual_[mobility.coupled[k]] += -step * coupled_force_[k];
  }
  square[0] += respond(mobility, vectors.residual);
  system.sum(square);
  return square[0];
}

}  // namespace shf
#endif
