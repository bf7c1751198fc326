// Has LAMMPS's own step call VectorisedBonded in the place of the bond and angle styles.
//
// This assumes that only `compute` is called on those styles between the pair forces and the
// pre_reverse calls. Any other call puts the style back and is passed on.
// unittest/lammps/bonded_test.cpp holds the results to stock.
#pragma once

#include "angle.h"
#include "bond.h"

#include "lammps/bond/vectorised_bonded.h"
#include "lammps/internals/stand_in.h"

namespace shf {

class BondedStandIns : protected LAMMPS_NS::Pointers {
 public:
  explicit BondedStandIns(LAMMPS_NS::LAMMPS* lmp) : Pointers(lmp), vectorised_(lmp) {}

  [[nodiscard]] bool is_possible() const;
  // Call it only if the styles' `compute` or our `withdraw` comes next.
  void stand_in();
  void withdraw();

 private:
  template <class Style>
  class StandIn;
  class ForBonds;
  class ForAngles;

  VectorisedBonded vectorised_;
  Substitution<LAMMPS_NS::Bond> bonds_;
  Substitution<LAMMPS_NS::Angle> angles_;
};

}  // namespace shf
