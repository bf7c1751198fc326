// Follows one atom through a drift, and turns it round wherever it meets a wall.
#pragma once

#include <cstddef>

#include "core/quad.h"
#include "step/flight.h"

namespace shf {

// All the walls that hold one atom. A `phase` is the time within the step, from 0 to 1.
class Enclosure {
 public:
  struct Surface {
    Quad normal;  // points into the fluid; zero if it is not known
    Quad velocity;
    double depth = 0;
    bool is_specular = false;
    std::size_t wall = 0;
  };

  virtual ~Enclosure() = default;

  [[nodiscard]] virtual bool contains(const Quad& position, double phase) const = 0;
  // The surface nearest to a position in the solid.
  [[nodiscard]] virtual Surface surface_above(const Quad& position, double phase) const = 0;
  // Tells of each change that a surface makes to the atom's velocity.
  virtual void note_collision(const Surface& surface, const Quad& change) = 0;
};

struct CollisionSettings {
  double stride = 0;      // the path is tested at least this often, so no thicker solid is jumped
  double wall_speed = 0;  // no surface is faster
  double deepest = 0;     // an atom that is found in the solid is moved at most this far
  int dimension = 3;

  // An atom that is slower than this needs only the end of its path tested.
  [[nodiscard]] double slow_speed(const Flight& flight) const {
    return stride / flight.duration - wall_speed;
  }
};

// Returns false if atom i is in the solid, and there is no fluid nearby to put it in.
[[nodiscard]] bool keep_inside(const Flight& flight, std::size_t i, Enclosure& walls,
                               const CollisionSettings& settings);

}  // namespace shf
