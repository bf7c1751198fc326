#include "lammps/wall/wall_set.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "core/even_points.h"
#include "core/select_indices.h"
#include "step/wall/core.h"

namespace shf {

namespace {

PeriodicBox periodic_box(const LAMMPS_NS::Domain& domain) {
  PeriodicBox box;
  box.dimension = domain.dimension;
  box.corner = quad_at(domain.boxlo, 0);
  box.edges = box_edges(domain);
  box.normals = face_normals(domain);
  for (int k = 0; k < box.dimension; ++k) box.is_periodic[k] = domain.periodicity[k] != 0;
  if (box.dimension == 2) box.corner.z = box.edges[2].z = 0;
  return box;
}

}  // namespace

Block own_part(LAMMPS_NS::Domain& box) {
  if (box.triclinic == 0) return {quad_at(box.sublo, 0), quad_at(box.subhi, 0)};
  std::array<double, 6> bounds{};
  box.bbox(box.sublo_lamda, box.subhi_lamda, bounds.data(), &bounds[3]);
  return {quad_at(bounds.data(), 0), quad_at(bounds.data(), 1)};
}

WallSet::WallSet(LAMMPS_NS::LAMMPS* lmp, std::vector<Wall*> walls, double range)
    : lmp_(lmp),
      walls_(std::move(walls)),
      forces_(walls_.begin(), walls_.end()),
      range_(range),
      movers_(*lmp->modify) {
  for (Wall* wall : walls_) {
    held_groups_ |= wall->group_bit;
    order_.push_back(static_cast<int>(order_.size()));
    try {
      has_variables_ |=
          regions_.emplace_back(*wall->region, periodic_box(*lmp->domain), wall->memory)
              .has_variables();
    } catch (const std::invalid_argument& problem) {
      lmp->error->all(FLERR, "{}: {}", wall_name(wall->id), problem.what());
    }
  }
  draw_map(!has_variables_);
  if (walls_.size() > 1) put_membranes_first();
  find_enclosed_groups();
}

// An atom of a rigid body may be a little way into the solid that holds it.
bool WallSet::is_let_through(int i, int groups) const {
  const Quad x = quad_at(lmp_->atom->x[i], 0);
  return !is_fluid(x, groups) && is_fluid(x, lmp_->atom->mask[i]);
}

double WallSet::fluid_share(int groups, int points) const {
  double inside = 0;
  for (int n = lmp_->comm->me; n < points; n += lmp_->comm->nprocs)
    inside += is_fluid(map_.solid().box().position_at(even_point(n)), groups) ? 1 : 0;
  sum_over_ranks(inside, lmp_->world);
  return inside / points;
}

// A solvent that passes through a solid fills it. A few strays do not.
void WallSet::find_enclosed_groups() {
  const LAMMPS_NS::Atom& atom = *lmp_->atom;
  for (const Wall* wall : walls_) {
    double let_through = 0;
    for (int i = 0; i < atom.nlocal; ++i) {
      const bool moves = (atom.mask[i] & (movers_.free_groups | movers_.rigid_groups)) != 0;
      if (moves && (atom.mask[i] & wall->group_bit) == 0 && is_let_through(i, wall->group_bit))
        ++let_through;
    }
    sum_over_ranks(let_through, lmp_->world);
    const bool is_filled =
        let_through > 0 && let_through > 0.3 * static_cast<double>(atom.natoms) *
                                             (1 - fluid_share(wall->group_bit, 1 << 12));
    enclosed_groups_ |= is_filled ? 0 : wall->group_bit;
  }
}

// A membrane has in its solid atoms that another wall holds. Its push leaves those out, so it must
// not take a surface from that wall.
void WallSet::put_membranes_first() {
  const LAMMPS_NS::Atom& atom = *lmp_->atom;
  std::vector<double> let_through(walls_.size());
  for (int i = 0; i < atom.nlocal; ++i) {
    if ((atom.mask[i] & held_groups_) == 0 || !is_let_through(i, held_groups_)) continue;
    const Quad x = quad_at(atom.x[i], 0);
    const SolidMap::Place place = map_.place_of(x, map_.zone_of(x));
    place.formula.for_each_part([&](const Clause& wall) {
      if ((atom.mask[i] & walls_[wall.wall]->group_bit) != 0) return;
      if (!map_.solid().holds(wall, place.position, 1)) ++let_through[wall.wall];
    });
  }
  sum_over_ranks(let_through, lmp_->world);
  const auto is_membrane = [&](int wall) { return let_through[wall] > 0; };
  if (std::is_partitioned(order_.begin(), order_.end(), is_membrane)) return;
  std::stable_partition(order_.begin(), order_.end(), is_membrane);
  draw_map(!has_variables_);
}

// ---- The map ----

void WallSet::advance() {
  phase_ = 1;
  are_contacts_current_ = false;
  if (!has_variables_) return follow_box();
  const PeriodicBox box = periodic_box(*lmp_->domain);
  travel_ = 0;
  for (std::size_t k = 0; k < walls_.size(); ++k) {
    try {
      travel_ = std::max(travel_, regions_[k].advance(box, range_));
    } catch (const std::invalid_argument& problem) {
      lmp_->error->all(FLERR, "{}: at step {}, {}", wall_name(walls_[k]->id),
                       lmp_->update->ntimestep, problem.what());
    }
  }
  draw_map(false);
}

void WallSet::follow_box() {
  const PeriodicBox box = periodic_box(*lmp_->domain);
  const PeriodicBox& mapped = map_.solid().box();
  const Block part = own_part(*lmp_->domain);
  const auto differ = [](const Quad& a, const Quad& b) { return dot(a - b, a - b) != 0; };
  bool has_changed = differ(box.corner, mapped.corner) || differ(part.low, mapped_part_.low) ||
                     differ(part.high, mapped_part_.high);
  for (std::size_t k = 0; k < 3; ++k) has_changed |= differ(box.edges[k], mapped.edges[k]);
  if (has_changed) draw_map(false);
}

// A fine map pays only if it lasts, and a box that has changed once may do so on each step.
void WallSet::draw_map(bool may_last) {
  mapped_part_ = own_part(*lmp_->domain);
  const Quad margin = (range_ + lmp_->neighbor->skin) * Quad{1, 1, 1};
  const double cells_per_atom = may_last ? 8 : 0.1;
  const SolidMap::Grid grid({mapped_part_.low - margin, mapped_part_.high + margin}, range_ / 2,
                            cells_per_atom * (1000 + lmp_->atom->nlocal), lmp_->domain->dimension);
  Solid solid(periodic_box(*lmp_->domain), grid.block(), range_);
  for (const int wall : order_) regions_[wall].add_to(solid, wall);
  map_.draw(std::move(solid), grid);
}

// An atom that has sunk into the solid has the contacts that it would have on the surface.
void WallSet::find_contacts() {
  find_touches();
  const LAMMPS_NS::Atom& atom = *lmp_->atom;
  const double* positions = flat(atom.x);
  lifted_.clear();
  for (const Wall* wall : walls_) {
    for (const auto& [i, foot] : wall->touches) {
      if (foot.height > 0) continue;
      if (lifted_.empty()) lifted_.assign(positions, positions + 3 * atom.nlocal);
      add_at(lifted_.data(), i, (kHair * range_ - foot.height) * foot.normal);
    }
  }
  if (!lifted_.empty()) positions = lifted_.data();
  finder_.find(map_, {atom.nlocal, positions, atom.mask, atom.type}, phase_, forces_);
  are_contacts_current_ = true;
}

void WallSet::find_touches() {
  follow_box();
  for (Wall* wall : walls_) wall->touches.clear();
  const LAMMPS_NS::Atom& atom = *lmp_->atom;
  for (int i = 0; movers_.rigid_groups != 0 && i < atom.nlocal; ++i) {
    if (!movers_.is_in_body(atom.mask[i])) continue;
    const Quad x = quad_at(atom.x[i], 0);
    const SolidMap::Zone zone = map_.zone_of(x);
    if (zone == SolidMap::kBulk) continue;
    const auto holds = [&](int wall) { return (atom.mask[i] & walls_[wall]->group_bit) != 0; };
    const NearestSurface::Found found =
        nearest_.find(map_.solid(), map_.place_of(x, zone), phase_, holds, Core::kReach * range_,
                      Core::kDeepest * range_);
    if (found.side != nullptr) {
      walls_[found.side->wall]->touches.push_back({i, found.foot});
    } else if (const Clause* solid = found.is_fluid ? nullptr : solid_at(x, phase_, atom.mask[i])) {
      stop_for_sunk_atom(i, *walls_[solid->wall]);
    }
  }
}

void WallSet::stop_for_sunk_atom(int i, const Wall& wall) const {
  const Quad x = quad_at(lmp_->atom->x[i], 0);
  lmp_->error->one(
      FLERR,
      "Fix {} 'shf/wall': at step {}, atom {} at ({:.6g}, {:.6g}, {:.6g}) is deep "
      "in the solid of region {}. Either that has jumped, moving walls have closed "
      "on the atom, another command has put it there, {}or the timestep is far too "
      "long",
      wall.id, lmp_->update->ntimestep, lmp_->atom->tag[i], x.x, x.y, x.z, wall.region->id,
      movers_.is_in_body(lmp_->atom->mask[i]) ? "its body is too heavily loaded, " : "");
}

std::size_t WallSet::bytes() const {
  return map_.bytes() + 2 * (zones_.capacity() + doubtful_.capacity()) * sizeof(int) +
         (acceleration_.capacity() + lifted_.capacity()) * sizeof(double);
}

// ---- Collisions ----

template <class IsMoved>
void WallSet::collide(const Flight& flight, IsMoved is_moved) {
  are_contacts_current_ = false;
  const CollisionSettings settings{range_ / 4, travel_ / flight.step, range_,
                                   lmp_->domain->dimension};
  const double slow = std::max(settings.slow_speed(flight), 0.0);

  const int owned = lmp_->atom->nlocal;
  zones_.resize(owned);
  map_.find_zones(flight.position, zones_);
  const SolidMap::Zone* zones = zones_.data();
  const double* velocity = flight.velocity;
  const auto is_fast = [=](int i) {
    const Quad w = quad_at(velocity, i);
    return !(dot(w, w) < slow * slow);
  };
  select_indices(owned, doubtful_,
                 [=](int i) { return is_fast(i) || SolidMap::may_be_solid(zones[i]); });
  for (const int i : doubtful_) {
    const Quad x = quad_at(flight.position, i);
    const double phase = (flight.start + flight.duration) / flight.step;
    const Clause* side = map_.only_side(zones[i]);
    if (!is_fast(i) && (side != nullptr ? map_.solid().is_on_side(*side, x, phase)
                                        : solid_at(x, phase, lmp_->atom->mask[i]) == nullptr)) {
      continue;
    }
    atom_ = i;
    if (!is_moved(i) || keep_inside(flight, i, *this, settings)) continue;
    stop_for_sunk_atom(i, *walls_[surface_above(flight.position_at(i, 0), 0).wall]);
  }
}

void WallSet::collide(const Flight& flight) {
  phase_ = (flight.start + flight.duration) / flight.step;
  collide(flight, [&](int i) { return flight.moves(i); });
}

// The forces of the last step are still in place.
void WallSet::collide_after_verlet_drift(int moved, int done) {
  if ((moved & ~done) == 0) return;
  const LAMMPS_NS::Atom& atom = *lmp_->atom;
  acceleration_.resize(3 * static_cast<std::size_t>(atom.nlocal));
  Flight flight;
  flight.position = flat(atom.x);
  flight.velocity = flat(atom.v);
  flight.duration = flight.step = lmp_->update->dt;
  flight.acceleration = acceleration_.data();
  collide(flight, [&](int i) {
    set_at(acceleration_.data(), i, lmp_->force->ftm2v / mass_of(atom, i) * quad_at(atom.f[i], 0));
    return (atom.mask[i] & moved) != 0 && (atom.mask[i] & done) == 0;
  });
}

const Clause* WallSet::solid_at(const Quad& position, double phase, int groups) const {
  const SolidMap::Zone zone = map_.zone_of(position);
  if (!SolidMap::may_be_solid(zone)) return nullptr;
  return solid_wall_at(map_.solid(), map_.place_of(position, zone), phase, groups, forces_);
}

bool WallSet::contains(const Quad& position, double phase) const {
  return solid_at(position, phase, lmp_->atom->mask[atom_]) == nullptr;
}

Enclosure::Surface WallSet::surface_above(const Quad& position, double phase) const {
  const Clause* clause = solid_at(position, phase, lmp_->atom->mask[atom_]);
  if (clause == nullptr) return {};
  const Wall& wall = *walls_[clause->wall];
  Surface surface{{}, {}, 0, wall.slips, static_cast<std::size_t>(clause->wall)};
  const Solid& solid = map_.solid();
  const Quad x = map_.place_of(position, map_.zone_of(position)).position;
  double least_depth = range_;
  for (const Clause* side = clause; side != clause->end(); ++side) {
    if (side->is_group()) continue;
    const Foot foot = solid.foot(*side, x, phase);
    if (foot.height > 1e-12 * range_ || -foot.height >= least_depth) continue;
    least_depth = surface.depth = -foot.height;
    surface.normal = foot.normal;
    surface.velocity = 1 / lmp_->update->dt * solid.motion(*side).step_at(x, phase) +
                       wall.slide_along(foot.normal);
  }
  return surface;
}

void WallSet::note_collision(const Surface& surface, const Quad& change) {
  walls_[surface.wall]->impulse += -mass_of(*lmp_->atom, atom_) * change;
}

}  // namespace shf
