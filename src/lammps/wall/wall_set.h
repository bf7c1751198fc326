// The walls of all shf/wall fixes. They handle collisions together, since an atom that one of them
// turns round in a corner may then meet another.
#pragma once

#include <optional>
#include <vector>

#include "lammps.h"

#include "core/quad.h"
#include "lammps/wall/fluid_region.h"
#include "step/flight.h"
#include "step/wall_collision.h"

namespace shf {

struct Wall {
  const char* id = nullptr;  // of the fix
  int group_bit = 0;
  bool slips = false;
  std::optional<FluidRegion> region;  // made anew for each run
  Quad slide;
  Quad impulse;  // mass times velocity, that this rank's collisions gave the wall in this step

  [[nodiscard]] Quad velocity_of(const Face& face) const {
    return face.velocity + slide - dot(slide, face.normal) * face.normal;
  }
};

class WallSet : private Enclosure {
 public:
  WallSet(LAMMPS_NS::LAMMPS* lmp, std::vector<Wall*> walls);

  [[nodiscard]] const std::vector<Wall*>& walls() const { return walls_; }

  void collide(const Flight& flight);
  // For the atoms that are in one of the groups `moved` and in none of `done`. They are taken to
  // have drifted for the whole step, as under fix nve.
  void collide_after_verlet_drift(int moved, int done);

 private:
  template <class IsMoved>
  void collide(const Flight& flight, IsMoved is_moved);

  [[nodiscard]] bool contains(const Quad& position, double phase) const override;
  [[nodiscard]] Surface surface_above(const Quad& position, double phase) const override;
  void note_collision(const Surface& surface, const Quad& change) override;

  LAMMPS_NS::LAMMPS* lmp_;
  std::vector<Wall*> walls_;
  int atom_ = 0;                      // the one that is being followed
  std::vector<double> acceleration_;  // work space
  std::vector<WallMap::Zone> zones_;
  std::vector<int> doubtful_;  // the atoms that may have met a wall
};

}  // namespace shf
