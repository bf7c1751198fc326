#include "lammps/internals/region_shape.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>

#include "core/even_points.h"

namespace shf {

namespace {

// A derived class may form a pointer to a protected member, which then serves for any object.
struct RegionMembers : LAMMPS_NS::Region {
  static constexpr auto kPivot = &RegionMembers::point;
  static constexpr auto kAxis = &RegionMembers::runit;
};

template <class Members>
Members first_members(const LAMMPS_NS::Region& region) {
  Members members;
  std::memcpy(&members, reinterpret_cast<const char*>(&region) + sizeof region, sizeof members);
  return members;
}

template <std::size_t N>
struct AlongAxis {
  char axis;
  std::array<double, N> sizes;

  [[nodiscard]] int index() const { return std::clamp(axis - 'x', 0, 2); }
};

void read_sizes(const LAMMPS_NS::Region& region, int dimension, Shape& shape) {
  const std::string_view style = region.style;
  if (style == "block") {
    const auto s = first_members<std::array<double, 6>>(region);
    shape.make_prism({s[0], s[2], s[4]}, {s[1], s[3], s[5]});
  } else if (style == "prism") {
    const auto s = first_members<std::array<double, 9>>(region);
    shape.make_prism({s[0], s[2], s[4]}, {s[1], s[3], s[5]}, {s[6], s[7], s[8]});
  } else if (style == "plane") {
    const auto s = first_members<std::array<double, 6>>(region);
    shape.make_half_space({s[0], s[1], s[2]}, {s[3], s[4], s[5]});
  } else if (style == "sphere") {
    const auto s = first_members<std::array<double, 4>>(region);
    shape.make_ellipsoid({s[0], s[1], s[2]}, {s[3], s[3], s[3]});
  } else if (style == "ellipsoid") {
    // In two dimensions LAMMPS ignores the third coordinate.
    const auto s = first_members<std::array<double, 6>>(region);
    if (dimension == 2) shape = Shape(2);
    shape.make_ellipsoid({s[0], s[1], dimension == 3 ? s[2] : 0},
                         {s[3], s[4], dimension == 3 ? s[5] : s[3]});
  } else if (style == "cylinder") {
    const auto members = first_members<AlongAxis<5>>(region);
    const auto& s = members.sizes;
    shape.make_cone(members.index(), {s[0], s[1]}, {s[2], s[2]}, {s[3], s[4]});
  } else if (style == "cone") {
    const auto members = first_members<AlongAxis<6>>(region);
    const auto& s = members.sizes;
    shape.make_cone(members.index(), {s[0], s[1]}, {s[2], s[3]}, {s[4], s[5]});
  } else {
    throw std::invalid_argument("region " + std::string(region.id) + " has the style '" +
                                region.style + "', whose shape is not known: use LAMMPS's own");
  }
}

}  // namespace

RegionShape::RegionShape(LAMMPS_NS::Region& region, const PeriodicBox& box)
    : region_(&region), shape_(box.dimension) {
  const std::string name = "region " + std::string(region.id);
  if (region.rotateflag != 0) {
    motion_.pivot = quad_at(region.*RegionMembers::kPivot, 0);
    motion_.axis = quad_at(region.*RegionMembers::kAxis, 0);
  }
  if (box.dimension == 2 && (motion_.axis.x != 0 || motion_.axis.y != 0)) {
    throw std::invalid_argument(name + " turns out of the plane: let it rotate about z");
  }
  advance(box);
  motion_.shift = {};
  motion_.turn = 0;
  if (agrees_with_lammps(box)) return;
  throw std::invalid_argument("LAMMPS and the wall disagree on what is inside " + name +
                              ": give a prism finite bounds, or else report this");
}

void RegionShape::advance(const PeriodicBox& box) {
  region_->prematch();
  Quad displacement;
  if (region_->moveflag != 0) displacement = {region_->dx, region_->dy, region_->dz};
  shape_ = Shape(box.dimension, -displacement.z);
  read_sizes(*region_, box.dimension, shape_);
  if (box.dimension == 2) displacement.z = 0;
  motion_.shift = box.shortest(displacement - motion_.displacement);
  motion_.displacement = displacement;
  if (region_->rotateflag == 0) return;
  motion_.turn = std::remainder(region_->theta - motion_.angle, 2 * M_PI);
  motion_.angle = region_->theta;
}

// At points all over the box, and around the shape, which may be a tiny part of it.
bool RegionShape::agrees_with_lammps(const PeriodicBox& box) const {
  constexpr int kPoints = 64;
  constexpr double kFurthest = 1e6;
  for (int n = 0; n < 2 * kPoints; ++n) {
    const std::array<double, 3> fractions = even_point(n);
    Quad x = box.position_at(fractions);
    for (int k = 0; k < box.dimension && n >= kPoints; ++k) {
      const Quad& unit = kUnitVectors[k];
      const double low = -shape_.extreme(-1 * unit);
      const double size = shape_.extreme(unit) - low;
      if (!(size > 0 && size < kFurthest)) continue;
      const double shift = dot(motion_.displacement - x, unit);
      x += (low + (1.2 * fractions[k] - 0.1) * size + shift) * unit;
    }
    const bool is_inside = (region_->match(x.x, x.y, x.z) != 0) == (region_->interior != 0);
    if (is_inside != shape_.holds(motion_.to_rest(x, 1))) return false;
  }
  return true;
}

}  // namespace shf
