// The space that a wall leaves to the fluid: a LAMMPS region, with its unions and intersections
// taken apart.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "region.h"

#include "lammps/internals/region_shape.h"
#include "step/wall/solid.h"

namespace shf {

// All but `add_to` are collective, and throw std::invalid_argument on all ranks.
class FluidRegion {
 public:
  using Memory = std::map<std::string, DroppedEnds>;  // by region, from one run to the next

  FluidRegion(LAMMPS_NS::Region& region, const PeriodicBox& box, Memory& memory);

  // Moves the region to the end of a new step. Returns how far that takes any surface, and throws
  // if it is further than the limit.
  double advance(const PeriodicBox& box, double limit);

  void add_to(Solid& solid, int wall, bool is_inverted = false) const;

  [[nodiscard]] bool has_variables() const { return has_variables_; }

 private:
  std::optional<RegionShape> shape_;  // unless it has parts
  std::vector<FluidRegion> parts_;
  DroppedEnds* dropped_ends_;
  bool is_union_;
  bool is_outside_;  // `side out`
  bool has_variables_;
};

}  // namespace shf
