// Brings all that LAMMPS reports up to date with positions that moved after its force evaluation.
#pragma once

#include "pointers.h"

namespace shf {

class FinalState : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Whether anything may look at the end of the current step.
  [[nodiscard]] bool is_wanted() const;

  // Renews ghosts, neighbour lists, forces, energies and virials. Leaves the trajectory alone.
  void evaluate(int eflag, int vflag);

 private:
  void refuse_chunks_in_use() const;
  void reneighbor();
  void compute_forces(int eflag, int vflag);
};

}  // namespace shf
