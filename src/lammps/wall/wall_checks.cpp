#include "lammps/wall/wall_checks.h"

#include <algorithm>
#include <array>

#include "lammps/wall/box_samples.h"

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

bool shares_atoms(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, const LAMMPS_NS::Fix& fix) {
  const int both = wall.group_bit | fix.groupbit;
  const int* mask = lmp->atom->mask;
  return on_any_rank(
      std::any_of(mask, mask + lmp->atom->nlocal, [&](int bits) { return (bits & both) == both; }),
      lmp->world);
}

// Whether, at this place on a periodic face, fluid meets solid where the region has no surface.
bool is_cut_by_face(const LAMMPS_NS::Domain& box, const FluidRegion& region,
                    std::array<double, 3> s, int k) {
  constexpr double kGap = 1e-6;
  s[k] = kGap;
  const Quad low = point_in_box(box, s);
  s[k] = 1 - kGap;
  const Quad high = point_in_box(box, s);
  if (region.contains(low) == region.contains(high)) return false;
  return !region.nearest_face(region.contains(low) ? low : high, 1, 10 * kGap * box.prd[k]);
}

}  // namespace

int check_other_fixes(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, bool has_drag) {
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
    if (fix->time_integrate != 0) integrated |= fix->groupbit;
    const bool sets_positions = fix->rigid_flag != 0 || is_among(fix->style, styles::kPlacers);
    if (sets_positions && shares_atoms(lmp, wall, *fix)) {
      lmp->error->all(FLERR,
                      "{} cannot reflect the atoms of fix {} '{}': leave them out of its group, "
                      "and hold them with fix wall/region",
                      wall_name(wall.id), fix->id, fix->style);
    }
    if (has_drag && is_among(fix->style, styles::kForceHolders) && shares_atoms(lmp, wall, *fix)) {
      warn(lmp, wall,
           "its noise moves the atoms that fix " + std::string(fix->id) + " '" + fix->style +
               "' holds: leave them out of its group");
    }
  }
  return integrated;
}

void check_atoms_are_inside(LAMMPS_NS::LAMMPS* lmp, const Wall& wall) {
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  std::array<bigint, 1> outside{};
  bigint id = 0;
  for (int i = 0; i < atom.nlocal; ++i) {
    if ((atom.mask[i] & wall.group_bit) == 0) continue;
    if (wall.region->contains(quad_at(atom.x[i], 0))) continue;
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

void check_region_in_box(LAMMPS_NS::LAMMPS* lmp, const Wall& wall) {
  const LAMMPS_NS::Domain& box = *lmp->domain;
  const FluidRegion& region = *wall.region;
  for (int k = 0; k < box.dimension; ++k) {
    if (box.periodicity[k] == 0) continue;
    bool is_cut = false;
    for_each_box_sample(*lmp, kBoxSamples / 8, [&](const std::array<double, 3>& s) {
      is_cut = is_cut || is_cut_by_face(box, region, s, k);
    });
    if (!on_any_rank(is_cut, lmp->world)) continue;
    lmp->error->all(FLERR,
                    "{}: the region has fluid on one side of the periodic {} face and solid on the "
                    "other. Give the solid a surface there, or make that boundary fixed",
                    wall_name(wall.id), "xyz"[k]);
  }

  std::vector<Face> surfaces;
  for_each_box_sample(*lmp, kBoxSamples, [&](const std::array<double, 3>& s) {
    const Quad x = point_in_box(box, s);
    if (surfaces.empty() && region.contains(x)) region.add_surfaces(x, 1, surfaces);
  });
  if (on_any_rank(!surfaces.empty(), lmp->world)) return;
  warn(lmp, wall,
       "found no surface of the region in the box. A region that reaches from one periodic face to "
       "the other has no wall there: make that boundary fixed");
}

// From the surface nearest to each atom, this looks straight into the fluid and into the solid.
void check_thickness(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, const std::vector<Wall*>& all) {
  enum : std::size_t { kNear, kThinGap, kThinSolid };
  constexpr int kProbes = 8;
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  const double range = wall.region->range();
  std::array<bigint, 3> counts{};
  std::vector<Face> surfaces;
  for (int i = 0; i < atom.nlocal; ++i) {
    if ((atom.mask[i] & wall.group_bit) == 0) continue;
    surfaces.clear();
    wall.region->add_surfaces(quad_at(atom.x[i], 0), 1, surfaces);
    if (surfaces.empty()) continue;
    const Quad normal = surfaces[0].normal;
    const Quad foot = quad_at(atom.x[i], 0) - surfaces[0].distance * normal;
    const auto is_fluid = [&](double height) {
      return std::all_of(all.begin(), all.end(), [&](const Wall* any) {
        return (atom.mask[i] & any->group_bit) == 0 ||
               any->region->contains(foot + height * normal);
      });
    };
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
