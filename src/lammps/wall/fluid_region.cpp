#include "lammps/wall/fluid_region.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <string_view>

#include "lammps/wall/box_samples.h"

namespace shf {

namespace {

// In units of the range: far above rounding, and far below any feature of a wall.
constexpr double kHair = 1e-7;

// A longer shape is taken to be endless, as with INF. In box lengths.
constexpr double kLongestRepeated = 2;

constexpr int kTestPoints = 256;

double diagonal(const LAMMPS_NS::Domain& box) {
  return std::hypot(box.xprd, box.yprd, box.dimension == 3 ? box.zprd : 0);
}

std::array<double, 6> own_part(LAMMPS_NS::Domain& box) {
  std::array<double, 6> bounds{};
  if (box.triclinic != 0) {
    box.bbox(box.sublo_lamda, box.subhi_lamda, bounds.data(), &bounds[3]);
  } else {
    std::copy_n(box.subhi, 3, std::copy_n(box.sublo, 3, bounds.begin()));
  }
  return bounds;
}

// Keeps those from `first` on that are not in the shadow of a nearer one, and sorts them. Shapes
// that overlap or abut would otherwise give one piece of wall twice.
void drop_shadowed(std::vector<Face>& faces, std::size_t first, double hair) {
  const auto is_nearer = [](const Face& a, const Face& b) { return a.distance < b.distance; };
  auto end = faces.begin() + first;
  for (auto face = end; face != faces.end(); ++face) {
    std::iter_swap(face, std::min_element(face, faces.end(), is_nearer));
    const auto casts_shadow = [&](const Face& nearer) {
      return face->distance * dot(face->normal, nearer.normal) > nearer.distance - hair;
    };
    if (std::none_of(faces.begin() + first, end, casts_shadow)) *end++ = *face;
  }
  faces.erase(end, faces.end());
}

}  // namespace

FluidRegion::FluidRegion(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Region& region, double range)
    : lmp_(lmp), range_(range), has_variables_(region.dynamic_check() != 0) {
  std::vector<Quad> test_points(kTestPoints);
  for (int n = 0; n < kTestPoints; ++n) test_points[n] = point_in_box(*lmp->domain, box_sample(n));
  root_ = take_apart(region, test_points);
  follow_box();
}

FluidRegion::Node FluidRegion::take_apart(LAMMPS_NS::Region& region,
                                          const std::vector<Quad>& test_points) {
  const std::string name = "region " + std::string(region.id);
  if (region.openflag != 0) {
    throw std::invalid_argument(name + " has an open face, and so no inside: remove 'open'");
  }
  Node node;
  node.is_inverted = region.interior == 0;
  node.is_union = std::string_view(region.style) == "union";
  if (node.is_union || std::string_view(region.style) == "intersect") {
    for (int k = 0; k < region.nregion; ++k)
      node.parts.push_back(take_apart(*region.reglist[k], test_points));
    return node;
  }
  node.shape = shapes_.size();
  shapes_.push_back({{region, lmp_->domain->dimension, diagonal(*lmp_->domain)}, {}});
  if (!shapes_.back().body.agrees_with_lammps(test_points)) {
    throw std::invalid_argument(
        "LAMMPS gives wrong distances to the surface of " + name +
        ": give a prism finite bounds, or an ellipse a third semi-axis of 1");
  }
  return node;
}

void FluidRegion::advance() {
  if (!has_variables_) return;
  for (Shape& shape : shapes_) shape.body.advance(lmp_->update->dt);
  measure_shapes();
}

void FluidRegion::follow_box() {
  LAMMPS_NS::Domain& box = *lmp_->domain;
  std::array<double, 9> present{};
  std::copy_n(box.boxlo, 3, std::copy_n(box.h, 6, present.begin()));
  if (present == box_) {
    if (own_part(box) != mapped_part_) draw_map();
    return;
  }
  const bool is_first = box_ == std::array<double, 9>{};
  box_ = present;
  const double* h = box.h;
  const double tilted = box.triclinic != 0 ? 1 : 0;
  edges_ = {Quad{h[0], 0, 0}, Quad{tilted * h[5], h[1], 0},
            Quad{tilted * h[4], tilted * h[3], h[2]}};
  normals_ = face_normals(box);
  for (int k = 0; k < 3; ++k) {
    is_periodic_[k] = k < box.dimension && box.periodicity[k] != 0;
    origins_[k] = dot(normals_[k], quad_at(box.boxlo, 0));
    inverse_widths_[k] = std::sqrt(dot(normals_[k], normals_[k]));
  }
  measure_shapes();
  // A box that has changed once may do so on each step, and a map would then not pay.
  map_ = {};
  mapped_part_ = own_part(box);
  if (is_first) draw_map();
}

void FluidRegion::draw_map() {
  mapped_part_ = own_part(*lmp_->domain);
  if (has_variables_) return;
  const Quad margin{range_, range_, range_};
  map_ = WallMap(quad_at(mapped_part_.data(), 0) - margin, quad_at(mapped_part_.data(), 1) + margin,
                 range_, lmp_->domain->dimension, 1e4 + 40. * lmp_->atom->nlocal);
}

void FluidRegion::measure_shapes() {
  constexpr double kSpanError = 1e-4;
  speed_ = 0;
  for (Shape& shape : shapes_) {
    const double travel = shape.body.travel(diagonal(*lmp_->domain));
    speed_ = std::max(speed_, travel / lmp_->update->dt);
    for (int k = 0; k < 3; ++k) {
      if (!is_periodic_[k]) continue;
      const auto [low, high] = shape.body.span(normals_[k], 1);
      const double margin = travel * inverse_widths_[k] + kSpanError;
      shape.repeats[k] = {high - low < kLongestRepeated + kSpanError, low - origins_[k] - margin,
                          high - origins_[k] + margin};
    }
  }
}

template <class Visit>
void FluidRegion::for_each_image(const Shape& shape, const Quad& position, double range,
                                 Visit visit) const {
  constexpr double kFurthest = 1e6;  // box lengths; it keeps a runaway atom from overflowing an int
  const auto floor = [](double x) {
    const int truncated = static_cast<int>(x);
    return x < truncated ? truncated - 1 : truncated;
  };
  std::array<int, 3> first{};
  std::array<int, 3> last{};
  for (int k = 0; k < 3; ++k) {
    if (!is_periodic_[k]) continue;
    const double s = dot(normals_[k], position) - origins_[k];
    if (!shape.repeats[k].is_on && s >= 0 && s < 1) continue;  // the usual case
    if (!(std::abs(s) < kFurthest)) return;
    if (const Repeat& repeat = shape.repeats[k]; repeat.is_on) {
      first[k] = floor(s - repeat.high - range * inverse_widths_[k]) + 1;
      last[k] = floor(s - repeat.low + range * inverse_widths_[k]);
      if (first[k] > last[k]) return;
    } else {
      first[k] = last[k] = floor(s);
    }
  }
  if ((first[0] | first[1] | first[2] | last[0] | last[1] | last[2]) == 0) return visit(position);
  for (int a = first[0]; a <= last[0]; ++a) {
    for (int b = first[1]; b <= last[1]; ++b) {
      for (int c = first[2]; c <= last[2]; ++c) {
        visit(position - (a * edges_[0] + b * edges_[1] + c * edges_[2]));
      }
    }
  }
}

bool FluidRegion::matches(const Node& node, const Quad& position, double phase) const {
  bool holds = false;
  if (node.parts.empty()) {
    const Shape& shape = shapes_[node.shape];
    for_each_image(shape, position, 0,
                   [&](const Quad& image) { holds = holds || shape.body.holds(image, phase); });
  } else {
    const auto in_part = [&](const Node& part) { return matches(part, position, phase); };
    holds = node.is_union ? std::any_of(node.parts.begin(), node.parts.end(), in_part)
                          : std::all_of(node.parts.begin(), node.parts.end(), in_part);
  }
  return holds != node.is_inverted;
}

std::optional<Face> FluidRegion::nearest_face(const Quad& position, double phase,
                                              double range) const {
  std::optional<Face> nearest;
  for (const Shape& shape : shapes_) {
    for_each_image(shape, position, range, [&](const Quad& image) {
      shape.body.for_each_face(image, phase, range, [&](const Face& face) {
        if (!nearest || face.distance < nearest->distance) nearest = face;
      });
    });
  }
  return nearest;
}

double FluidRegion::clearance(const Quad& position, double limit) const {
  if (!matches(root_, position, 1)) return 0;
  const std::optional<Face> face = nearest_face(position, 1, limit);
  return face ? face->distance : limit;
}

bool FluidRegion::parts_fluid_from_solid(const Quad& point, const Quad& normal, double gap,
                                         double phase) const {
  return !matches(root_, point - gap * normal, phase) &&
         matches(root_, point + gap * normal, phase);
}

void FluidRegion::find_surfaces(const Quad& position, double phase,
                                std::vector<Face>& surfaces) const {
  const std::size_t first = surfaces.size();
  int images = 0;
  for (const Shape& shape : shapes_) {
    for_each_image(shape, position, range_, [&](const Quad& image) {
      ++images;
      shape.body.for_each_face(image, phase, range_, [&](const Face& face) {
        if (face.distance > 0) surfaces.push_back(face);
      });
    });
  }
  if (surfaces.size() == first) return;

  // Among several shapes a face may have fluid on both sides, or solid.
  if (images > 1 || shapes_.size() > 1) {
    const auto is_wall = [&](const Face& face) {
      const Quad point = position - face.distance * face.normal;
      return parts_fluid_from_solid(point, face.normal, kHair * range_, phase);
    };
    const auto end = std::partition(surfaces.begin() + first, surfaces.end(), is_wall);
    hidden_.assign(end, surfaces.end());
    surfaces.erase(end, surfaces.end());
    add_edges(position, phase, surfaces);
  }
  if (surfaces.size() > first + 1) drop_shadowed(surfaces, first, kHair * range_);
}

// Where two channels join, the solid has an edge that is the nearest point of neither shape. It is
// near the line in which the tangent planes of two hidden faces meet.
void FluidRegion::add_edges(const Quad& position, double phase, std::vector<Face>& surfaces) const {
  constexpr double kNearlyParallel = 0.95;
  constexpr double kRoomForCurvature = 0.1;
  for (auto a = hidden_.begin(); a != hidden_.end(); ++a) {
    for (auto b = hidden_.begin(); b != a; ++b) {
      const double cosine = dot(a->normal, b->normal);
      const double along_a = a->distance - cosine * b->distance;
      const double along_b = b->distance - cosine * a->distance;
      if (std::abs(cosine) > kNearlyParallel || along_a <= 0 || along_b <= 0) continue;
      const Quad offset = 1 / (1 - cosine * cosine) * (along_a * a->normal + along_b * b->normal);
      const double distance = std::sqrt(dot(offset, offset));
      if (distance < range_ && parts_fluid_from_solid(position - offset, a->normal + b->normal,
                                                      kRoomForCurvature * range_, phase)) {
        surfaces.emplace_back(1 / distance * offset, a->velocity, distance, 1 / distance);
      }
    }
  }
}

}  // namespace shf
