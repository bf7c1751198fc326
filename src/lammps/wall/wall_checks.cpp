#include "lammps/wall/wall_checks.h"

#include <algorithm>
#include <array>

#include "core/even_points.h"
#include "step/wall/core.h"

namespace shf {

using LAMMPS_NS::bigint;

namespace {

template <std::size_t N>
void add_up(std::array<bigint, N>& counts, MPI_Comm world) {
  MPI_Allreduce(MPI_IN_PLACE, counts.data(), N, MPI_LMP_BIGINT, MPI_SUM, world);
}

void warn(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, const std::string& text) {
  if (lmp->comm->me == 0) lmp->error->warning(FLERR, "{}: {}", wall_name(wall.id), text);
}

// One wall alone, whatever the others do.
class OneWall {
 public:
  OneWall(const WallSet& walls, int index) : map_(walls.map()), index_(index) {}

  [[nodiscard]] bool is_fluid(const Quad& x) const {
    bool is_fluid = true;
    const SolidMap::Place place = map_.place_of(x, map_.zone_of(x));
    place.formula.for_each_part([&](const Clause& wall) {
      if (wall.wall == index_) is_fluid = map_.solid().holds(wall, place.position, 1);
    });
    return is_fluid;
  }

  // Whether a surface of the region within that distance parts fluid from solid, and passes
  // test(its nearest point, its normal).
  template <class Test>
  [[nodiscard]] bool has_face_near(const Quad& x, double distance, Test test) const {
    const Solid& solid = map_.solid();
    const SolidMap::Place place = map_.place_of(x, map_.zone_of(x));
    return std::any_of(&place.formula, place.formula.end(), [&](const Clause& side) {
      if (side.is_group() || side.wall != index_ || solid.surface(side).is_box_face) return false;
      const Foot foot = solid.foot(side, place.position, 1);
      const Quad hair = kHair * solid.range() * foot.normal;
      const Quad point = x - foot.height * foot.normal;
      return std::abs(foot.height) < distance && is_fluid(point + hair) &&
             !is_fluid(point - hair) && test(point, foot.normal);
    });
  }
  [[nodiscard]] bool has_face_near(const Quad& x, double distance) const {
    return has_face_near(x, distance, [](const Quad&, const Quad&) { return true; });
  }

  // Whether the solid behind a point of a face is thin, and goes on so to all sides. The tip of a
  // wedge and a thin post do not.
  [[nodiscard]] bool is_sheet(const Quad& point, const Quad& normal) const {
    const double range = map_.solid().range();
    Quad along = cross(normal, kUnitVectors[std::abs(normal.z) < 0.9 ? 2 : 0]);
    along = range / 2 / length(along) * along;
    for (int side = 0; side < 4; ++side, along = cross(normal, along)) {
      const auto is_fluid_at = [&](double depth) {
        return is_fluid(point + along - depth * range * normal);
      };
      if (!is_fluid_at(0.75) || (is_fluid_at(0.01) && is_fluid_at(0.1) && is_fluid_at(-0.1)))
        return false;
    }
    return true;
  }

  [[nodiscard]] bool has_fluid_near(const Quad& x, double distance) const {
    const bool is_flat = map_.solid().box().dimension == 2;
    for (int k = 0; k < 27; ++k) {
      const auto along = [&](int stride) { return distance * (k / stride % 3 - 1); };
      if (is_fluid(x + Quad{along(1), along(3), is_flat ? 0 : along(9)})) return true;
    }
    return has_face_near(x, distance);
  }

