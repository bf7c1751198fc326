#include "lammps/internals/region_shape.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string_view>

namespace shf {

namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::array<Quad, 3> kUnitVectors = {Quad{1, 0, 0}, Quad{0, 1, 0}, Quad{0, 0, 1}};

// On the axis of a cone LAMMPS finds no nearest point, so probes lean a little to one side.
constexpr Quad kAskew{0.11, 0.13, 0.17};

// A derived class may form a pointer to a protected member, which then serves for any object.
struct RegionMembers : LAMMPS_NS::Region {
  static constexpr auto kPivot = &RegionMembers::point;
  static constexpr auto kAxis = &RegionMembers::runit;
};

}  // namespace

RegionShape::RegionShape(LAMMPS_NS::Region& region, int dimension, double size)
    : region_(&region),
      dimension_(dimension),
      size_(size),
      moves_(region.dynamic != 0),
      is_ellipsoid_(std::string_view(region.style) == "ellipsoid") {
  if (region.rotateflag != 0) {
    pivot_ = quad_at(region.*RegionMembers::kPivot, 0);
    axis_ = quad_at(region.*RegionMembers::kAxis, 0);
  }
  // Not every style sets the radius of its contacts.
  for (int k = 0; k < region.cmax; ++k) region.contact[k].radius = 0;
  advance(1);
  start_ = end_;
  if (std::string_view(region.style) == "cone") find_tips();
}

// From outside, the distance to an end of radius 0 is not a number, and spoils that to the cone. So
// we have LAMMPS look at each end alone, and later skip a tip as it does an open face.
void RegionShape::find_tips() {
  const Quad distant = 1e3 * size_ * kAskew;
  std::array<int, 2> is_tip{};
  region_->open_faces[2] = 1;
  for (int end = 0; end < 2; ++end) {
    is_tip_ = {end, 1 - end};
    is_tip[end] = find_outer_contact(distant, 1e6 * size_) == 0 ? 1 : 0;
  }
  region_->open_faces[2] = 0;
  is_tip_ = is_tip;
}

void RegionShape::advance(double timestep) {
  region_->prematch();
  timestep_ = timestep;
  start_ = end_;
  if (region_->moveflag != 0) end_.displacement = {region_->dx, region_->dy, region_->dz};
  if (region_->rotateflag != 0) end_.angle = region_->theta;
  if (!is_ellipsoid_) return;
  shortest_semi_axis_ = kInfinity;
  for (int k = 0; k < dimension_; ++k) {
    Quad low;
    Quad high;
    if (!find_extreme(-1 * kUnitVectors[k], low) || !find_extreme(kUnitVectors[k], high)) continue;
    shortest_semi_axis_ = std::min(shortest_semi_axis_, dot(high - low, kUnitVectors[k]) / 2);
  }
}

RegionShape::Pose RegionShape::pose_at(double phase) const {
  return {end_.displacement - (1 - phase) * (end_.displacement - start_.displacement),
          end_.angle - (1 - phase) * (end_.angle - start_.angle)};
}

Quad RegionShape::turned(const Quad& vector, double angle) const {
  if (angle == 0) return vector;
  const Quad along = dot(vector, axis_) * axis_;
  return along + std::cos(angle) * (vector - along) + std::sin(angle) * cross(axis_, vector);
}

Quad RegionShape::to_rest(const Quad& position, double phase) const {
  const Pose pose = pose_at(phase);
  return pivot_ + turned(position - pose.displacement - pivot_, -pose.angle);
}

Quad RegionShape::from_rest(const Quad& x, double phase) const {
  const Pose pose = pose_at(phase);
  return pivot_ + turned(x - pivot_, pose.angle) + pose.displacement;
}

// An ellipsoid looks for contacts only between itself and one whose semi-axes differ by the range.
// That misses some, and most if the range is longer than a semi-axis.
int RegionShape::find_contacts(const Quad& x, double range) const {
  if (region_->inside(x.x, x.y, x.z) == 0) {
    return find_outer_contact(x, is_ellipsoid_ ? 2 * range : range);
  }
  std::array<double, 3> point = {x.x, x.y, x.z};
  if (is_ellipsoid_) range = std::min(2 * range, 0.999 * shortest_semi_axis_);
  return region_->surface_interior(point.data(), range);
}

