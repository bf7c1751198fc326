// One drift of the atoms, as a wall sees it: where each atom was on the way, and how to turn it
// round there.
//
// A leapfrog drifts along a straight line with the mean velocity w, but the atom that it stands for
// follows a parabola. Reversing w would feed energy into atoms that a force presses to the wall, so
// a collision reverses the parabola's velocity instead. doc/theory.md has the equations.
#pragma once

#include <cstddef>

#include "core/quad.h"
#include "step/motion.h"

namespace shf {

// Times count from the start of the drift, and arrays have x, y, z for each atom in turn.
struct Flight {
  const IntegratedAtoms* atoms = nullptr;  // the atoms that drifted
  double* position = nullptr;              // at the end of the drift
  double* velocity = nullptr;              // w
  double duration = 0;

  // The drift may be a part of a step: it then begins `start` into a step of length `step`.
  double start = 0;
  double step = 0;

  // Each may be null. The accelerations are those of the last kicks, without drag and noise.
  const double* acceleration = nullptr;         // of the forces that kick once a step
  const double* bonded_acceleration = nullptr;  // of those that kick before each drift
  double* thermal_velocity = nullptr;           // a part of w that must turn round with it

  [[nodiscard]] bool moves(std::size_t i) const { return atoms->inverse_mass(i) != 0; }

  [[nodiscard]] Quad acceleration_of(std::size_t i) const {
    return or_zero(acceleration, i) + or_zero(bonded_acceleration, i);
  }

  // These two hold from the atom's last collision to the end of the drift.
  [[nodiscard]] Quad position_at(std::size_t i, double t) const {
    return quad_at(position, i) -
           (duration - t) * (quad_at(velocity, i) + t / 2 * acceleration_of(i));
  }
  [[nodiscard]] Quad velocity_at(std::size_t i, double t) const {
    return quad_at(velocity, i) + (start + t - step / 2) * or_zero(acceleration, i) +
           (t - duration / 2) * or_zero(bonded_acceleration, i);
  }

  // A specular collision at time t, with a wall of that unit normal.
  void reflect(std::size_t i, double t, const Quad& normal, const Quad& wall_velocity = {}) const {
    collide(i, t, wall_velocity, [&](const Quad& v) { return dot(v, normal) * normal; });
  }
  // Bounce-back at time t: the whole velocity relative to the wall is reversed.
  void reverse(std::size_t i, double t, const Quad& wall_velocity = {}) const {
    collide(i, t, wall_velocity, [](const Quad& v) { return v; });
  }

 private:
  template <class Part>
  void collide(std::size_t i, double t, const Quad& wall_velocity, Part reversed_part) const {
    const Quad change = -2 * reversed_part(velocity_at(i, t) - wall_velocity);
    add_at(velocity, i, change);
    add_at(position, i, (duration - t) * change);
    if (thermal_velocity == nullptr) return;
    add_at(thermal_velocity, i, -2 * reversed_part(quad_at(thermal_velocity, i)));
  }
};

}  // namespace shf
