// The files of this folder rely on how LAMMPS works inside, which a new version may change. Each
// says what it assumes, and names the check or the test that fails when that is no longer so.
#pragma once

#include "error.h"
#include "lammps.h"

namespace shf {

inline void assume(LAMMPS_NS::LAMMPS* lmp, bool holds, const char* assumption) {
  if (holds) return;
  lmp->error->one(FLERR,
                  "lammps-shf assumes that {}, which is not so in this LAMMPS: use a version that "
                  "its README names, and report this",
                  assumption);
}

}  // namespace shf
