#include "lammps/fix/walls.h"

#include <algorithm>
#include <array>
#include <utility>

#include "lammps/host/styles.h"
#include "step/flat_wall.h"

namespace shf {

void Walls::survey(const OtherFixes& others) {
  reflectors_ = others.with_role(Role::kReflector);
  solids_.clear();
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (auto* solid = dynamic_cast<SolidWall*>(fix)) solids_.push_back(solid);
  }
}

void Walls::collide_with_solids(const Flight& flight) const {
  for (SolidWall* solid : solids_) solid->collide(flight);
}

bool Walls::solids_allow(int i, const Quad& position) const {
  return std::all_of(solids_.begin(), solids_.end(),
                     [&](const SolidWall* solid) { return solid->allows(i, position); });
}

// A reflector does not say where it stands. We let it act, and read that from what it did.
void Walls::collide_with_reflectors(const Flight& flight) {
  const std::size_t owned = flight.atoms->owned;
  for (LAMMPS_NS::Fix* reflector : reflectors_) {
    positions_.assign(flight.position, flight.position + 3 * owned);
    velocities_.assign(flight.velocity, flight.velocity + 3 * owned);
    reflector->post_integrate();
    const bool is_random = scatters_at_random(reflector->style);
    for (std::size_t i = 0; i < owned; ++i) {
      if (std::equal(&positions_[3 * i], &positions_[3 * i] + 3, flight.position + 3 * i)) continue;
      if (!flight.moves(i)) {  // its turn comes when LAMMPS calls the reflector
        set_at(flight.position, i, quad_at(positions_.data(), i));
        set_at(flight.velocity, i, quad_at(velocities_.data(), i));
      } else {
        is_random ? redo_scattering(flight, i) : redo_reflection(flight, i);
      }
    }
  }
}

// The wall is halfway between an atom and its mirror image, and so is its velocity.
void Walls::redo_reflection(const Flight& flight, std::size_t i) {
  constexpr std::array<Quad, 3> kAxes = {Quad{1, 0, 0}, Quad{0, 1, 0}, Quad{0, 0, 1}};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::size_t k = 3 * i + axis;
    if (flight.position[k] == positions_[k]) continue;
    const double position = std::exchange(flight.position[k], positions_[k]);
    const double velocity = std::exchange(flight.velocity[k], velocities_[k]);
    const double side = position > positions_[k] ? 1 : -1;
    if (!reflect_from_plane(flight, i, side * kAxes[axis], side * (position + positions_[k]) / 2,
                            (velocity + velocities_[k]) / 2 * kAxes[axis])) {
      flight.position[k] = position;
      flight.velocity[k] = velocity;
    }
  }
}

// The wall has drawn the velocity that the atom has as it leaves, and w differs from that by the
// force. The atom's position is left as it is, since that is sure to be inside.
void Walls::redo_scattering(const Flight& flight, std::size_t i) {
  const Quad jump = quad_at(flight.velocity, i) - quad_at(velocities_.data(), i);
  if (dot(jump, jump) == 0) return;
  const double time_left =
      dot(quad_at(flight.position, i) - quad_at(positions_.data(), i), jump) / dot(jump, jump);
  const double t = std::clamp(flight.duration - time_left, 0.0, flight.duration);
  add_at(flight.velocity, i, quad_at(flight.velocity, i) - flight.velocity_at(i, t));
}

}  // namespace shf
