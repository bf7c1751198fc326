#include "step/wall/nearest_surface.h"

#include <algorithm>
#include <cmath>

namespace shf {

NearestSurface::Found NearestSurface::find(const Solid& solid, const SolidMap::Place& place,
                                           double phase, const std::function<bool(int)>& counts,
                                           double reach, double depth) {
  formula_ = &place.formula;
  planes_.resize(formula_->size);
  walls_.clear();
  near_.clear();
  formula_->for_each_part([&](const Clause& wall) {
    if (!counts(wall.wall)) return;
    walls_.push_back(&wall);
    for (const Clause* side = &wall; side != wall.end(); ++side) {
      if (side->is_group()) continue;
      planes_[side - formula_] = solid.foot(*side, place.position, phase);
      near_.push_back(side);
    }
  });
  found_ = {is_fluid({}), nullptr, {}};
  shortest_ = found_.is_fluid ? reach : depth;
  hair_ = (found_.is_fluid ? -kHair : kHair) * solid.range();
  const auto is_far = [&](const Clause* side) {
    return !(std::abs(planes_[side - formula_].height) < shortest_);
  };
  near_.erase(std::remove_if(near_.begin(), near_.end(), is_far), near_.end());
  extend({}, 0);
  return found_;
}

bool NearestSurface::is_fluid(const Quad& shift) const {
  const auto holds = [&](const Clause& side) {
    const Foot& plane = planes_[&side - formula_];
    return plane.height + dot(plane.normal, shift) >= 0;
  };
  return std::all_of(walls_.begin(), walls_.end(),
                     [&](const Clause* wall) { return evaluate(*wall, true, holds); });
}

// The point lies on one plane, on the edge of two, or in the corner of three.
void NearestSurface::extend(const Path& path, std::size_t first_near) {
  for (std::size_t n = first_near; n < near_.size(); ++n) {
    const Foot& plane = planes_[near_[n] - formula_];
    Quad across = plane.normal;
    for (std::size_t k = 0; k < path.planes; ++k)
      across += -dot(across, path.across[k]) * path.across[k];
    const double sine = length(across);
    if (sine < 1e-3) continue;

    Path longer = path;
    longer.across[longer.planes++] = 1 / sine * across;
    longer.shift += (hair_ - plane.height - dot(plane.normal, path.shift)) / (sine * sine) * across;
    if (path.planes == 0) longer.first_side = near_[n];
    const double distance = length(longer.shift);
    if (!(distance < shortest_)) continue;
    if (is_fluid(longer.shift) != found_.is_fluid) {
      const double sign = found_.is_fluid ? -1 : 1;
      shortest_ = distance;
      found_.side = longer.first_side;
      found_.foot = {sign / distance * longer.shift, hair_ - sign * distance};
    } else if (longer.planes < longer.across.size()) {
      extend(longer, n + 1);
    }
  }
}

}  // namespace shf
