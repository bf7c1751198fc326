// Fix deform and LAMMPS's barostats change the box, and may move the atoms with it, in one jump
// between two steps. Stiff bonds would feel that jump as a blow in the first substep. So each
// substep sees only its share of it.
#pragma once

#include <vector>

#include "pointers.h"

#include "lammps/fix/bonded_forces.h"
#include "lammps/fix/history.h"
#include "lammps/internals/scoped_box.h"

namespace shf {

class BoxMotion : protected LAMMPS_NS::Pointers {
 public:
  BoxMotion(LAMMPS_NS::LAMMPS* lmp, History& history) : Pointers(lmp), history_(history) {}

  // At the end of a kick.
  void note_state();
  // Before the next drift. The atoms of `drifted_groups` have had theirs, from other fixes.
  void measure_jump(int drifted_groups);

  // Collective. The bonded forces at the atoms' present positions, with this fraction of the jump
  // still to come.
  double* evaluate(BondedForces::Scope& bonded, double fraction);

 private:
  History& history_;
  BoxShape box_jump_{};
  std::vector<double> atom_jumps_;  // empty if no atom has moved with the box
  std::vector<double> positions_;
};

}  // namespace shf
