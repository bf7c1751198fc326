// With `newton on`, LAMMPS sends the forces on ghosts back to their owners, even if all are zero.
//
// This assumes that Verlet asks Force::newton on each step, between the pre_reverse and the
// post_force calls, and that this is no more than newton_pair or newton_bond. If it did not ask,
// the zeros would merely be sent.
#pragma once

#include "force.h"

namespace shf {

inline void skip_reverse_communication(LAMMPS_NS::Force& force) {
  force.newton = 0;
}

inline void end_skipping_reverse_communication(LAMMPS_NS::Force& force) {
  force.newton = force.newton_pair != 0 || force.newton_bond != 0 ? 1 : 0;
}

}  // namespace shf
