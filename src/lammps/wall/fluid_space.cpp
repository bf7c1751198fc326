#include "lammps/wall/fluid_space.h"

#include <algorithm>

namespace shf {

namespace {

bool varies_along(const Solid& solid, const Quad& direction) {
  return std::any_of(solid.formula().begin(), solid.formula().end(), [&](const Clause& side) {
    return !side.is_group() && !solid.surface(side).at_rest.is_constant_along(
                                   solid.motion(side).turned_back(direction, 1));
  });
}

// Scaling along an endless axis leaves the fluid's share as it is.
bool may_change_across(LAMMPS_NS::LAMMPS* lmp, const std::array<bool, 3>& scaled) {
  using LAMMPS_NS::Fix;
  constexpr std::array<int, 3> kChanges = {Fix::BOX_CHANGE_X, Fix::BOX_CHANGE_Y, Fix::BOX_CHANGE_Z};
  bool may_change = lmp->domain->nonperiodic == 2;  // it is shrink-wrapped
  for (const Fix* fix : all_fixes(*lmp->modify)) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      may_change |= !scaled[axis] && (fix->box_change & kChanges[axis]) != 0;
  }
  return may_change;
}

}  // namespace

SolidWall::FluidSpace measure_fluid_space(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls,
                                          const std::array<bool, 3>& scaled) {
  const Solid& solid = walls.map().solid();
  SolidWall::FluidSpace space;
  space.may_change = walls.has_variables() || may_change_across(lmp, scaled);
  const int points = space.may_change ? 1 << 12 : 1 << 16;
  space.share = std::max(walls.fluid_share(walls.enclosed_groups(), points), 1. / points);
  for (std::size_t axis = 0; axis < 3; ++axis)
    space.is_endless[axis] =
        !scaled[axis] || !on_any_rank(varies_along(solid, kUnitVectors[axis]), lmp->world);
  return space;
}

}  // namespace shf
