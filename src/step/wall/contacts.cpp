#include "step/wall/contacts.h"

#include <algorithm>
#include <cmath>

#include "core/select_indices.h"

namespace shf {

namespace {

// In a corner two walls displace some of the same fluid. This is the share that one keeps beside
// another at the distance z, if their normals have that cosine. The polynomial is the part of an
// atom's soft repulsion that comes from beyond a plane.
double corner_share(double z, double cosine) {
  const double gap = (1 - z) * (1 - z);
  return 1 - gap * gap * (2 + 3 * z) / 4 * std::min(1 + cosine, 1.0);
}

// Whether the push is not that of a sphere in the table.
bool is_sharp(const Foot& foot, double range) {
  return foot.sharpness * range > (foot.curvature == foot.sharpness ? 2 : 1);
}

Ball::Polynomial sphere_behind(const Contact& c, double curvature) {
  const Quad slope = (1 + curvature * c.z) * c.normal;
  return {c.z + curvature * c.z * c.z / 2, slope.x, slope.y, slope.z, curvature / 2};
}

// Two spheres have no point of the ball in common if the sum of their polynomials is positive in
// it.
bool may_overlap(const Ball::Polynomial& a, const Ball::Polynomial& b) {
  const double slope = length({a[1] + b[1], a[2] + b[2], a[3] + b[3]});
  const double square = a[4] + b[4];
  const double r = slope < 2 * square ? slope / (2 * square) : 1;
  return a[0] + b[0] - slope * r + square * r * r <= 0;
}

// The value of a side's surface around x, with lengths in ranges.
Ball::Polynomial expansion(const Solid& solid, const Clause& side, const Quad& x, double phase) {
  const Quadric& surface = solid.surface(side).at_rest;
  const ShapeMotion& motion = solid.motion(side);
  const Quad at_rest = motion.to_rest(x, phase);
  const Quad g = 1 / solid.range() * motion.turned(surface.gradient(at_rest), phase);
  const double value = surface.value(at_rest) / (solid.range() * solid.range());
  if (surface.is_plane()) return {value, g.x, g.y, g.z};
  if (length(surface.squares() - Quad{1, 1, 1}) == 0) return {value, g.x, g.y, g.z, 1};
  std::array<Quad, 3> axes;
  for (std::size_t k = 0; k < 3; ++k) axes[k] = motion.turned_back(kUnitVectors[k], phase);
  const auto q = [&](std::size_t a, std::size_t b) {
    return dot(axes[a], times(surface.squares(), axes[b]));
  };
  return {value,       g.x,         g.y,        g.z, q(0, 0), q(1, 1) - q(0, 0), q(2, 2) - q(0, 0),
          2 * q(0, 1), 2 * q(0, 2), 2 * q(1, 2)};
}

}  // namespace

const Clause* solid_wall_at(const Solid& solid, const SolidMap::Place& place, double phase,
                            int groups, const std::vector<WallForces*>& walls) {
  const Clause* last = nullptr;
  place.formula.for_each_part([&](const Clause& wall) {
    if ((groups & walls[wall.wall]->group_bit) == 0) return;
    if (!solid.holds(wall, place.position, phase)) last = &wall;
  });
  return last;
}

void ContactFinder::find(const SolidMap& map, const Atoms& atoms, double phase,
                         const std::vector<WallForces*>& walls) {
  solid_ = &map.solid();
  ball_ = &Ball::of_dimension(solid_->box().dimension);
  walls_ = &walls;
  atoms_ = atoms;
  phase_ = phase;
  inverse_range_ = 1 / solid_->range();
  for (WallForces* wall : walls) {
    wall->contacts.clear();
    wall->steps.clear();
  }
  zones_.resize(atoms.count);
  map.find_zones(atoms.position, zones_);
  const SolidMap::Zone* zones = zones_.data();
  select_indices(atoms.count, near_, [=](int i) { return zones[i] != SolidMap::kBulk; });

  const double range = solid_->range();
  for (const int i : near_) {
    const Quad x = quad_at(atoms.position, i);
    if (const Clause* side = map.only_side(zones[i])) {
      WallForces& wall = *walls[side->wall];
      const Foot foot = solid_->foot(*side, x, phase);
      if ((atoms.groups[i] & wall.group_bit) == 0 || !(foot.height < range)) continue;
      if (!is_sharp(foot, range) && foot.height >= 0) {
        // It is built in place, which is much faster than copying it in.
        Contact& c = wall.contacts.emplace_back(foot, inverse_range_, range, i);
        c.push = wall.push.of_face(c.z, c.curvature, wall.repellence[atoms.type[i]]);
        if (solid_->moves())
          wall.steps.push_back(solid_->motion(*side).step_at(quad_at(atoms.position, i), phase));
        continue;
      }
    }
    add_among_several(i, map);
  }
  for (WallForces* wall : walls) {
    if (wall->push.is_isotropic()) continue;
    for (Contact& c : wall->contacts) c.push += c.share * wall->push.against_stretch(c.z, c.normal);
  }
}

void ContactFinder::add_among_several(int i, const SolidMap& map) {
  const SolidMap::Place place = map.place_of(quad_at(atoms_.position, i), zones_[i]);
  const Quad& x = place.position;
  const auto test = [&](const Clause& side) {
    if ((atoms_.groups[i] & (*walls_)[side.wall]->group_bit) == 0) return Truth::kTrue;
    const double height = solid_->foot(side, x, phase_).height;
    if (std::abs(height) < solid_->range()) return Truth::kOpen;
    return height > 0 ? Truth::kTrue : Truth::kFalse;
  };
  bool are_separate = find_separate_faces(i, place);
  if (!are_separate) {
    prune(place.formula, test, formula_);
    are_separate = formula_.size() < static_cast<std::size_t>(place.formula.size) &&
                   find_separate_faces(i, {x, formula_[0]});
  }
  if (!are_separate) find_faces(i, x);
  share_out_pushes(i);
  if (!are_separate) correct_by_samples(i, x);
  for (Face& face : faces_) {
    face.contact.rank = static_cast<int>(&face - faces_.data());
    WallForces& wall = *(*walls_)[face.side->wall];
    wall.contacts.push_back(face.contact);
    if (solid_->moves()) wall.steps.push_back(solid_->motion(*face.side).step_at(x, phase_));
  }
}

// The quick way, for obstacles that do not meet within range of the atom: their pushes add up.
// Returns false if there is more to the solid than that.
bool ContactFinder::find_separate_faces(int i, const SolidMap::Place& place) {
  faces_.clear();
  const double range = solid_->range();
  for (const Clause* side = &place.formula + 1; side != place.formula.end(); ++side) {
    if (side->kind == Clause::kAll || (atoms_.groups[i] & (*walls_)[side->wall]->group_bit) == 0)
      continue;
    if (side->kind == Clause::kAny) return false;
    const Foot foot = solid_->foot(*side, place.position, phase_);
    if (foot.height >= range) continue;
    if (foot.height < 0 || is_sharp(foot, range)) return false;
    Face& face = faces_.emplace_back(Face{Contact(foot, inverse_range_, range, i), side});
    if (foot.curvature >= 0 && solid_->surface(*side).at_rest.is_convex()) {
      face.least_curvature = foot.curvature == foot.sharpness ? face.contact.curvature : 0;
    }
    for (const Face* other = faces_.data(); other != &face; ++other) {
      if (std::min(face.least_curvature, other->least_curvature) < 0 ||
          may_overlap(sphere_behind(face.contact, face.least_curvature),
                      sphere_behind(other->contact, other->least_curvature))) {
        return false;
      }
    }
  }
  return true;
}

void ContactFinder::share_out_pushes(int i) {
  for (Face& face : faces_) {
    Contact& c = face.contact;
    for (const Face& other : faces_) {
      if (&other == &face) continue;
      c.share *=
          static_cast<float>(corner_share(other.contact.z, dot(c.normal, other.contact.normal)));
    }
    const WallForces& wall = *(*walls_)[face.side->wall];
    c.push = wall.push.of_face(c.z, c.curvature, wall.repellence[atoms_.type[i]], c.share);
  }
}

// A surface is a face only where it has fluid in front, and behind it a solid that no later wall
// has taken.
void ContactFinder::find_faces(int i, const Quad& x) {
  faces_.clear();
  const double hair = kHair * solid_->range();
  for (const Clause& side : formula_) {
    if (side.is_group()) continue;
    const Foot foot = solid_->foot(side, x, phase_);
    if (foot.height < -hair) continue;
    const auto wall_at = [&](double height) {
      const Quad point = x + (height - foot.height) * foot.normal;
      return solid_wall_at(*solid_, {point, formula_[0]}, phase_, atoms_.groups[i], *walls_);
    };
    if (formula_.size() > 2) {
      const Clause* owner = wall_at(-hair);
      if (owner == nullptr || owner->wall != side.wall || wall_at(hair) != nullptr) continue;
    }
    faces_.push_back({Contact(foot, inverse_range_, solid_->range(), i), &side,
                      is_sharp(foot, solid_->range())});
  }

  // Shapes that overlap or abut give one face twice, so a face in the shadow of another is dropped.
  const auto is_nearer = [](const Face& a, const Face& b) { return a.contact.z < b.contact.z; };
  auto end = faces_.begin();
  for (auto face = end; face != faces_.end(); ++face) {
    std::iter_swap(face, std::min_element(face, faces_.end(), is_nearer));
    const auto casts_shadow = [&c = face->contact](const Face& nearer) {
      return c.z * dot(c.normal, nearer.contact.normal) > nearer.contact.z - kHair / 2;
    };
    if (std::none_of(faces_.begin(), end, casts_shadow)) *end++ = *face;
  }
  faces_.erase(end, faces_.end());
}

// The points that the closed form of a face has counted as solid.
PointSet ContactFinder::behind(const Face& face) const {
  if (!face.is_sharp) return ~fluid_[face.side - formula_.data()];
  return ball_->below(sphere_behind(face.contact, face.contact.curvature));
}

// Where the solids of two walls overlap, the later wall has the overlap.
void ContactFinder::correct_by_samples(int i, const Quad& x) {
  fluid_.resize(formula_.size());
  const auto sample = [&](const Clause& side) {
    const PointSet inside = ball_->below(expansion(*solid_, side, x, phase_));
    return fluid_[&side - formula_.data()] = side.kind == Clause::kInside ? inside : ~inside;
  };
  parts_.clear();
  formula_[0].for_each_part([&](const Clause& wall) {
    if ((atoms_.groups[i] & (*walls_)[wall.wall]->group_bit) == 0) return;
    const PointSet fluid = evaluate(wall, ~PointSet(), sample);
    for (Part& earlier : parts_) earlier.solid = earlier.solid & fluid;
    parts_.push_back({&wall, ~fluid});
  });

  const std::size_t true_faces = faces_.size();
  for (const auto& [clause, solid] : parts_) {
    const WallForces& wall = *(*walls_)[clause->wall];
    const auto force_from = [&](const PointSet& points) {
      return wall.repellence[atoms_.type[i]] * ball_->force_from(points, wall.push.radial_force());
    };
    PointSet counted;
    Quad rest;
    for (std::size_t k = 0; k < true_faces; ++k) {
      if (faces_[k].side->wall != clause->wall) continue;
      const PointSet points = behind(faces_[k]);
      rest = rest - force_from(points & counted);
      counted = counted | points;
    }
    rest += force_from(solid & ~counted) - force_from(counted & ~solid);

    // A fluid at rest presses along a face's normal, so that is how the walls share the force.
    for (std::size_t k = 0; k < true_faces; ++k) {
      if ((*walls_)[faces_[k].side->wall]->is_bare) continue;
      Contact& c = faces_[k].contact;
      const double along = dot(rest, c.normal);
      c.push += along;
      rest = rest - along * c.normal;
    }
    add_edge(i, x, *clause, solid & ~counted, rest, true_faces);
  }
}

// Beside an outer edge the solid is nearer than any face, and has a drag there too.
void ContactFinder::add_edge(int i, const Quad& x, const Clause& wall, const PointSet& points,
                             const Quad& push, std::size_t true_faces) {
  const double nearest_face = true_faces > 0 ? faces_[0].contact.z : 1;
  const double nearest = ball_->nearest(points);
  const bool has_drag = nearest < nearest_face;
  if (!has_drag && length(push) < kHair * (*walls_)[wall.wall]->push.of_sphere(0, 0)) return;
  PerShell even{};
  even.fill(1);
  Quad away = ball_->force_from(points, even);
  if (length(push) > 0) away = dot(push, away) < 0 ? -1 * push : push;
  const auto distance = [&](const Clause& side) {
    return side.is_group() ? HUGE_VAL : std::abs(solid_->foot(side, x, phase_).height);
  };
  const Clause* side = std::min_element(&wall, wall.end(), [&](const Clause& a, const Clause& b) {
    return distance(a) < distance(b);
  });
  if (length(away) == 0 || side->is_group()) return;

  Contact contact;
  contact.normal = 1 / length(away) * away;
  contact.push = dot(push, contact.normal);
  contact.z = has_drag ? nearest - shell_radius(0) / 2 : nearest_face;
  contact.share = has_drag ? 0.5F : 0;  // a right-angled edge has half the solid of a face
  contact.atom = i;
  faces_.push_back({contact, side});
}

}  // namespace shf
