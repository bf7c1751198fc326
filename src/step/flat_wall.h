// A specular collision with a wall that is normal to an axis.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "step/flight.h"

namespace shf {

// For an atom that ends its drift behind the plane dot(normal, x) = height, with the normal towards
// the fluid. Returns false, and changes nothing, if one collision would not bring it back.
inline bool reflect_from_plane(const Flight& flight, std::size_t i, const Quad& normal,
                               double height, const Quad& wall_velocity) {
  // The distance from the wall is gap + slope t + curve t^2.
  const double end = flight.duration;
  const double gap = dot(normal, flight.position_at(i, 0)) - height;
  const double curve = dot(normal, flight.acceleration_of(i)) / 2;
  const double slope = dot(normal, quad_at(flight.velocity, i)) - curve * end;
  if (!(gap > 0)) return false;  // a moving wall has overtaken the atom
  const double root = std::sqrt(std::max(slope * slope - 4 * curve * gap, 0.0));
  const double t = std::min(2 * gap / (root - slope), end);

  const double approach = dot(normal, flight.velocity_at(i, t) - wall_velocity);
  if (!(dot(normal, quad_at(flight.position, i)) - 2 * approach * (end - t) > height)) return false;
  flight.reflect(i, t, normal, wall_velocity);
  return true;
}

}  // namespace shf
