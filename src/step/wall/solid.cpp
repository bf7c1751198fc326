#include "step/wall/solid.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace shf {

namespace {

// In box lengths. A longer shape is not repeated whole: the box cuts its piece out.
constexpr double kLongestRepeated = 2;
constexpr double kRounding = 1e-9;

}  // namespace

Quad PeriodicBox::wrapped(const Quad& position) const {
  Quad x = position;
  for (std::size_t k = 0; k < 3; ++k) {
    if (is_periodic[k]) x += -std::floor(dot(normals[k], position - corner)) * edges[k];
  }
  return x;
}

Quad PeriodicBox::shortest(const Quad& shift) const {
  Quad x = shift;
  for (std::size_t k = 0; k < 3; ++k) {
    if (is_periodic[k]) x += -std::round(dot(normals[k], shift)) * edges[k];
  }
  return x;
}

Solid::Solid(const PeriodicBox& box, const Block& block, double range) : box_(box), range_(range) {
  for (std::size_t k = 0; k < 3; ++k) {
    const Quad& normal = box.normals[k];
    const double middle = dot(normal, block.centre() - box.corner);
    const double margin = range * length(normal);
    covered_[k] = {std::min(middle - block.spread(normal), 0.0) - margin,
                   std::max(middle + block.spread(normal), 1.0) + margin};
  }
}

void Solid::open(Clause::Kind kind, int wall) {
  open_groups_.push_back(formula_.size());
  formula_.push_back({kind, wall});
}

void Solid::close() {
  formula_[open_groups_.back()].size = static_cast<int>(formula_.size() - open_groups_.back());
  formula_[0].size = static_cast<int>(formula_.size());
  open_groups_.pop_back();
}

// A shape needs no images along an edge if it is the same all the way, as a pipe is. Its ends do
// not count if they are beyond the box, and are then dropped.
bool Solid::make_endless(std::vector<Quadric>& surfaces, const ShapeMotion& motion, std::size_t k,
                         const DroppedEnds& earlier, DroppedEnds& dropped) const {
  const Quad edge = motion.turned_back(box_.edges[k], 1);
  const bool is_turning = motion.turn != 0 && length(cross(motion.axis, edge)) > 0;
  if (is_turning) return false;
  const auto varies = [&](const Quadric& surface) { return !surface.is_constant_along(edge); };
  const Quad middle = box_.position_at({0.5, 0.5, 0.5});
  DroppedEnds ends;
  for (const Quadric& surface : surfaces) {
    if (!varies(surface)) continue;
    if (!surface.is_plane()) return false;
    const Foot foot = surface.foot(motion.to_rest(middle, 1));
    double spread = 0;
    for (const Quad& any : box_.edges) spread += std::abs(dot(motion.turned(foot.normal, 1), any));
    const Foot end = surface.foot(motion.to_rest({}, 1));
    const bool was_dropped = std::any_of(earlier.begin(), earlier.end(), [&](const Foot& old) {
      return length(old.normal - end.normal) + std::abs(old.height - end.height) / spread <
             kRounding;
    });
    if (foot.height > (kRounding - 0.5) * spread && !was_dropped) return false;
    ends.push_back(end);
  }
  dropped.insert(dropped.end(), ends.begin(), ends.end());
  surfaces.erase(std::remove_if(surfaces.begin(), surfaces.end(), varies), surfaces.end());
  return true;
}

Solid::Images Solid::images_of(const Shape& shape, const ShapeMotion& motion, std::size_t k) const {
  const Quad& normal = box_.normals[k];
  const Quad at_rest = motion.turned_back(normal, 1);
  const double offset = -dot(at_rest, motion.to_rest(box_.corner, 1));
  double low = offset - shape.extreme(-1 * at_rest);
  double high = offset + shape.extreme(at_rest);
  const bool is_long = !(high - low < kLongestRepeated + kRounding);
  if (is_long) {
    low = 0;
    high = 1;
  }
  static constexpr double kFurthest = 1e9;  // for an int
  const auto whole = [](double x) {
    return static_cast<int>(std::clamp(x, -kFurthest, kFurthest));
  };
  return {whole(std::ceil(covered_[k][0] - high)), whole(std::floor(covered_[k][1] - low)),
          is_long};
}

void Solid::add(const Shape& shape, const ShapeMotion& motion, bool is_outside, int wall,
                DroppedEnds& dropped) {
  const DroppedEnds earlier = std::exchange(dropped, {});
  std::vector<Quadric> surfaces = shape.surfaces();
  std::array<Images, 3> images;
  for (std::size_t k = 0; k < 3; ++k) {
    if (box_.is_periodic[k] && !make_endless(surfaces, motion, k, earlier, dropped)) {
      images[k] = images_of(shape, motion, k);
    }
  }
  if (shape.is_empty()) images[0] = {1, 0};

  const Clause::Kind side = is_outside ? Clause::kOutside : Clause::kInside;
  open(is_outside ? Clause::kAll : Clause::kAny, wall);
  for (int a = images[0].first; a <= images[0].last; ++a) {
    for (int b = images[1].first; b <= images[1].last; ++b) {
      for (int c = images[2].first; c <= images[2].last; ++c) {
        open(is_outside ? Clause::kAny : Clause::kAll, wall);
        add_image(surfaces, motion, a * box_.edges[0] + b * box_.edges[1] + c * box_.edges[2],
                  side);
        for (std::size_t k = 0; k < 3; ++k) {
          if (!images[k].are_cut) continue;
          const double width = 1 / length(box_.normals[k]);
          const Quad up = width * box_.normals[k];
          const int n = std::array{a, b, c}[k];
          add_side({{box_.corner, {}, -1 * up, n * width}, -1, true}, side);
          add_side({{box_.corner, {}, up, -(n + 1) * width}, -1, true}, side);
        }
        close();
      }
    }
  }
  close();
}

void Solid::add_image(const std::vector<Quadric>& surfaces, ShapeMotion motion, const Quad& shift,
                      Clause::Kind side) {
  if (motion.is_none()) {
    for (const Quadric& surface : surfaces) add_side({surface.shifted(shift)}, side);
    return;
  }
  motion.displacement += shift;
  for (const Quadric& surface : surfaces) {
    add_side({surface, static_cast<int>(motions_.size())}, side);
  }
  motions_.push_back(motion);
}

void Solid::add_side(const Surface& surface, Clause::Kind side) {
  formula_.push_back({side, formula_.back().wall, static_cast<int>(surfaces_.size())});
  surfaces_.push_back(surface);
}

std::array<double, 2> Solid::height_of(const Clause& side, const Block& block) const {
  constexpr double kErrorOfFoot = 1e-5;  // in ranges
  const Foot nearest = foot(side, block.centre(), 1);
  const double radius = length(block.half());
  double spread = surface(side).at_rest.is_plane() ? block.spread(nearest.normal) : radius;
  if (surface(side).motion >= 0) spread += motion(side).travel(block.centre(), radius);
  return {nearest.height, spread + kErrorOfFoot * range_};
}

}  // namespace shf
