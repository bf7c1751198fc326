#include "lammps/integrate/walls.h"

#include <algorithm>

#include "step/flat_wall.h"

namespace shf {

void Walls::survey(const OtherFixes& others) {
  reflectors_ = others.with_role(Role::kReflector);
  solids_ = fixes_of_type<SolidWall>(*modify);
}

void Walls::collide_with_solids(const Flight& flight) const {
  for (SolidWall* solid : solids_) solid->collide(flight);
}

bool Walls::have_drag() const {
  return std::any_of(solids_.begin(), solids_.end(),
                     [](const SolidWall* solid) { return solid->may_have_drag(); });
}

bool Walls::solids_allow(int i, const Quad& position) const {
  return std::all_of(solids_.begin(), solids_.end(),
                     [&](const SolidWall* solid) { return solid->allows(i, position); });
}

std::vector<SolidWall::ForceOnAtom> Walls::rough_forces() const {
  std::vector<SolidWall::ForceOnAtom> all;
  for (const SolidWall* solid : solids_)
    all.insert(all.end(), solid->rough_forces().begin(), solid->rough_forces().end());
  return all;
}

// A reflector does not say where it stands. We let it act, and read that from what it did.
void Walls::collide_with_reflectors(const Flight& flight) {
  const std::size_t owned = flight.atoms->owned;
  for (LAMMPS_NS::Fix* reflector : reflectors_) {
    positions_.assign(flight.position, flight.position + 3 * owned);
    velocities_.assign(flight.velocity, flight.velocity + 3 * owned);
    reflector->post_integrate();
    const bool is_random = is_among(reflector->style, styles::kScatterers);
    for (std::size_t i = 0; i < owned; ++i) {
      if (std::equal(&positions_[3 * i], &positions_[3 * i] + 3, flight.position + 3 * i)) continue;
      if (!flight.moves(i)) {  // its turn comes when LAMMPS calls the reflector
        set_at(flight.position, i, quad_at(positions_.data(), i));
        set_at(flight.velocity, i, quad_at(velocities_.data(), i));
      } else {
        (is_random ? redo_scattering : redo_reflection)(flight, i, positions_.data(),
                                                        velocities_.data());
      }
    }
  }
}

}  // namespace shf
