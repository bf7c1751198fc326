// The solver of every implicit stage.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "../errors.h"
#include "vector.h"

namespace shf::detail {

template <class Vector>
double finite_size(const Vector& x) {
  const double size = largest(x);
  if (!std::isfinite(size)) {
    throw StepFailure("shf: the solution is no longer finite; reduce the time step");
  }
  return size;
}

// Solves x = map(x), starting from `x`. Plain iteration would diverge at just the strong drag that
// implicit schemes are for, so each correction is scaled by a secant estimate of the inverse slope
// (Aitken's relaxation). That needs no Jacobian, and is exact for one linear equation.
template <class Vector, class Map>
Vector fixed_point(Vector x, const Map& map, double tolerance, int max_iterations) {
  const double start_size = largest(x);
  Vector residual = add(map(x), -1, x);
  double relaxation = 1;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    x = add(std::move(x), relaxation, residual);
    Vector image = map(x);
    Vector next = add(image, -1, x);
    // Subnormal numbers have too few digits for a relative tolerance.
    const double size =
        std::max({start_size, finite_size(image), std::numeric_limits<double>::min()});
    if (largest(next) <= tolerance * size) return image;

    const Vector change = add(next, -1, residual);
    relaxation *= -inner(residual, change) / inner(change, change);
    if (!std::isnormal(relaxation)) relaxation = 1;
    residual = std::move(next);
  }
  throw StepFailure("shf: an implicit stage did not converge in " + std::to_string(max_iterations) +
                    " iterations; reduce the time step, or allow more iterations");
}

}  // namespace shf::detail
