// Where the centres of rigid bodies are, and how their atoms accelerate under forces.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "core/quad.h"

namespace shf {

class RigidBodies {
 public:
  struct Member {
    std::size_t body;
    double mass;
    Quad position;  // unwrapped
  };

  // Completes the sums of bodies that several ranks share. `sums` has `each` entries for each body.
  using Share = std::function<void(Field& sums, std::size_t each)>;

  // The members are those on this rank, and count as points.
  void assign(std::vector<Member> members, std::size_t bodies, Share share);

  // From the forces on the members to their accelerations.
  void accelerate(Field& forces) const;

  // From the centre of its body to a member.
  [[nodiscard]] const Quad& arm(std::size_t member) const { return members_[member].position; }
  // From the velocities of the members to those of the centres.
  [[nodiscard]] Field centre_velocities(const Field& velocities) const;

 private:
  struct Body {
    double inverse_mass;
    std::array<Quad, 3> inverse_inertia;
  };

  std::vector<Member> members_;  // with positions relative to the centre of mass
  std::vector<Body> bodies_;
  Share share_;
};

}  // namespace shf
