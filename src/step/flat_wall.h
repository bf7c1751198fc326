// A specular collision with a wall that is normal to an axis.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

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

// These two follow a wall of LAMMPS's, which has acted on these positions and velocities as if the
// atom had flown straight.

// The wall is halfway between an atom and its mirror image, and so is its velocity.
inline void redo_reflection(const Flight& flight, std::size_t i, const double* positions,
                            const double* velocities) {
  constexpr std::array<Quad, 3> kAxes = {Quad{1, 0, 0}, Quad{0, 1, 0}, Quad{0, 0, 1}};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::size_t k = 3 * i + axis;
    if (flight.position[k] == positions[k]) continue;
    const double position = std::exchange(flight.position[k], positions[k]);
    const double velocity = std::exchange(flight.velocity[k], velocities[k]);
    const double side = position > positions[k] ? 1 : -1;
    if (!reflect_from_plane(flight, i, side * kAxes[axis], side * (position + positions[k]) / 2,
                            (velocity + velocities[k]) / 2 * kAxes[axis])) {
      flight.position[k] = position;
      flight.velocity[k] = velocity;
    }
  }
}

// The wall has drawn the velocity that the atom has as it leaves, and w differs from that by the
// force. The atom's position is left as it is, since that is sure to be inside.
inline void redo_scattering(const Flight& flight, std::size_t i, const double* positions,
                            const double* velocities) {
  const Quad jump = quad_at(flight.velocity, i) - quad_at(velocities, i);
  if (dot(jump, jump) == 0) return;
  const double time_left =
      dot(quad_at(flight.position, i) - quad_at(positions, i), jump) / dot(jump, jump);
  const double t = std::clamp(flight.duration - time_left, 0.0, flight.duration);
  add_at(flight.velocity, i, quad_at(flight.velocity, i) - flight.velocity_at(i, t));
}

}  // namespace shf
