// Brings all that LAMMPS reports up to date with positions that moved after its force evaluation.
//
// It assumes that reneighbouring and the forces take the calls that Verlet::run makes, in its
// order. The BaObserver tests fail otherwise.
#pragma once

#include <vector>

#include "compute.h"
#include "pointers.h"

#include "lammps/host/other_fixes.h"

namespace shf {

class FinalState : protected LAMMPS_NS::Pointers {
 public:
  FinalState(LAMMPS_NS::LAMMPS* lmp, const OtherFixes& others) : Pointers(lmp), others_(others) {}

  // Call it before the forces of a step that will be evaluated again.
  void prepare() { chunks_before_forces_ = chunks_in_use(); }
  // Renews ghosts, neighbour lists, forces, energies and virials. Leaves the trajectory alone.
  void evaluate(int eflag, int vflag);

 private:
  [[nodiscard]] std::vector<const LAMMPS_NS::Compute*> chunks_in_use() const;
  void refuse_chunks_of_forces() const;
  void reneighbor();
  void compute_forces(int eflag, int vflag);

  const OtherFixes& others_;
  std::vector<const LAMMPS_NS::Compute*> chunks_before_forces_;
};

}  // namespace shf
