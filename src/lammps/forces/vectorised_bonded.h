// Works out the forces of LAMMPS's commonest bond and angle styles in our kernel.
//
// The script's own style stays. So it is still LAMMPS's code that reads the coefficients, writes
// restart and data files, and answers fix adapt. It also gets whatever the kernel leaves: the end
// of the list, a FENE bond that needs a warning, and any call for a stress or for energies per
// atom.
//
// This assumes that the styles have the laws of their manual, which the first use of each checks.
#pragma once

#include <set>

#include "pointers.h"

#include "kernel/bonded/bonded_kernel.h"

namespace shf {

class VectorisedBonded : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Adds the forces of as many terms as the kernel can do, and hides those in LAMMPS's lists.
  void take_terms(int eflag = 0);
  // Once the styles have done the rest: shows the terms again, and gives the styles their energy.
  void give_back();
  // After an error, when LAMMPS is to make new lists.
  void forget() { bonds_ = angles_ = {}; }

 private:
  template <class Style>
  bool read_parameters(Style& style, BondedLaw law, int types);
  template <class Style>
  bool read_fene_repulsion(Style& style, int types);
  template <class Style>
  BondedSums take(Style& style, int**& list, int& count);
  template <class Style>
  void check(Style& style, int& count, std::size_t terms);

  BondedJob job_;
  BondedSums bonds_;
  BondedSums angles_;
  std::set<BondedLaw> checked_;
};

}  // namespace shf
