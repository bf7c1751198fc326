// The space that a wall leaves to the fluid: a LAMMPS region, with its unions and intersections
// taken apart, and its shapes repeated through the periodic faces of the box.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "region.h"

#include "core/quad.h"
#include "lammps/host/queries.h"
#include "lammps/internals/region_shape.h"
#include "step/wall_map.h"

namespace shf {

// A `phase` is the time within the step, from 0 to 1.
class FluidRegion {
 public:
  // Collective. `range` is the distance within which a surface acts on an atom. Throws
  // std::invalid_argument, on all ranks, for a region that cannot be a wall.
  FluidRegion(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Region& region, double range);

  // Collective. Moves the region to the end of a new step.
  void advance();
  // Call it whenever the box may have changed.
  void follow_box();

  [[nodiscard]] const WallMap& map() const { return map_; }
  [[nodiscard]] bool contains(const Quad& position, double phase = 1) const {
    return zone_of(position) >= WallMap::Zone::kFluid || matches(root_, position, phase);
  }

  // Appends the surfaces within range of a position in the fluid, the nearest first.
  // Giving the position's zone saves looking it up again.
  void add_surfaces(const Quad& position, double phase, std::vector<Face>& surfaces,
                    WallMap::Zone zone = WallMap::Zone::kUnseen) const {
    if (zone == WallMap::Zone::kUnseen) zone = zone_of(position);
    if (zone != WallMap::Zone::kBulk) find_surfaces(position, phase, surfaces);
  }
  // Of any shape, and whether or not it parts fluid from solid.
  [[nodiscard]] std::optional<Face> nearest_face(const Quad& position, double phase,
                                                 double range) const;

  [[nodiscard]] double range() const { return range_; }
  // No surface is faster in this step.
  [[nodiscard]] double speed() const { return speed_; }
  [[nodiscard]] bool has_variables() const { return has_variables_; }

 private:
  // A shape if it has no parts.
  struct Node {
    std::vector<Node> parts;
    std::size_t shape = 0;
    bool is_union = false;
    bool is_inverted = false;  // `side out`
  };

  // Along one edge of the box, in box lengths.
  struct Repeat {
    bool is_on = false;
    double low = 0;  // where the shape is at any time in this step
    double high = 0;
  };

  struct Shape {
    RegionShape body;
    std::array<Repeat, 3> repeats;
  };

  Node take_apart(LAMMPS_NS::Region& region, const std::vector<Quad>& test_points);
  void measure_shapes();
  void draw_map();

  // Calls `visit` with each image of the position that may be within the range of the shape.
  template <class Visit>
  void for_each_image(const Shape& shape, const Quad& position, double range, Visit visit) const;
  [[nodiscard]] bool matches(const Node& node, const Quad& position, double phase) const;
  void find_surfaces(const Quad& position, double phase, std::vector<Face>& surfaces) const;
  [[nodiscard]] bool parts_fluid_from_solid(const Quad& point, const Quad& normal, double gap,
                                            double phase) const;
  void add_edges(const Quad& position, double phase, std::vector<Face>& surfaces) const;
  [[nodiscard]] double clearance(const Quad& position, double limit) const;
  [[nodiscard]] WallMap::Zone zone_of(const Quad& position) const {
    return map_.zone_of(position,
                        [this](const Quad& x, double limit) { return clearance(x, limit); });
  }

  LAMMPS_NS::LAMMPS* lmp_;
  double range_;
  bool has_variables_;
  double speed_ = 0;
  std::vector<Shape> shapes_;
  Node root_;

  std::array<double, 9> box_{};  // the matrix and the lower corner that the following belong to
  std::array<bool, 3> is_periodic_{};
  std::array<Quad, 3> edges_;
  std::array<Quad, 3> normals_;  // dot(normal, x) - origin counts box lengths
  std::array<double, 3> origins_{};
  std::array<double, 3> inverse_widths_{};

  std::array<double, 6> mapped_part_{};  // this rank's part of the box when the map was drawn
  mutable WallMap map_;
  mutable std::vector<Face> hidden_;  // work space
};

}  // namespace shf