int RegionShape::find_outer_contact(const Quad& x, double range) const {
  std::array<double, 3> point = {x.x, x.y, x.z};
  std::copy(is_tip_.begin(), is_tip_.end(), region_->open_faces);
  const int count = region_->surface_exterior(point.data(), range);
  std::fill_n(region_->open_faces, is_tip_.size(), 0);
  region_->contact[0].radius = std::abs(region_->contact[0].radius);  // a cone's is negative
  return count;
}

// The velocity is that of the body at x, not at its surface, so that a fluid that turns with the
// body feels no drag.
void RegionShape::set_in_motion(Face& face, const Quad& x, double phase) const {
  const double angle = pose_at(phase).angle;
  const Quad arm = turned(x - pivot_, angle);
  face.normal = turned(face.normal, angle);
  face.spin = (end_.angle - start_.angle) / timestep_ * axis_;
  const Quad circling = cross(face.spin, arm);
  face.velocity = 1 / timestep_ * (end_.displacement - start_.displacement) + circling;
  face.centripetal = dot(cross(face.spin, circling), face.normal);
}

// In two dimensions a wall is the line in which a face meets the plane of the atoms.
bool RegionShape::cut_by_plane(Face& face, double range) {
  face.velocity.z = 0;
  if (face.normal.z == 0) return true;
  const double in_plane = std::hypot(face.normal.x, face.normal.y);
  if (!(face.distance < range * in_plane)) return false;
  face.distance /= in_plane;
  face.centripetal /= in_plane;
  face.normal = {face.normal.x / in_plane, face.normal.y / in_plane, 0};
  return true;
}

// LAMMPS has no bounding box for a region that moves or is `side out`. But the point of a convex
// shape that is nearest to a very distant one is its extreme in that direction.
bool RegionShape::find_extreme(const Quad& direction, Quad& extreme) const {
  const double far = 1e6 * size_;
  const Quad distant = far / std::sqrt(dot(direction, direction)) * direction + size_ * kAskew;
  if (region_->inside(distant.x, distant.y, distant.z) != 0) return false;
  if (find_contacts(distant, 2 * far) == 0) return false;
  const LAMMPS_NS::Region::Contact& contact = region_->contact[0];
  extreme = distant - Quad{contact.delx, contact.dely, contact.delz};
  return dot(extreme, extreme) < 1e-6 * far * far;
}

std::array<double, 2> RegionShape::span(const Quad& direction, double phase) const {
  const Quad at_rest = turned(direction, -pose_at(phase).angle);
  Quad low;
  Quad high;
  return {find_extreme(-1 * at_rest, low) ? dot(direction, from_rest(low, phase)) : -kInfinity,
          find_extreme(at_rest, high) ? dot(direction, from_rest(high, phase)) : kInfinity};
}

double RegionShape::travel(double radius) const {
  const Quad shift = end_.displacement - start_.displacement;
  return std::sqrt(dot(shift, shift)) + std::abs(end_.angle - start_.angle) * radius;
}

// No step that is shorter than the distance to the nearest face may cross the surface.
bool RegionShape::agrees_with_lammps(const std::vector<Quad>& points) const {
  for (const Quad& x : points) {
    const bool is_held = holds(x, 1);
    if ((region_->match(x.x, x.y, x.z) != 0) != (is_held == (region_->interior != 0))) return false;
    double nearest = size_ / 10;
    for_each_face(x, 1, nearest,
                  [&](const Face& face) { nearest = std::min(nearest, face.distance); });
    for (int k = 0; k < 2 * dimension_; ++k) {
      const double step = (k % 2 == 0 ? 0.9 : -0.9) * nearest;
      if (holds(x + step * kUnitVectors[k / 2], 1) != is_held) return false;
    }
  }
  return true;
}

}  // namespace shf
