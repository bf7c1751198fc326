// Shows LAMMPS's PPPM or Ewald sum only the charged atoms.
//
// pppm/cg has the same aim, but it ignores small charges, which in SI units are all, and charges
// that appear between two reneighborings. So the user's own solver stays, with all its settings.
// Between the pair forces and the solver's turn, a stand-in takes its place in Force::kspace. When
// that is called, it puts the solver back, and calls it with Atom's arrays cut down.
//
// This assumes that the solver reads only `nlocal`, `x` and `q` of the atoms, adds only to `f`, and
// keeps nothing of an atom from one call to the next. That is so for the styles that
// `may_hide_neutral_atoms` names, and unittest/lammps/charged_kspace_test.cpp holds them to stock.
// Types, groups and IDs are null during the call, so a solver that began to read them would fail.
#pragma once

#include <vector>

#include "kspace.h"

#include "lammps/internals/stand_in.h"

namespace shf {

class ChargedKSpace : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  [[nodiscard]] bool is_possible() const;
  // Call it only if the solver's `compute` or our `withdraw` comes next.
  void stand_in();
  void withdraw();

 private:
  class StandIn;

  void compute(int eflag, int vflag);

  Substitution<LAMMPS_NS::KSpace> substitution_;

  // Of the charged atoms.
  std::vector<int> atoms_;
  std::vector<double> charges_;
  std::vector<double> positions_;
  std::vector<double> forces_;
  std::vector<double*> position_rows_;
  std::vector<double*> force_rows_;
};

}  // namespace shf
