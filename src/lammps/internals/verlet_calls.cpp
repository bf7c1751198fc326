#include "lammps/internals/verlet_calls.h"

#include <algorithm>

#include "angle.h"
#include "bond.h"
#include "dihedral.h"
#include "improper.h"
#include "kspace.h"
#include "timer.h"

#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"
#include "lammps/internals/quick_wrap.h"

namespace shf {

using LAMMPS_NS::Timer;

namespace {

template <class Call>
void call_hooks(LAMMPS_NS::LAMMPS* lmp, const TurnGiver& give_turn, int hook, Call call) {
  constexpr int kKnownHooks = (Hook::MIN_ENERGY << 1) - 1;
  const LAMMPS_NS::Modify& modify = *lmp->modify;
  for (int k = 0; k < modify.nfix; ++k) {
    assume(lmp, (modify.fmask[k] & ~kKnownHooks) == 0, "a step has no hooks beyond those of 2025");
    LAMMPS_NS::Fix& fix = *modify.fix[k];
    if ((modify.fmask[k] & hook) != 0) give_turn(fix, [&] { call(fix); });
  }
  lmp->timer->stamp(Timer::MODIFY);
}

}  // namespace

void reneighbor(LAMMPS_NS::LAMMPS* lmp, const TurnGiver& give_turn) {
  LAMMPS_NS::Domain& box = *lmp->domain;
  LAMMPS_NS::Atom& atom = *lmp->atom;
  call_hooks(lmp, give_turn, Hook::PRE_EXCHANGE, [](LAMMPS_NS::Fix& fix) { fix.pre_exchange(); });
  if (box.triclinic != 0) box.x2lamda(atom.nlocal);
  wrap_atoms_into_box(box, atom);
  if (box.box_change != 0) {
    box.reset_box();
    lmp->comm->setup();
    if (lmp->neighbor->style != LAMMPS_NS::Neighbor::NSQ) lmp->neighbor->setup_bins();
  }
  lmp->comm->exchange();
  if (atom.sortfreq > 0 && lmp->update->ntimestep >= atom.nextsort) atom.sort();
  lmp->comm->borders();
  if (box.triclinic != 0) box.lamda2x(atom.nlocal + atom.nghost);
  lmp->timer->stamp(Timer::COMM);
  lmp->modify->pre_neighbor();
  lmp->neighbor->build(1);
  lmp->modify->post_neighbor();
  lmp->timer->stamp(Timer::NEIGH);
}

void clear_forces(LAMMPS_NS::LAMMPS* lmp) {
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  const std::size_t numbers = 3 * static_cast<std::size_t>(atom.nlocal + atom.nghost);
  std::fill_n(flat(atom.f), numbers, 0.0);
  if (atom.torque_flag != 0) std::fill_n(flat(atom.torque), numbers, 0.0);
}

void call_styles(LAMMPS_NS::LAMMPS* lmp, const TurnGiver& give_turn, int eflag, int vflag) {
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  const LAMMPS_NS::Force& force = *lmp->force;
  clear_forces(lmp);
  call_hooks(lmp, give_turn, Hook::PRE_FORCE, [&](LAMMPS_NS::Fix& fix) { fix.pre_force(vflag); });

  const auto add = [&](auto* style, Timer::ttype account) {
    if (style == nullptr) return;
    style->compute(eflag, vflag);
    lmp->timer->stamp(account);
  };
  add(force.pair, Timer::PAIR);
  if (atom.molecular != LAMMPS_NS::Atom::ATOMIC) {
    add(force.bond, Timer::BOND);
    add(force.angle, Timer::BOND);
    add(force.dihedral, Timer::BOND);
    add(force.improper, Timer::BOND);
  }
  if (force.kspace != nullptr && force.kspace->compute_flag != 0) add(force.kspace, Timer::KSPACE);

  call_hooks(lmp, give_turn, Hook::PRE_REVERSE,
             [&](LAMMPS_NS::Fix& fix) { fix.pre_reverse(eflag, vflag); });
  if (force.newton != 0) lmp->comm->reverse_comm();
  lmp->timer->stamp(Timer::COMM);
}

}  // namespace shf
