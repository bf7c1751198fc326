// Which atoms LAMMPS's rigid fixes hold together.
//
// It assumes that such a fix extracts "body", the place of each owned atom's body in "masstotal".
// That place is the same on all ranks under fix rigid, but not under rigid/small, whose bodies we
// therefore know by their molecule IDs. `assign` checks both by the total mass of each body.
#pragma once

#include <cstddef>
#include <vector>

#include "lammps/host/queries.h"
#include "step/rigid_bodies.h"

namespace shf {

class RigidFixes : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Collective. Appends the bodies' atoms to `atoms`, in the order in which `accelerate` wants
  // their forces. Returns false, and appends none, if the bodies cannot be told apart across ranks.
  bool assign(const std::vector<LAMMPS_NS::Fix*>& fixes, std::vector<std::size_t>& atoms);
  void accelerate(Field& forces) const { bodies_.accelerate(forces); }

 private:
  struct Body {
    LAMMPS_NS::bigint key;  // the same on all ranks
    double mass;            // in all
    double mass_here;
  };

  void find_shared(const std::vector<Body>& bodies);
  void share(Field& sums, std::size_t each) const;

  RigidBodies bodies_;
  // Of the bodies that lie on several ranks: how many there are, and for those with atoms here,
  // their places among our bodies and among the shared ones.
  std::size_t shared_count_ = 0;
  std::vector<std::pair<std::size_t, std::size_t>> shared_;
};

}  // namespace shf
