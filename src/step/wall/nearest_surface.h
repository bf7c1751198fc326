// The nearest point at which fluid meets solid, from either side. Where shapes abut, a surface that
// has fluid or solid on both sides does not count.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "step/wall/solid_map.h"

namespace shf {

class NearestSurface {
 public:
  struct Found {
    bool is_fluid = true;
    const Clause* side = nullptr;  // null if there is no such point within reach
    Foot foot;                     // its normal points into the fluid
  };

  // Only the walls for which `counts` holds are solid. It looks so far from the fluid, and so far
  // from the solid.
  Found find(const Solid& solid, const SolidMap::Place& place, double phase,
             const std::function<bool(int)>& counts, double reach, double depth);

 private:
  // The shortest shift that just crosses some planes.
  struct Path {
    Quad shift;
    std::array<Quad, 3> across;  // orthonormal, and they span the normals of those planes
    std::size_t planes = 0;
    const Clause* first_side = nullptr;
  };

  [[nodiscard]] bool is_fluid(const Quad& shift) const;
  void extend(const Path& path, std::size_t first_near);

  // For the present search. Each surface counts as its nearest tangent plane.
  const Clause* formula_ = nullptr;
  std::vector<const Clause*> walls_;
  std::vector<Foot> planes_;  // for each clause
  std::vector<const Clause*> near_;
  double hair_ = 0;  // by which a plane is crossed: negative on the way into the solid
  double shortest_ = 0;
  Found found_;
};

}  // namespace shf
