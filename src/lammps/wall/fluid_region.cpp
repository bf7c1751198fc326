#include "lammps/wall/fluid_region.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <string_view>

namespace shf {

FluidRegion::FluidRegion(LAMMPS_NS::Region& region, const PeriodicBox& box, Memory& memory)
    : dropped_ends_(&memory[region.id]),
      is_union_(std::string_view(region.style) == "union"),
      is_outside_(region.interior == 0),
      has_variables_(region.dynamic_check() != 0) {
  if (region.openflag != 0) {
    throw std::invalid_argument("region " + std::string(region.id) +
                                " has an open face, and so no inside: remove 'open'");
  }
  if (is_union_ || std::string_view(region.style) == "intersect") {
    for (int k = 0; k < region.nregion; ++k) parts_.emplace_back(*region.reglist[k], box, memory);
  } else {
    shape_.emplace(region, box);
  }
}

double FluidRegion::advance(const PeriodicBox& box, double limit) {
  double travel = 0;
  for (FluidRegion& part : parts_) travel = std::max(travel, part.advance(box, limit));
  if (!shape_ || !has_variables_) return travel;

  shape_->advance(box);
  const ShapeMotion& motion = shape_->motion();
  const double radius = length(box.edges[0] + box.edges[1] + box.edges[2]) / 2;
  travel = std::min(length(motion.shift) + std::abs(motion.turn) * shape_->shape().arm(motion),
                    motion.travel(box.position_at({0.5, 0.5, 0.5}), radius));
  if (travel <= limit) return travel;
  throw std::invalid_argument("region " + std::string(shape_->id()) + " jumps by " +
                              std::to_string(travel) +
                              " in one step: let its variables change smoothly, or shorten the "
                              "timestep");
}

void FluidRegion::add_to(Solid& solid, int wall, bool is_inverted) const {
  is_inverted = is_inverted != is_outside_;
  if (shape_)
    return solid.add(shape_->shape(), shape_->motion(), is_inverted, wall, *dropped_ends_);
  solid.open(is_union_ != is_inverted ? Clause::kAny : Clause::kAll, wall);
  for (const FluidRegion& part : parts_) part.add_to(solid, wall, is_inverted);
  solid.close();
}

}  // namespace shf
