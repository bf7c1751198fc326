// The walls of all shf/wall fixes, for one run. They make one solid, since the push in a corner is
// not the sum of two, and an atom that one wall turns round there may then meet another.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/quad.h"
#include "lammps/host/movers.h"
#include "lammps/wall/fluid_region.h"
#include "step/flight.h"
#include "step/wall/collision.h"
#include "step/wall/contacts.h"
#include "step/wall/nearest_surface.h"
#include "step/wall/solid_map.h"

namespace shf {

// How a message about the fix begins.
inline std::string wall_name(const char* id) {
  return "Fix " + std::string(id) + " 'shf/wall'";
}

struct Wall : WallForces {
  const char* id = nullptr;  // of the fix
  LAMMPS_NS::Region* region = nullptr;
  FluidRegion::Memory memory;
  bool slips = false;
  Quad slide;
  Quad impulse;  // mass times velocity, that this rank's atoms gave the wall in this step

  // The atoms of rigid bodies that are in the solid, or within reach of its core.
  struct Touch {
    int atom;
    Foot foot;
  };
  std::vector<Touch> touches;

  [[nodiscard]] Quad slide_along(const Quad& normal) const {
    return slide - dot(slide, normal) * normal;
  }
};

class WallSet : private Enclosure {
 public:
  // Collective. `range` is the distance within which a surface acts on an atom.
  WallSet(LAMMPS_NS::LAMMPS* lmp, std::vector<Wall*> walls, double range);

  [[nodiscard]] const std::vector<Wall*>& walls() const { return walls_; }
  [[nodiscard]] const SolidMap& map() const { return map_; }
  [[nodiscard]] double range() const { return range_; }
  [[nodiscard]] bool has_variables() const { return has_variables_; }
  [[nodiscard]] const Movers& movers() const { return movers_; }
  // The bits of the groups of all walls, and of those whose solids no other atoms fill.
  [[nodiscard]] int held_groups() const { return held_groups_; }
  [[nodiscard]] int enclosed_groups() const { return enclosed_groups_; }

  // Collective. Moves the regions to the end of a new step.
  void advance();

  // For an atom of these groups, when the step ends.
  [[nodiscard]] bool is_fluid(const Quad& position, int groups) const {
    return solid_at(position, 1, groups) == nullptr;
  }

  // Collective. The share of the box in which it holds, from so many points.
  [[nodiscard]] double fluid_share(int groups, int points) const;
  // Whether owned atom i is in a solid that does not hold it, but holds these groups.
  [[nodiscard]] bool is_let_through(int i, int groups) const;

  void collide(const Flight& flight);
  // For the atoms that are in one of the groups `moved` and in none of `done`. They are taken to
  // have drifted for the whole step, as under fix nve.
  void collide_after_verlet_drift(int moved, int done);

  // Gives each wall its contacts and touches, for the atoms and the walls as the last drift left
  // them.
  void find_contacts();
  void find_touches();  // which are all that bare walls need
  [[nodiscard]] bool are_contacts_current() const { return are_contacts_current_; }

  [[nodiscard]] std::size_t bytes() const;

 private:
  void put_membranes_first();
  void find_enclosed_groups();
  void follow_box();
  [[noreturn]] void stop_for_sunk_atom(int i, const Wall& wall) const;
  void draw_map(bool may_last);
  template <class IsMoved>
  void collide(const Flight& flight, IsMoved is_moved);
  [[nodiscard]] const Clause* solid_at(const Quad& position, double phase, int groups) const;

  [[nodiscard]] bool contains(const Quad& position, double phase) const override;
  [[nodiscard]] Surface surface_above(const Quad& position, double phase) const override;
  void note_collision(const Surface& surface, const Quad& change) override;

  LAMMPS_NS::LAMMPS* lmp_;
  std::vector<Wall*> walls_;
  std::vector<WallForces*> forces_;  // the same
  std::vector<FluidRegion> regions_;
  std::vector<int> order_;  // in the solid, where a later wall has an overlap
  double range_;
  bool has_variables_ = false;
  Movers movers_;
  int held_groups_ = 0;
  int enclosed_groups_ = 0;

  SolidMap map_;
  Block mapped_part_;  // this rank's part of the box when the map was drawn
  ContactFinder finder_;
  NearestSurface nearest_;
  bool are_contacts_current_ = false;
  double travel_ = 0;  // no surface moves further in this step
  double phase_ = 1;   // the part of the step for which the atoms have drifted

  int atom_ = 0;                      // the one that is being followed
  std::vector<double> acceleration_;  // work space
  std::vector<double> lifted_;
  std::vector<SolidMap::Zone> zones_;
  std::vector<int> doubtful_;  // the atoms that may have met a wall
};

// This rank's part of the box, or a block around it.
Block own_part(LAMMPS_NS::Domain& box);

}  // namespace shf
