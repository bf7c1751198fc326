// Shows LAMMPS's PPPM or Ewald sum only the charged atoms.
//
// pppm/cg has the same aim, but it ignores small charges, which in SI units are all, and charges
// that appear between two reneighborings. So the user's own solver stays, with all its settings.
// Between the pair forces and the solver's turn, a stand-in takes its place in Force::kspace. When
// that is called, it puts the solver back, and calls it with Atom's arrays cut down.
//
// This assumes that the solver reads only `nlocal`, `x` and `q` of the atoms, adds only to `f`, and
// keeps nothing of an atom from one call to the next. The first call with each solver checks that
// against a call with all atoms.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kspace.h"

namespace shf {

class ChargedKSpace : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  void init(bool is_wanted);
  // Call it only if the solver's `compute` or our `withdraw` comes next.
  void stand_in();
  void withdraw();

 private:
  class StandIn;

  void exchange();
  void compute(int eflag, int vflag);
  void compute_and_compare(int eflag, int vflag);

  bool is_wanted_ = false;
  std::string checked_style_;
  // While the stand-in is in place, Force owns that and we own the solver. So each has one owner
  // even if an error ends the step.
  std::unique_ptr<LAMMPS_NS::KSpace> set_aside_;
  const LAMMPS_NS::KSpace* stand_in_ = nullptr;

  // Of the charged atoms.
  std::vector<int> atoms_;
  std::vector<double> charges_;
  std::vector<double> positions_;
  std::vector<double> forces_;
  std::vector<double*> position_rows_;
  std::vector<double*> force_rows_;
};

}  // namespace shf
