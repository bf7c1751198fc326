#pragma once

#include <cstddef>

#include "core/quad.h"

namespace shf {

// A view of `width` numbers for each atom, whichever way they are laid out.
struct Rows {
  double* numbers = nullptr;
  std::size_t stride = 0;
  int width = 0;

  static Rows of(Field& field) { return {reinterpret_cast<double*>(field.data()), 4, 3}; }
  // For an array that holds x, y, z for each atom in turn.
  static Rows of_vectors(double* vectors) { return {vectors, 3, 3}; }

  [[nodiscard]] double* operator[](std::size_t atom) const { return numbers + stride * atom; }
  [[nodiscard]] Quad vector(std::size_t atom) const { return quad_at((*this)[atom], 0); }
  void set(std::size_t atom, const Quad& value) const { set_at((*this)[atom], 0, value); }
};

}  // namespace shf
