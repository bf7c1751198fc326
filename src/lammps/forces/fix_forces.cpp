#include "lammps/forces/fix_forces.h"

#include "lammps/host/queries.h"

namespace shf {

using LAMMPS_NS::Fix;

bool FixForces::is_delayed(const FixWork& work, const Fix& fix) const {
  return work.delays_integrators &&
         (fix.time_integrate != 0 || others_.role_of(fix) == Role::kBondConstraint);
}

void FixForces::call(const ForceWork& work, const Field& random_offset) {
  constraints.clear();
  totals.begin_step(work.fixes.expects_correction, work.fixes.are_totals_read);
  random.assign(work.fixes.wants_random ? atom->nlocal : 0, Quad());
  with_energy.clear();
  for (Fix* fix : hooks.fixes) {
    if (fix == &owner_ || is_delayed(work.fixes, *fix)) continue;
    const bool is_random = work.fixes.wants_random && others_.role_of(*fix) == Role::kRandomForce;
    const bool has_energy =
        work.fixes.wants_with_energy && fix->energy_global_flag != 0 && fix->thermo_energy != 0;
    if (!is_random && !has_energy) {
      call_and_watch(*fix, work);
      continue;
    }
    const auto offset_velocities = [&](double sign) {
      for (std::size_t i = 0; is_random && i < random_offset.size(); ++i)
        add_at(flat(atom->v), i, sign * random_offset[i]);
    };
    before_.resize(atom->nlocal);
    for (int i = 0; i < atom->nlocal; ++i) before_[i] = quad_at(flat(atom->f), i);
    offset_velocities(1);
    call_and_watch(*fix, work);
    offset_velocities(-1);
    if (has_energy) with_energy.resize(3 * before_.size());
    for (int i = 0; i < atom->nlocal; ++i) {
      Quad added = quad_at(flat(atom->f), i) - before_[i];
      if (domain->dimension == 2) added.z = 0;  // as fix enforce2d will have it
      if (is_random) random[i] += added;
      if (has_energy) add_at(with_energy.data(), i, added);
    }
  }
}

void FixForces::call_and_watch(Fix& fix, const ForceWork& work) {
  const Role role = others_.role_of(fix);
  turns_.give(fix, [&] {
    totals.note_call(fix);
    if (work.fixes.watches_constraints && ForceConstraints::covers(role)) {
      constraints.call_and_watch(fix, role, work.vflag);
    } else {
      fix.post_force(work.vflag);
    }
  });
}

void FixForces::call_delayed(const ForceWork& work) {
  for (Fix* fix : hooks.fixes) {
    if (fix != &owner_ && is_delayed(work.fixes, *fix))
      turns_.give(*fix, [&] { fix->post_force(work.vflag); });
  }
}

void FixForces::call_again(int vflag) {
  for (Fix* fix : hooks.fixes) {
    const Role role = others_.role_of(*fix);
    if (role == Role::kForce ||
        (ForceConstraints::covers(role) && role != Role::kCancelsTotalForce))
      fix->post_force(vflag);
  }
}

void FixForces::watch_again() {
  constraints.clear();
  for (Fix* fix : all_fixes(*modify)) {
    const Role role = others_.role_of(*fix);
    if (ForceConstraints::covers(role)) constraints.watch_again(*fix, role);
  }
}

}  // namespace shf
