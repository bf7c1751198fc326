// The convex bodies that regions are made of, and how they move.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "core/quad.h"
#include "step/wall/quadric.h"

namespace shf {

// Within one step. A body turns about its axis, and is then displaced. A `phase` is the time within
// the step, from 0 to 1.
struct ShapeMotion {
  Quad pivot;
  Quad axis;
  Quad displacement;  // these two at the end of the step
  double angle = 0;
  Quad shift;  // what the step adds to them
  double turn = 0;

  [[nodiscard]] bool is_none() const {
    return angle == 0 && turn == 0 && dot(displacement, displacement) + dot(shift, shift) == 0;
  }
  [[nodiscard]] Quad turned(const Quad& vector, double phase) const {
    return turned_by(vector, angle - (1 - phase) * turn);
  }
  [[nodiscard]] Quad turned_back(const Quad& vector, double phase) const {
    return turned_by(vector, (1 - phase) * turn - angle);
  }
  [[nodiscard]] Quad to_rest(const Quad& position, double phase) const {
    return pivot + turned_back(from_pivot(position, phase), phase);
  }
  // The velocity of the body at a position, times the step.
  [[nodiscard]] Quad step_at(const Quad& position, double phase) const {
    return shift + turn * cross(axis, from_pivot(position, phase));
  }
  // No point within the radius of the position moves further in this step.
  [[nodiscard]] double travel(const Quad& position, double radius) const {
    const double arm = length(cross(axis, from_pivot(position, 1))) + radius + length(shift);
    return length(shift) + std::abs(turn) * arm;
  }

 private:
  [[nodiscard]] Quad from_pivot(const Quad& position, double phase) const {
    return position - displacement + (1 - phase) * shift - pivot;
  }
  [[nodiscard]] Quad turned_by(const Quad& vector, double radians) const {
    if (radians == 0) return vector;
    const Quad along = dot(vector, axis) * axis;
    return along + std::cos(radians) * (vector - along) + std::sin(radians) * cross(axis, vector);
  }
};

// What is inside all of its surfaces.
class Shape {
 public:
  // In two dimensions it is the cut at height z.
  explicit Shape(int dimension, double z = 0) : dimension_(dimension), z_(z) {}

  // Call one of these. `tilt` is xy, xz and yz, and a cone's `across` its other two coordinates.
  void make_half_space(const Quad& point, const Quad& inward);
  void make_prism(const Quad& low, const Quad& high, const Quad& tilt = {});
  void make_ellipsoid(const Quad& centre, const Quad& semi_axes);
  void make_cone(int axis, std::array<double, 2> across, std::array<double, 2> radii,
                 std::array<double, 2> ends);

  [[nodiscard]] bool is_empty() const { return is_empty_; }
  [[nodiscard]] const std::vector<Quadric>& surfaces() const { return surfaces_; }
  [[nodiscard]] bool holds(const Quad& x) const;

  // The greatest value of dot(direction, x) in the shape. It may be huge.
  [[nodiscard]] double extreme(const Quad& direction) const;
  // No point of the shape is further from the axis of the motion.
  [[nodiscard]] double arm(const ShapeMotion& motion) const;

 private:
  // An ellipsoid, which may be flat or a point.
  struct Blob {
    Quad centre;
    Quad semi_axes;
  };

  void add(const Quad& centre, const Quad& squares, const Quad& slope, double offset);
  void add_plane(const Quad& outward, double height);

  int dimension_;
  double z_;
  bool is_empty_ = false;
  std::vector<Quadric> surfaces_;
  std::vector<Blob> hull_;  // the shape is their convex hull; none for a half-space
};

}  // namespace shf
