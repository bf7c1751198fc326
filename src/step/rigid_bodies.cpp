#include "step/rigid_bodies.h"

#include <utility>

namespace shf {

namespace {

// The inverse of the inertia tensor, from the rows of the second moment of the mass.
std::array<Quad, 3> inverse_inertia(const Quad* moment) {
  // A rod has no inertia about its axis, and no torque either. The margin keeps that from being
  // 0/0.
  const double trace = (1 + 1e-6) * (moment[0].x + moment[1].y + moment[2].z);
  if (trace == 0) return {};
  const std::array<Quad, 3> rows = {Quad{1, 0, 0} - 1 / trace * moment[0],
                                    Quad{0, 1, 0} - 1 / trace * moment[1],
                                    Quad{0, 0, 1} - 1 / trace * moment[2]};
  const double scale = 1 / (trace * dot(rows[0], cross(rows[1], rows[2])));
  return {scale * cross(rows[1], rows[2]), scale * cross(rows[2], rows[0]),
          scale * cross(rows[0], rows[1])};
}

}  // namespace

void RigidBodies::assign(std::vector<Member> members, std::size_t bodies, Share share) {
  members_ = std::move(members);
  share_ = std::move(share);
  Field first(bodies);  // moments; the spares are masses
  for (const auto& [body, mass, position] : members_) {
    first[body] += mass * Quad{position.x, position.y, position.z, 1};
  }
  share_(first, 1);

  Field second(3 * bodies);
  for (auto& [body, mass, arm] : members_) {
    const Quad& sum = first[body];
    // Exactly zero for a body of one atom.
    arm = mass == sum.spare ? Quad() : arm - 1 / sum.spare * Quad{sum.x, sum.y, sum.z};
    second[3 * body] += mass * arm.x * arm;
    second[3 * body + 1] += mass * arm.y * arm;
    second[3 * body + 2] += mass * arm.z * arm;
  }
  share_(second, 3);

  bodies_.resize(bodies);
  for (std::size_t n = 0; n < bodies; ++n) {
    bodies_[n] = {1 / first[n].spare, inverse_inertia(&second[3 * n])};
  }
}

void RigidBodies::accelerate(Field& forces) const {
  Field sums(2 * bodies_.size());  // the force and the torque
  for (std::size_t k = 0; k < members_.size(); ++k) {
    sums[2 * members_[k].body] += forces[k];
    sums[2 * members_[k].body + 1] += cross(members_[k].position, forces[k]);
  }
  share_(sums, 2);
  for (std::size_t k = 0; k < members_.size(); ++k) {
    const std::size_t n = members_[k].body;
    const auto& [inverse_mass, rows] = bodies_[n];
    const Quad& torque = sums[2 * n + 1];
    const Quad angular{dot(rows[0], torque), dot(rows[1], torque), dot(rows[2], torque)};
    forces[k] = inverse_mass * sums[2 * n] + cross(angular, members_[k].position);
  }
}

Field RigidBodies::centre_velocities(const Field& velocities) const {
  Field sums(bodies_.size());
  for (std::size_t k = 0; k < members_.size(); ++k) {
    const auto& [body, mass, arm] = members_[k];
    sums[body] += mass * bodies_[body].inverse_mass * velocities[k];
  }
  share_(sums, 1);
  return sums;
}

}  // namespace shf
