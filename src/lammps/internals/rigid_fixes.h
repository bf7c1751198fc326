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

// What a rigid fix tells of its bodies. It holds until atoms are reordered.
class BodiesOfFix {
 public:
  explicit BodiesOfFix(LAMMPS_NS::Fix& fix) {
    int dimension = 0;
    numbers_ = static_cast<const int*>(fix.extract("body", dimension));
    masses_ = static_cast<const double*>(fix.extract("masstotal", dimension));
  }

  // Of the body of owned atom i; negative if it has none.
  [[nodiscard]] int number(int i) const {
    return numbers_ != nullptr && masses_ != nullptr ? numbers_[i] : -1;
  }
  [[nodiscard]] double mass(int number) const { return masses_[number]; }

 private:
  const int* numbers_;
  const double* masses_;
};

// Collective, after Fix::deform. Fix rigid/small sums torques about its copies of the centres that
// other ranks own. Its pre_neighbor renews those, and does no harm if no atom has changed ranks.
inline void share_centres(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Fix& fix) {
  if (lmp->comm->nprocs > 1) fix.pre_neighbor();
}

// A rigid fix sums the forces for a run's first kick in its set-up, and so misses those of the
// fixes that come after it. A second set-up mends that, and changes nothing else.
std::vector<LAMMPS_NS::Fix*> rigid_fixes_before_forces(LAMMPS_NS::LAMMPS* lmp);

class RigidFixes : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Of a body with atoms on this rank.
  struct Centre {
    int atom;  // one of those
    double mass;
    double share;   // of that, which this rank has; exactly 1 if it has all
    Quad velocity;  // exactly 0 along an axis on which the body is held
  };

  // Collective. Returns false, and finds no atoms, if the bodies cannot be told apart across ranks.
  bool assign(const std::vector<LAMMPS_NS::Fix*>& fixes);
  // The owned atoms of the bodies, in the order of the next two.
  [[nodiscard]] const std::vector<std::size_t>& atoms() const { return atoms_; }
  [[nodiscard]] const Quad& arm(std::size_t k) const { return bodies_.arm(k); }
  void accelerate(Field& forces) const { bodies_.accelerate(forces); }  // collective
  [[nodiscard]] std::vector<Centre> centres() const;                    // collective

 private:
  struct Body {
    LAMMPS_NS::bigint key;  // the same on all ranks
    int atom;
    double mass;  // in all
    double mass_here;
  };

  void find_shared();
  void share(Field& sums, std::size_t each) const;

  std::vector<std::size_t> atoms_;
  std::vector<Body> own_;  // those with atoms here
  RigidBodies bodies_;
  // Of the bodies that lie on several ranks: how many there are, and for those with atoms here,
  // their places among our bodies and among the shared ones.
  std::size_t shared_count_ = 0;
  std::vector<std::pair<std::size_t, std::size_t>> shared_;
};

}  // namespace shf
