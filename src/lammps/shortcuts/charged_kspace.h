// Shows LAMMPS's PPPM or Ewald sum only the charged atoms.
//
// pppm/cg has the same aim, but it ignores small charges, which in SI units are all, and charges
// that appear between two reneighborings. So the user's own solver stays, with all its settings.
// A stand-in calls it with Atom's arrays cut down.
//
// This assumes that the solver reads only `nlocal`, `x` and `q` of the atoms, adds only to `f`, and
// keeps nothing of an atom from one call to the next. The first call with each solver checks that
// against a call with all atoms.
#pragma once

#include <string>
#include <vector>

#include "lammps/internals/kspace_stand_in.h"

namespace shf {

class ChargedKSpace : protected LAMMPS_NS::Pointers {
 public:
  explicit ChargedKSpace(LAMMPS_NS::LAMMPS* lmp)
      : Pointers(lmp), stand_in_(lmp, [this](int eflag, int vflag) { compute(eflag, vflag); }) {}

  void init(bool is_wanted);
  // See KSpaceStandIn::take_place.
  void stand_in() {
    if (is_wanted_) stand_in_.take_place();
  }

 private:
  void compute(int eflag, int vflag);
  void compute_and_compare(int eflag, int vflag);

  bool is_wanted_ = false;
  std::string checked_style_;
  KSpaceStandIn stand_in_;

  // Of the charged atoms.
  std::vector<int> atoms_;
  std::vector<double> charges_;
  std::vector<double> positions_;
  std::vector<double> forces_;
  std::vector<double*> position_rows_;
  std::vector<double*> force_rows_;
};

}  // namespace shf
