// Works out the forces of LAMMPS's commonest bond and angle styles in our kernel.
//
// The script's own style stays. So it is still LAMMPS's code that reads the coefficients, writes
// restart and data files, and answers fix adapt. It also gets whatever the kernel leaves: the end
// of the list, a FENE bond that needs a warning, and any step with energies or stresses per atom.
#pragma once

#include <optional>

#include "pointers.h"

#include "kernel/bonded/bonded_kernel.h"

namespace shf {

class VectorisedBonded : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Whether the kernel has the law of the present style.
  [[nodiscard]] std::optional<BondedLaw> bond_law() const;
  [[nodiscard]] std::optional<BondedLaw> angle_law() const;

  // These do just what Bond::compute and Angle::compute do, for any style.
  void compute_bonds(int eflag, int vflag);
  void compute_angles(int eflag, int vflag);

 private:
  template <class Style>
  bool read_parameters(Style& style, BondedLaw law, int types);
  template <class Style>
  bool read_fene_repulsion(Style& style, int types);
  template <class Style>
  void compute(Style& style, bool has_law, int**& list, int& count, int eflag, int vflag);

  BondedJob job_;
};

}  // namespace shf
