// The files of this folder rely on how LAMMPS works inside, which a new version may change. Each
// says what it assumes, and how that is checked with the user's LAMMPS. So do the shortcuts.
#pragma once

#include "lammps/host/queries.h"

namespace shf {

inline void assume(LAMMPS_NS::LAMMPS* lmp, bool holds, const char* assumption) {
  if (holds) return;
  lmp->error->one(FLERR,
                  "lammps-shf assumes that {}, which is not so in this LAMMPS: use a version that "
                  "its README names, and report this",
                  assumption);
}

}  // namespace shf
