#include "lammps/wall/wall_set.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "core/select_indices.h"
#include "lammps/host/queries.h"

namespace shf {

WallSet::WallSet(LAMMPS_NS::LAMMPS* lmp, std::vector<Wall*> walls)
    : lmp_(lmp), walls_(std::move(walls)) {}

template <class IsMoved>
void WallSet::collide(const Flight& flight, IsMoved is_moved) {
  CollisionSettings settings;
  settings.dimension = lmp_->domain->dimension;
  settings.deepest = std::numeric_limits<double>::max();
  int groups = 0;
  for (const Wall* wall : walls_) {
    groups |= wall->group_bit;
    settings.deepest = std::min(settings.deepest, wall->region->range());
    settings.wall_speed = std::max(settings.wall_speed, wall->region->speed());
  }
  settings.stride = settings.deepest / 4;
  const double slow = std::max(settings.slow_speed(flight), 0.0);

  const int owned = lmp_->atom->nlocal;
  zones_.assign(owned, WallMap::Zone::kBulk);
  for (const Wall* wall : walls_) wall->region->map().lower_zones(flight.position, zones_);
  const WallMap::Zone* zones = zones_.data();
  const double* velocity = flight.velocity;
  select_indices(owned, doubtful_, [=](int i) {
    const Quad w = quad_at(velocity, i);
    return !(dot(w, w) < slow * slow) || zones[i] < WallMap::Zone::kFluid;
  });
  for (const int i : doubtful_) {
    if ((lmp_->atom->mask[i] & groups) == 0 || !is_moved(i)) continue;
    atom_ = i;
    if (keep_inside(flight, i, *this, settings)) continue;
    const Quad x = quad_at(flight.position, i);
    lmp_->error->one(FLERR,
                     "Fix {} 'shf/wall': at step {}, atom {} at ({:.6g}, {:.6g}, {:.6g}) is deep "
                     "in the solid. Either moving walls have closed on it, another command has put "
                     "it there, or the timestep is far too long",
                     walls_[surface_above(x, 1).wall]->id, lmp_->update->ntimestep,
                     lmp_->atom->tag[i], x.x, x.y, x.z);
  }
}

void WallSet::collide(const Flight& flight) {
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

bool WallSet::contains(const Quad& position, double phase) const {
  const int mask = lmp_->atom->mask[atom_];
  return std::all_of(walls_.begin(), walls_.end(), [&](const Wall* wall) {
    return (mask & wall->group_bit) == 0 || wall->region->contains(position, phase);
  });
}

Enclosure::Surface WallSet::surface_above(const Quad& position, double phase) const {
  const int mask = lmp_->atom->mask[atom_];
  for (std::size_t k = 0; k < walls_.size(); ++k) {
    const Wall& wall = *walls_[k];
    if ((mask & wall.group_bit) == 0 || wall.region->contains(position, phase)) continue;
    const Face face =
        wall.region->nearest_face(position, phase, wall.region->range()).value_or(Face());
    return {-1 * face.normal, wall.velocity_of(face), face.distance, wall.slips, k};
  }
  return {};
}

void WallSet::note_collision(const Surface& surface, const Quad& change) {
  walls_[surface.wall]->impulse += -mass_of(*lmp_->atom, atom_) * change;
}

}  // namespace shf
