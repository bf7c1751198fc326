// A surface of at most the second degree, with its axes along x, y and z. Every face of every
// LAMMPS region lies on one.
#pragma once

#include <cmath>
#include <cstdint>

#include "core/quad.h"

namespace shf {

// The nearest point of a surface, as seen from some position.
struct Foot {
  Quad normal;           // points outwards
  double height = 0;     // of the position along it
  double curvature = 0;  // the mean one; 1/R for a sphere
  double sharpness = 0;  // no radius of curvature is below 1 over this, nor is half the thickness
};

// With d = x - centre, the inside is where the sum of squares d^2 + slope d, plus offset, is <= 0.
class Quadric {
 public:
  // In two dimensions it is the cut at height z. A plane's slope must be a unit vector.
  Quadric(const Quad& centre, const Quad& squares, const Quad& slope, double offset,
          int dimension = 3, double z = 0);

  // False if all of space is on one side, as for a plane at INF.
  [[nodiscard]] bool exists() const { return kind_ != Kind::kNone; }
  [[nodiscard]] bool is_plane() const { return kind_ == Kind::kPlane; }
  [[nodiscard]] bool is_convex() const {
    return squares_.x >= 0 && squares_.y >= 0 && squares_.z >= 0;
  }
  [[nodiscard]] bool is_constant_along(const Quad& direction) const;
  [[nodiscard]] Quadric shifted(const Quad& shift) const;

  [[nodiscard]] double value(const Quad& x) const {
    const Quad d = x - centre_;
    return dot(d, times(squares_, d) + slope_) + offset_;
  }
  [[nodiscard]] Quad gradient(const Quad& x) const {
    return 2 * times(squares_, x - centre_) + slope_;
  }
  [[nodiscard]] const Quad& squares() const { return squares_; }

  [[nodiscard]] Foot foot(const Quad& x) const {
    if (kind_ == Kind::kPlane) return {slope_, dot(x - centre_, slope_) + offset_};
    const Quad arm = times(squares_, x - centre_);
    const double distance = length(arm);
    if (kind_ != Kind::kRound || distance == 0) return find_foot(x);
    return {1 / distance * arm, distance - radius_, curvature_, inverse_radius_};
  }

 private:
  // A round surface is a sphere, a cylinder or a circle, with squares of 0 and 1.
  enum class Kind : std::uint8_t { kNone, kPlane, kRound, kGeneral };

  [[nodiscard]] Foot find_foot(const Quad& x) const;

  Quad centre_;
  Quad squares_;
  Quad slope_;
  double offset_;
  double radius_ = 0;
  double inverse_radius_ = 0;
  double curvature_ = 0;
  int dimension_;
  Kind kind_ = Kind::kGeneral;
};

}  // namespace shf
