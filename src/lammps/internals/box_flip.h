// When fix deform flips a sheared box, it wraps the atoms that have left the box since the last
// reneighbouring. The releases of 2025 leave out the change of velocity that `remap v` gives then.
//
// This assumes that fix deform asks for a reneighbouring on the step of a flip, which `check` sees.
#pragma once

#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"

namespace shf {

class BoxFlip : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Wraps them first, in the usual way. Call it when all atoms have moved, before reneighbouring.
  void wrap_atoms_if_due() {
    may_not_flip_ = domain->deform_vremap != 0 && domain->triclinic != 0;
    tilts_ = tilts();
    for (int k = 0; may_not_flip_ && k < modify->nfix; ++k) {
      const LAMMPS_NS::Fix& fix = *modify->fix[k];
      if (fix.force_reneighbor == 0 || fix.next_reneighbor != update->ntimestep ||
          !is_among(fix.style, "deform*")) {
        continue;
      }
      domain->x2lamda(atom->nlocal);
      domain->pbc();
      domain->lamda2x(atom->nlocal);
      may_not_flip_ = false;
    }
  }

  // After any reneighbouring. The first of a run may bring a flip that the last run had announced.
  void check() {
    const bool is_first = update->ntimestep <= update->firststep + 1 || !has_reneighbored_;
    has_reneighbored_ = !is_first || neighbor->ago == 0;
    const Quad change = tilts() - tilts_;
    assume(lmp, is_first || !may_not_flip_ || dot(change, change) < 0.5,
           "fix deform announces each flip");
  }

 private:
  [[nodiscard]] Quad tilts() const {
    return {domain->xy / domain->xprd, domain->xz / domain->xprd, domain->yz / domain->yprd};
  }

  Quad tilts_;
  bool may_not_flip_ = false;
  bool has_reneighbored_ = false;
};

}  // namespace shf
