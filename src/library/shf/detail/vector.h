// Arithmetic on any container of doubles with size() and [].
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <string>

namespace shf::detail {

// x + factor y
template <class Vector>
Vector add(Vector x, double factor, const Vector& y) {
  if (x.size() != y.size()) {
    throw std::invalid_argument("shf: vectors of sizes " + std::to_string(x.size()) + " and " +
                                std::to_string(y.size()) +
                                " met; q, p and every force must have one size");
  }
  for (std::size_t i = 0; i < x.size(); ++i) x[i] += factor * y[i];
  return x;
}

template <class Vector>
Vector scale(double factor, Vector x) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] *= factor;
  return x;
}

// weight x + (1 - weight) y
template <class Vector>
Vector blend(double weight, const Vector& x, const Vector& y) {
  return add(scale(weight, x), 1 - weight, y);
}

template <class Vector>
double inner(const Vector& x, const Vector& y) {
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += x[i] * y[i];
  return sum;
}

// The size of the largest component; infinite if any is not a number.
template <class Vector>
double largest(const Vector& x) {
  double size = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (std::isnan(x[i])) return std::numeric_limits<double>::infinity();
    size = std::max(size, std::abs(x[i]));
  }
  return size;
}

}  // namespace shf::detail
