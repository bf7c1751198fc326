// One of LAMMPS's simple regions as a shape of ours, with its motion.
//
// LAMMPS's own distances and normals are wrong for some regions, and it keeps their sizes private.
// So this assumes that:
// - the first members of each style are its sizes, in the order of the command;
// - a region turns about the protected `point` and `runit`, and is then displaced.
// `agrees_with_lammps` checks both at a set of points.
#pragma once

#include "region.h"

#include "step/wall/shape.h"
#include "step/wall/solid.h"

namespace shf {

class RegionShape {
 public:
  // Collective. Throws std::invalid_argument for a region that cannot be a wall.
  RegionShape(LAMMPS_NS::Region& region, const PeriodicBox& box);

  // Collective. Evaluates the region's variables for the end of a new step. A whole turn, or a
  // shift by a periodic edge, is no motion.
  void advance(const PeriodicBox& box);

  [[nodiscard]] const char* id() const { return region_->id; }
  [[nodiscard]] bool has_variables() const { return region_->dynamic_check() != 0; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const ShapeMotion& motion() const { return motion_; }

 private:
  [[nodiscard]] bool agrees_with_lammps(const PeriodicBox& box) const;

  LAMMPS_NS::Region* region_;
  Shape shape_;
  ShapeMotion motion_;
};

}  // namespace shf
