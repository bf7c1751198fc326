// The fixes' share of an evaluation. We make their post_force calls in LAMMPS's place, to see what
// each does to the forces. All calls are collective.
#pragma once

#include <vector>

#include "lammps/forces/fix_turns.h"
#include "lammps/forces/force_work.h"
#include "lammps/host/other_fixes.h"
#include "lammps/internals/force_totals.h"
#include "lammps/internals/hook_list.h"
#include "lammps/internals/protected_members.h"

namespace shf {

class FixForces : protected LAMMPS_NS::Pointers {
 public:
  FixForces(PerAtomFix& owner, const OtherFixes& others, FixTurns& turns)
      : Pointers(owner.host()),
        hooks(lmp, ModifyMembers::kPostForceCount, ModifyMembers::kPostForceList),
        constraints(lmp),
        totals(lmp, constraints),
        owner_(owner),
        others_(others),
        turns_(turns) {}

  // Langevin thermostats see the atoms' velocities plus `random_offset`, if that is not empty.
  void call(const ForceWork& work, const Field& random_offset = {});
  void call_delayed(const ForceWork& work);
  // For a second evaluation in a step: the fixes that come to no harm by it.
  void call_again(int vflag);
  // Finds the constraints after a set-up, in which LAMMPS has called the fixes itself.
  void watch_again();

  HookList hooks;  // taken over for one evaluation at a time, since Monte Carlo fixes call them too
  ForceConstraints constraints;
  ForceTotals totals;

  // The parts, before any constraint. Each is empty unless it was wanted.
  Field random;                     // of Langevin thermostats
  std::vector<double> with_energy;  // of the fixes that count in the potential energy, if any

 private:
  [[nodiscard]] bool is_delayed(const FixWork& work, const LAMMPS_NS::Fix& fix) const;
  void call_and_watch(LAMMPS_NS::Fix& fix, const ForceWork& work);

  const LAMMPS_NS::Fix& owner_;
  const OtherFixes& others_;
  FixTurns& turns_;
  Field before_;
};

}  // namespace shf
