// The solid of all walls: their surfaces, repeated through the periodic faces of the box, and the
// formula that says on which sides of them the fluid is.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "core/quad.h"
#include "step/wall/formula.h"
#include "step/wall/shape.h"

namespace shf {

// In ranges: far above rounding, and far below any feature of a wall.
constexpr double kHair = 1e-7;

struct Block {
  Quad low;
  Quad high;

  [[nodiscard]] Quad centre() const { return 0.5 * (low + high); }
  [[nodiscard]] Quad half() const { return 0.5 * (high - low); }
  [[nodiscard]] bool holds(const Quad& x) const {
    return std::min({x.x - low.x, x.y - low.y, x.z - low.z, high.x - x.x, high.y - x.y,
                     high.z - x.z}) >= 0;
  }
  // How far dot(direction, x) can differ from its value at the centre.
  [[nodiscard]] double spread(const Quad& direction) const {
    return dot({std::abs(direction.x), std::abs(direction.y), std::abs(direction.z)}, half());
  }
};

struct PeriodicBox {
  int dimension = 3;
  Quad corner;
  std::array<Quad, 3> edges;
  std::array<Quad, 3> normals;  // dot(normal, x - corner) counts box lengths
  std::array<bool, 3> is_periodic{};

  [[nodiscard]] Quad position_at(const std::array<double, 3>& fractions) const {
    return corner + fractions[0] * edges[0] + fractions[1] * edges[1] + fractions[2] * edges[2];
  }
  [[nodiscard]] Quad wrapped(const Quad& position) const;
  [[nodiscard]] Quad shortest(const Quad& shift) const;
};

// The ends of a shape that lay on or beyond periodic faces, as seen from the origin. They must not
// come back as walls if the box grows.
using DroppedEnds = std::vector<Foot>;

// A `phase` is the time within the step, from 0 to 1.
class Solid {
 public:
  struct Surface {
    Quadric at_rest;
    int motion = -1;           // none, or a place in the list
    bool is_box_face = false;  // it only cuts a long shape off where its next image begins
  };

  Solid() = default;
  // The formula will hold in the box and in the block, and as far around both as the range.
  Solid(const PeriodicBox& box, const Block& block, double range);

  // What is added between these two are the parts of a group.
  void open(Clause::Kind kind, int wall);
  void close();
  // The fluid is inside the shape, or outside it. Keep `dropped` for the next solid with this
  // shape.
  void add(const Shape& shape, const ShapeMotion& motion, bool is_outside, int wall,
           DroppedEnds& dropped);

  [[nodiscard]] const PeriodicBox& box() const { return box_; }
  [[nodiscard]] double range() const { return range_; }
  [[nodiscard]] const Formula& formula() const { return formula_; }
  [[nodiscard]] bool moves() const { return !motions_.empty(); }
  [[nodiscard]] bool has_cut_shapes() const {
    return std::any_of(surfaces_.begin(), surfaces_.end(),
                       [](const Surface& s) { return s.is_box_face; });
  }
  [[nodiscard]] const Surface& surface(const Clause& side) const { return surfaces_[side.surface]; }
  [[nodiscard]] const ShapeMotion& motion(const Clause& side) const {
    static constexpr ShapeMotion kNone;
    return surface(side).motion < 0 ? kNone : motions_[surface(side).motion];
  }

  [[nodiscard]] bool is_on_side(const Clause& side, const Quad& x, double phase) const {
    const Surface& s = surface(side);
    const double value = s.at_rest.value(s.motion < 0 ? x : motions_[s.motion].to_rest(x, phase));
    return (value <= 0) == (side.kind == Clause::kInside);
  }
  [[nodiscard]] bool holds(const Clause& clause, const Quad& x, double phase) const {
    if (!clause.is_group()) return is_on_side(clause, x, phase);
    const bool decisive = clause.kind == Clause::kAny;
    for (const Clause* part = &clause + 1; part != clause.end(); part = part->end()) {
      if ((part->is_group() ? holds(*part, x, phase) : is_on_side(*part, x, phase)) == decisive)
        return decisive;
    }
    return !decisive;
  }

  // Its normal points to the side that the clause names. The curvature is positive if the surface
  // bends away from that side.
  [[nodiscard]] Foot foot(const Clause& side, const Quad& x, double phase) const {
    const Surface& s = surface(side);
    Foot foot = s.at_rest.foot(s.motion < 0 ? x : motions_[s.motion].to_rest(x, phase));
    if (s.motion >= 0) foot.normal = motions_[s.motion].turned(foot.normal, phase);
    const double sign = side.kind == Clause::kInside ? -1 : 1;
    return {sign * foot.normal, sign * foot.height, sign * foot.curvature, foot.sharpness};
  }

  // The height of a block's centre on that side, and how far that of any of its points can differ
  // from it during the step.
  [[nodiscard]] std::array<double, 2> height_of(const Clause& side, const Block& block) const;

 private:
  // How a shape is repeated along one edge of the box.
  struct Images {
    int first = 0;
    int last = 0;
    bool are_cut = false;
  };

  [[nodiscard]] bool make_endless(std::vector<Quadric>& surfaces, const ShapeMotion& motion,
                                  std::size_t k, const DroppedEnds& earlier,
                                  DroppedEnds& dropped) const;
  [[nodiscard]] Images images_of(const Shape& shape, const ShapeMotion& motion,
                                 std::size_t k) const;
  void add_image(const std::vector<Quadric>& surfaces, ShapeMotion motion, const Quad& shift,
                 Clause::Kind side);
  void add_side(const Surface& surface, Clause::Kind side);

  PeriodicBox box_;
  double range_ = 0;
  std::array<std::array<double, 2>, 3> covered_{};  // along each edge, in box lengths
  std::vector<Surface> surfaces_;
  std::vector<ShapeMotion> motions_;
  Formula formula_ = {Clause()};
  std::vector<std::size_t> open_groups_;
};

}  // namespace shf