 private:
  const SolidMap& map_;
  int index_;
};

// Whether `test` holds at one of many points in the box, of which each rank takes its own. If
// `face` is 0, 1 or 2, they lie on the lower face of that number.
template <class Test>
bool holds_somewhere(LAMMPS_NS::LAMMPS* lmp, const PeriodicBox& box, int face, Test test) {
  const int points = face < 0 ? 1 << 15 : 1 << 12;
  const Block part = own_part(*lmp->domain);
  bool holds = false;
  for (int n = 0; n < points && !holds; ++n) {
    std::array<double, 3> fractions = even_point(n);
    if (face >= 0) fractions[face] = 0;
    const Quad x = box.position_at(fractions);
    holds = part.holds(x) && test(x);
  }
  return on_any_rank(holds, lmp->world);
}

}  // namespace

int check_other_fixes(LAMMPS_NS::LAMMPS* lmp, const Wall& wall) {
  if (!is_among(lmp->update->integrate_style, "verlet*")) {
    lmp->error->all(FLERR, "{} does not work with run_style '{}': use run_style verlet",
                    wall_name(wall.id), lmp->update->integrate_style);
  }
  if (lmp->domain->deform_vremap != 0) {
    lmp->error->all(FLERR,
                    "{} does not work under 'fix deform ... remap v': shear the fluid with "
                    "the keyword 'slide'",
                    wall_name(wall.id));
  }
  int integrated = 0;
  for (const LAMMPS_NS::Fix* fix : all_fixes(*lmp->modify)) {
    if (fix->time_integrate != 0 && fix->rigid_flag == 0) integrated |= fix->groupbit;
    const bool sets_positions = is_among(fix->style, styles::kPlacers) ||
                                (fix->rigid_flag != 0 && !is_among(fix->style, "rigid*"));
    if (sets_positions && share_atoms(lmp, wall.group_bit, fix->groupbit)) {
      lmp->error->all(FLERR,
                      "{} cannot reflect the atoms of fix {} '{}': leave them out of its group, "
                      "and hold them with fix wall/region",
                      wall_name(wall.id), fix->id, fix->style);
    }
    if (is_among(fix->style, styles::kBondConstraints) &&
        share_atoms(lmp, wall.group_bit, fix->groupbit)) {
      lmp->error->all(FLERR,
                      "{} would break the constraints of fix {} '{}': use stiff bonds, or leave "
                      "the atoms of that fix's group out of the wall's",
                      wall_name(wall.id), fix->id, fix->style);
    }
    const bool has_drag = !wall.is_bare && !wall.slips;
    if (has_drag && is_among(fix->style, styles::kForceHolders) &&
        share_atoms(lmp, wall.group_bit, fix->groupbit)) {
      warn(lmp, wall,
           "its noise moves the atoms that fix " + std::string(fix->id) + " '" + fix->style +
               "' holds: leave them out of its group");
    }
  }
  return integrated;
}

// One that a barostat or another fix has just moved may be a little way into the solid. The next
// drift lifts it out.
void check_atoms_are_inside(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index) {
  const Wall& wall = *walls.walls()[index];
  const OneWall alone(walls, index);
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  std::array<bigint, 1> outside{};
  bigint id = 0;
  for (int i = 0; i < atom.nlocal; ++i) {
    if ((atom.mask[i] & wall.group_bit) == 0) continue;
    const Quad x = quad_at(atom.x[i], 0);
    const double depth = walls.movers().is_in_body(atom.mask[i]) ? Core::kDeepest : 0.25;
    if (alone.is_fluid(x) || alone.has_fluid_near(x, depth * walls.range())) continue;
    ++outside[0];
    id = std::max<bigint>(id, atom.tag[i]);
  }
  add_up(outside, lmp->world);
  if (outside[0] == 0) return;
  MPI_Allreduce(MPI_IN_PLACE, &id, 1, MPI_LMP_BIGINT, MPI_MAX, lmp->world);
  lmp->error->all(FLERR,
                  "{}: {} atoms of the group start outside the region, such as atom {}. Delete "
                  "them, or leave them out of the group. An obstacle needs 'side out', and one "
                  "that crosses a periodic face comes back in on the other side",
                  wall_name(wall.id), outside[0], id);
}

void check_periodic_faces(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index) {
  const Wall& wall = *walls.walls()[index];
  const OneWall alone(walls, index);
  const PeriodicBox& box = walls.map().solid().box();
  if (!walls.map().solid().has_cut_shapes()) return;
  for (int k = 0; k < 3; ++k) {
    const Quad gap = kHair * walls.range() / length(box.normals[k]) * box.normals[k];
    const auto is_cut = [&](const Quad& x) {
      return alone.is_fluid(x + gap) != alone.is_fluid(x - gap) &&
             !alone.has_face_near(x, 2 * length(gap));
    };
    if (!box.is_periodic[k] || !holds_somewhere(lmp, box, k, is_cut)) continue;
    lmp->error->all(FLERR,
                    "{}: the region has fluid on one side of the periodic {} face and solid on the "
                    "other. Give the solid a surface there, build it from shapes of finite length, "
                    "or make that boundary fixed",
                    wall_name(wall.id), "xyz"[k]);
  }
}

void check_room_for_bodies(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index) {
  const Wall& wall = *walls.walls()[index];
  const OneWall alone(walls, index);
  const PeriodicBox& box = walls.map().solid().box();
  const auto is_sheet = [&](const Quad& point, const Quad& normal) {
    return alone.is_sheet(point, normal);
  };
  if (holds_somewhere(lmp, box, -1, [&](const Quad& x) {
        return alone.has_face_near(x, walls.range(), is_sheet);
      })) {
    lmp->error->all(FLERR,
                    "{}: rigid bodies could pass through so thin a solid: make it {:.3g} thick",
                    wall_name(wall.id), walls.range());
  }

  // LAMMPS loses an atom that is beyond a fixed face.
  for (int face = 0; face < 2 * box.dimension; ++face) {
    const int k = face / 2;
    const int is_upper = face % 2;
    if (lmp->domain->boundary[k][is_upper] != 1) continue;
    const Quad inwards =
        (1 - 2 * is_upper) * walls.range() / length(box.normals[k]) * box.normals[k];
    const auto is_thin = [&](const Quad& on_lower_face) {
      const Quad x = on_lower_face + is_upper * box.edges[k];
      const Quad inner = x + (Core::kDeepest - kHair) * inwards;
      return !alone.is_fluid(x - kHair * inwards) &&
             walls.is_fluid(inner, walls.enclosed_groups()) && alone.is_fluid(inner);
    };
    if (!holds_somewhere(lmp, box, k, is_thin)) continue;
    lmp->error->all(
        FLERR,
        "{}: the atoms of rigid bodies may dip into the solid, and would then be lost "
        "through the fixed {} face of the box. Let the box reach {:.3g} beyond the region",
        wall_name(wall.id), "xyz"[k], Core::kDeepest * walls.range());
  }
}

// In a shrink-wrapped box, or with variables, the surface may come later.
void check_for_surface(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index) {
  if (lmp->domain->nonperiodic == 2 || walls.has_variables()) return;
  const Wall& wall = *walls.walls()[index];
  const OneWall alone(walls, index);
  const PeriodicBox& box = walls.map().solid().box();
  const auto is_near_face = [&](const Quad& x) { return alone.has_face_near(x, walls.range()); };
  if (holds_somewhere(lmp, box, -1, is_near_face)) return;
  warn(lmp, wall,
       "found no surface of the region in the box. A region that reaches from one periodic face to "
       "the other has no wall there: make that boundary fixed");
}

// From the surface nearest to each atom, this looks straight into the fluid and into the solid.
void check_thickness(LAMMPS_NS::LAMMPS* lmp, const WallSet& walls, int index) {
  enum : std::size_t { kNear, kThinGap, kThinSolid };
  constexpr int kProbes = 8;
  const Wall& wall = *walls.walls()[index];
  const double range = walls.range();
  std::array<bigint, 3> counts{};
  for (const Contact& c : wall.contacts) {
    if (c.rank > 0) continue;
    const auto is_fluid = [&](double height) {
      return walls.is_fluid(quad_at(lmp->atom->x[c.atom], 0) + (height - c.z * range) * c.normal,
                            lmp->atom->mask[c.atom]);
    };
    if (is_fluid(-0.01 * range)) continue;  // beside an edge
    bool is_thin_gap = false;
    bool is_thin_solid = false;
    for (int k = 1; k <= kProbes; ++k) {
      const double depth = 0.99 * range * k / kProbes;
      is_thin_gap |= !is_fluid(2 * depth);
      is_thin_solid |= is_fluid(-depth);
    }
    ++counts[kNear];
    counts[kThinGap] += is_thin_gap ? 1 : 0;
    counts[kThinSolid] += is_thin_solid ? 1 : 0;
  }
  add_up(counts, lmp->world);
  const auto percent = [&](std::size_t k) {
    return 100 * counts[k] / std::max<bigint>(counts[kNear], 1);
  };
  constexpr int kTolerated = 10;  // any wedge has a thin tip
  if (percent(kThinGap) > kTolerated) {
    warn(lmp, wall,
         "for " + std::to_string(percent(kThinGap)) +
             "% of the atoms beside the wall, the gap is thinner than two cutoffs. Density and "
             "flow will be wrong there: widen the gap, or use 'bare yes' with frozen beads");
  }
  if (percent(kThinSolid) > kTolerated) {
    warn(lmp, wall,
         "for " + std::to_string(percent(kThinSolid)) +
             "% of the atoms beside the wall, the solid is thinner than the cutoff, so pair forces "
             "reach through it: thicken it, or make the boundary behind it fixed");
  }
}

}  // namespace shf
