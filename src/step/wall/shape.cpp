#include "step/wall/shape.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace shf {

namespace {

constexpr double kHuge = 1e20;

}  // namespace

void Shape::add(const Quad& centre, const Quad& squares, const Quad& slope, double offset) {
  const Quadric surface(centre, squares, slope, offset, dimension_, z_);
  if (surface.exists()) {
    surfaces_.push_back(surface);
  } else if (surface.value({}) > 0) {
    is_empty_ = true;
  }
}

void Shape::add_plane(const Quad& outward, double height) {
  add({}, {}, 1 / length(outward) * outward, -height / length(outward));
}

void Shape::make_half_space(const Quad& point, const Quad& inward) {
  add_plane(-1 * inward, -dot(point, inward));
}

void Shape::make_prism(const Quad& low, const Quad& high, const Quad& tilt) {
  const Quad size = high - low;
  const auto lean = [](double offset, double height) { return offset == 0 ? 0 : offset / height; };
  const double xy = lean(tilt.x, size.y);
  const double yz = lean(tilt.z, size.z);
  const std::array normals = {Quad{1, -xy, xy * yz - lean(tilt.y, size.z)}, Quad{0, 1, -yz},
                              Quad{0, 0, 1}};
  const std::array tops = {Quad{high.x, low.y, low.z}, Quad{low.x, high.y, low.z}, high};
  for (std::size_t k = 0; k < 3; ++k) {
    add_plane(-1 * normals[k], -dot(normals[k], low));
    add_plane(normals[k], dot(normals[k], tops[k]));
  }
  for (const double x : {low.x, high.x}) {
    for (const Quad& y : {Quad{0, low.y}, Quad{tilt.x, high.y}}) {
      for (const Quad& z : {Quad{0, 0, low.z}, Quad{tilt.y, tilt.z, high.z}}) {
        hull_.push_back({Quad{x} + y + z, {}});
      }
    }
  }
}

void Shape::make_ellipsoid(const Quad& centre, const Quad& semi_axes) {
  const auto [a, b, c, spare] = semi_axes;
  hull_.push_back({centre, semi_axes});
  is_empty_ = a * b * c == 0;
  if (!is_empty_) add(centre, {1, a * a / (b * b), a * a / (c * c)}, {}, -a * a);
}

// The surface is a double cone, and the ends cut off its other half.
void Shape::make_cone(int axis, std::array<double, 2> across, std::array<double, 2> radii,
                      std::array<double, 2> ends) {
  const Quad along = kUnitVectors[axis];
  const Quad radial = Quad{1, 1, 1} - along;
  const Quad on_axis =
      across[0] * kUnitVectors[axis == 0 ? 1 : 0] + across[1] * kUnitVectors[axis == 2 ? 1 : 2];
  for (std::size_t k = 0; k < 2; ++k)
    hull_.push_back({on_axis + ends[k] * along, radii[k] * radial});
  is_empty_ = !(ends[0] < ends[1]);
  if (is_empty_) return;

  const double middle = std::clamp(0.0, ends[0], ends[1]);  // an end may be at INF
  double taper = (radii[1] - radii[0]) / (ends[1] - ends[0]);
  const double radius = radii[0] + taper * (middle - ends[0]);
  if (std::abs(taper) < 1e-15) taper = 0;
  add(on_axis + middle * along, radial - taper * taper * along, -2 * radius * taper * along,
      -radius * radius);
  add_plane(-1 * along, -ends[0]);
  add_plane(along, ends[1]);
}

bool Shape::holds(const Quad& x) const {
  return !is_empty_ && std::all_of(surfaces_.begin(), surfaces_.end(),
                                   [&](const Quadric& surface) { return surface.value(x) <= 0; });
}

double Shape::extreme(const Quad& direction) const {
  double most = hull_.empty() ? kHuge : -kHuge;
  for (const auto& [centre, semi_axes] : hull_) {
    most = std::max(most, dot(direction, centre) + length(times(direction, semi_axes)));
  }
  return most;
}

double Shape::arm(const ShapeMotion& motion) const {
  double most = hull_.empty() ? kHuge : 0;
  for (const auto& [centre, semi_axes] : hull_) {
    most = std::max(most, length(cross(motion.axis, centre - motion.pivot)) +
                              std::max({semi_axes.x, semi_axes.y, semi_axes.z}));
  }
  return most;
}

}  // namespace shf
