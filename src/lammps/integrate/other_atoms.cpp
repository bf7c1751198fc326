#include "lammps/integrate/other_atoms.h"

#include <algorithm>
#include <array>
#include <utility>

#include "lammps/host/movers.h"
#include "lammps/host/queries.h"
#include "lammps/internals/early_kick.h"
#include "step/coupling.h"

namespace shf {

IntegratedAtoms OtherAtoms::integrated() const {
  return atoms_in(lmp, others_.integrated_groups());
}

// Calls visit(i, mass), with the mass in the units that turn a force into an acceleration.
template <class Visit>
void OtherAtoms::for_each_integrated(Visit visit) const {
  const int groups = others_.integrated_groups();
  for (int i = 0; groups != 0 && i < atom->nlocal; ++i) {
    if ((atom->mask[i] & groups) != 0) visit(i, mass_of(*atom, i) / force->ftm2v);
  }
}

void OtherAtoms::begin_run() {
  centred_.clear();
  for (LAMMPS_NS::Fix* fix : others_.integrators()) {
    if (can_kick_twice(lmp, *fix)) centred_.push_back(fix);
  }
  rigid_fixes_ = Movers(*modify).rigid_fixes;
  has_unfollowed_bodies_ =
      options_.is_auto && !rigid_fixes_.empty() && !rigid_.assign(rigid_fixes_);
}

// Our atoms have had the whole kick of the last step, and other integrators give theirs the second
// half of it from the set-up's force. So that force must have the last step's drag and noise.
void OtherAtoms::finish_setup() {
  PerAtomArrays::Array& last_force = history_[History::kForceOnOthers];
  exist() ? last_force.allocate() : last_force.release();
  double* f = flat(atom->f);
  if (history_.is_exact()) {
    for_each_integrated([&](int i, double) { set_at(f, i, quad_at(last_force.data(), i)); });
    const int ghosts = force->newton != 0 && exist() ? atom->nghost : 0;
    for (int i = atom->nlocal; i < atom->nlocal + ghosts; ++i) {
      if ((atom->mask[i] & others_.integrated_groups()) != 0) set_at(f, i, {});
    }
  } else {
    const double scale = history_.step.h / division().h();  // to the same impulse
    const double* thermal = history_[History::kT].data();
    for_each_integrated([&](int i, double) { add_at(f, i, scale * quad_at(thermal, i)); });
  }
}

void OtherAtoms::advance(double time) {
  const int groups = others_.integrated_groups() | others_.prescribed_groups();
  for (int i = 0; groups != 0 && i < atom->nlocal; ++i) {
    if ((atom->mask[i] & groups) != 0) add_at(flat(atom->x), i, time * quad_at(flat(atom->v), i));
  }
}

void OtherAtoms::begin_substeps(StepSize step) {
  advance(step.delta() - step.h);
  if (exist()) earlier_bonded_.allocate();
  const double* b = history_[History::kB].data();
  for_each_integrated([&](int i, double mass) {
    set_at(earlier_bonded_.data(), i, first_terms(mass * quad_at(b, i), step.substeps));
  });
}

void OtherAtoms::after_substep(const double* bonded, StepSize step) {
  double* b = history_[History::kB].data();
  for_each_integrated([&](int i, double mass) {
    add_at(earlier_bonded_.data(), i, quad_at(bonded, i));
    set_at(b, i, 1 / mass * quad_at(bonded, i));
  });
  advance(step.delta());
}

void OtherAtoms::note_forces(double* bonded, StepSize step) {
  double* f = flat(atom->f);
  const ShadowState state = history_.shadow_state();
  unreported_ = {};
  for_each_integrated([&](int i, double mass) {
    if (state.b != nullptr && state.b_before != nullptr) {  // with substeps
      const Quad now = quad_at(bonded, i);
      const Quad mean = mean_bonded_force(quad_at(earlier_bonded_.data(), i), now, step.substeps);
      unreported_ += unreported_bonded_momentum(state, i, mass, now, mean, step);
      add_at(f, i, mean - now);
      set_at(bonded, i, mean);
    }
    set_at(history_[History::kForceOnOthers].data(), i, quad_at(f, i));
  });
}

void OtherAtoms::note_wall_forces(const std::vector<SolidWall::ForceOnAtom>& forces) {
  from_walls_.assign(forces.empty() ? 0 : atom->nlocal, Quad());
  for (const auto& [i, added] : forces) {
    from_walls_[i] += added;
    add_at(forces_.dpd.thermal.data(), i, added);
    note_added_force(i, added);
  }
}

void OtherAtoms::add_to(Mobility& mobility) {
  if (!exist()) return;
  int free_groups = 0;
  for (LAMMPS_NS::Fix* fix : others_.integrators()) {
    if (fix->rigid_flag == 0 && others_.role_of(*fix) != Role::kPrescribesMotion)
      free_groups |= fix->groupbit;
  }
  const bool has_bodies = !rigid_fixes_.empty() && rigid_.assign(rigid_fixes_);
  if (has_bodies) mobility.coupled = rigid_.atoms();
  if (!rigid_fixes_.empty() && !has_bodies && !options_.is_auto &&
      !std::exchange(has_warned_, true) && comm->me == 0) {
    error->warning(
        FLERR,
        "Fix shf takes the drag on rigid bodies explicitly, which heats small ones, since "
        "it cannot follow them across ranks: give each body a molecule ID of its own");
  }

  // The rest, such as those of fix move, do not answer in the solve, but take their share of force.
  const std::size_t members = mobility.coupled.size();
  std::vector<bool> is_member(atom->nlocal);
  for (const std::size_t i : mobility.coupled) is_member[i] = true;
  for_each_integrated([&](int i, double mass) {
    if ((atom->mask[i] & free_groups) != 0) {
      mobility.inverse_mass[i] = 1 / mass;
    } else if (!is_member[i]) {
      mobility.coupled.push_back(i);
    }
  });
  mobility.accelerate = [this, has_bodies, members](Field& forces) {
    if (has_bodies) rigid_.accelerate(forces);
    std::fill(forces.begin() + members, forces.end(), Quad());
  };
}

void OtherAtoms::note_added_force(std::size_t i, const Quad& added) {
  add_at(history_[History::kForceOnOthers].data(), i, added);
}

// Under implicit drag it is w that has the right temperature, and the middle of the kick is too
// cold. So where we can, we move a part of T from the half-kick after the report to that before it.
void OtherAtoms::finish_forces(const ShadowForces& forces) {
  if (!exist()) return;
  const double h = history_.step.h;
  const Field& langevin = forces_.fixes.random;
  int centred_groups = 0;
  for (const LAMMPS_NS::Fix* fix : centred_)
    centred_groups |= options_.implicit_drag ? fix->groupbit : 0;
  const ShadowState state = history_.shadow_state();
  std::vector<EarlyKick> early_kicks;
  for_each_integrated([&](int i, double mass) {
    const Quad rough = quad_at(forces.thermal, i);
    const Quad smooth = quad_at(forces.total, i) - rough - or_zero(forces.bonded, i);
    Quad thermal = langevin.empty() ? rough : rough - langevin[i];
    if (!from_walls_.empty()) thermal = thermal - from_walls_[i];
    unreported_ += unreported_smooth_momentum(state, i, mass, smooth, h) + Quad{0, 0, 0, mass};
    const Quad excess = unreported_thermal_momentum(state, i, mass, thermal, h);
    if ((atom->mask[i] & centred_groups) == 0) {
      unreported_ += excess;
      return;
    }
    const Quad moved = 2 / h * excess;
    early_kicks.push_back({i, moved});
    add_at(forces.thermal, i, -1 * moved);
    note_added_force(i, -1 * moved);
  });
  if (centred_groups != 0) kick_early(lmp, centred_, early_kicks);
}

void OtherAtoms::balance_momentum() {
  if (!exist() || !forces_.fixes.constraints.is_empty()) return;  // what they hold must stay held
  const IntegratedAtoms ours = our_atoms();
  std::array<Quad, 2> sums = {unreported_, Quad()};  // theirs and ours; the spares are masses
  for (std::size_t i = 0; i < ours.owned; ++i) {
    if (ours.inverse_mass(i) != 0) sums[1].spare += 1 / ours.inverse_mass(i);
  }
  sum_over_ranks(sums, world);
  if (!can_take_up_momentum(sums[1].spare, sums[0].spare)) return;
  const Quad balance = 1 / sums[1].spare * Quad{sums[0].x, sums[0].y, sums[0].z};
  const ShadowState state = history_.shadow_state();
  for (std::size_t i = 0; i < ours.owned; ++i) {
    if (ours.inverse_mass(i) == 0) continue;
    add_at(state.velocity, i, balance);
    add_at(state.velocity_offset, i, -1 * balance);
  }
}

}  // namespace shf
