#include "lammps/internals/verlet_calls.h"

#include <algorithm>

#include "angle.h"
#include "bond.h"
#include "dihedral.h"
#include "improper.h"
#include "kspace.h"

#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"

namespace shf {

// The pre_exchange hooks are left out, since they insert atoms, try Monte Carlo moves and the like.
void reneighbor(LAMMPS_NS::LAMMPS* lmp) {
  LAMMPS_NS::Domain& box = *lmp->domain;
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  for (auto* fix : lmp->modify->get_fix_by_style("^SRP")) fix->pre_exchange();  // places markers
  if (box.triclinic != 0) box.x2lamda(atom.nlocal);
  box.pbc();
  if (box.box_change != 0) {
    box.reset_box();
    lmp->comm->setup();
    if (lmp->neighbor->style != LAMMPS_NS::Neighbor::NSQ) lmp->neighbor->setup_bins();
  }
  lmp->comm->exchange();
  lmp->comm->borders();
  if (box.triclinic != 0) box.lamda2x(atom.nlocal + atom.nghost);
  lmp->modify->pre_neighbor();
  lmp->neighbor->build(1);
  lmp->modify->post_neighbor();
}

void call_styles(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& caller, int eflag, int vflag) {
  constexpr int kKnownHooks = (Hook::MIN_ENERGY << 1) - 1;
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  const LAMMPS_NS::Force& force = *lmp->force;
  const std::size_t numbers = 3 * static_cast<std::size_t>(atom.nlocal + atom.nghost);
  std::fill_n(flat(atom.f), numbers, 0.0);
  if (atom.torque_flag != 0) std::fill_n(flat(atom.torque), numbers, 0.0);
  for (LAMMPS_NS::Fix* fix : all_fixes(*lmp->modify)) {
    assume(lmp, !has_hook(lmp, *fix, ~kKnownHooks), "a step has no hooks beyond those of 2025");
    if (fix != &caller && has_hook(lmp, *fix, Hook::PRE_FORCE)) fix->pre_force(vflag);
  }

  const auto add = [&](auto* style) {
    if (style != nullptr) style->compute(eflag, vflag);
  };
  add(force.pair);
  if (atom.molecular != LAMMPS_NS::Atom::ATOMIC) {
    add(force.bond);
    add(force.angle);
    add(force.dihedral);
    add(force.improper);
  }
  if (force.kspace != nullptr && force.kspace->compute_flag != 0) add(force.kspace);

  for (LAMMPS_NS::Fix* fix : all_fixes(*lmp->modify)) {
    if (fix != &caller && has_hook(lmp, *fix, Hook::PRE_REVERSE)) fix->pre_reverse(eflag, vflag);
  }
  if (force.newton != 0) lmp->comm->reverse_comm();
}

}  // namespace shf
