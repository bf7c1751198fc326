#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <vector>

namespace shf {

// A vector in space, padded so that one aligned load fetches it.
struct alignas(32) Quad {
  double x = 0;
  double y = 0;
  double z = 0;
  double spare = 0;

  Quad& operator+=(const Quad& other) {
    x += other.x;
    y += other.y;
    z += other.z;
    spare += other.spare;
    return *this;
  }
};

constexpr std::array<Quad, 3> kUnitVectors = {Quad{1, 0, 0}, Quad{0, 1, 0}, Quad{0, 0, 1}};

inline Quad operator+(const Quad& a, const Quad& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z, a.spare + b.spare};
}
inline Quad operator-(const Quad& a, const Quad& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z, a.spare - b.spare};
}
inline Quad operator*(double factor, const Quad& a) {
  return {factor * a.x, factor * a.y, factor * a.z, factor * a.spare};
}
inline double dot(const Quad& a, const Quad& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
inline double length(const Quad& a) {
  return std::sqrt(dot(a, a));
}
inline Quad times(const Quad& a, const Quad& b) {
  return {a.x * b.x, a.y * b.y, a.z * b.z};
}
inline Quad cross(const Quad& a, const Quad& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// Vector i of an array that holds x, y, z for each atom in turn.
inline Quad quad_at(const double* vectors, std::size_t i) {
  return {vectors[3 * i], vectors[3 * i + 1], vectors[3 * i + 2]};  // NOLINT(*NullDereference)
}
// For an array that may be null.
inline Quad or_zero(const double* vectors, std::size_t i) {
  return vectors != nullptr ? quad_at(vectors, i) : Quad();
}
inline void set_at(double* vectors, std::size_t i, const Quad& value) {
  vectors[3 * i] = value.x;
  vectors[3 * i + 1] = value.y;
  vectors[3 * i + 2] = value.z;
}
inline void add_at(double* vectors, std::size_t i, const Quad& value) {
  set_at(vectors, i, quad_at(vectors, i) + value);
}

// Faster than std::fill, which does not see that all the bytes are alike.
inline void zero(Quad* quads, std::size_t count) {
  if (count > 0) std::memset(static_cast<void*>(quads), 0, count * sizeof(Quad));
}

// One vector for each atom.
using Field = std::vector<Quad>;

}  // namespace shf
