#include "lammps/fix/shadow_stepper.h"

#include <algorithm>
#include <array>
#include <utility>

#include "comm.h"
#include "domain.h"
#include "update.h"

#include "lammps/host/reporting_bounds.h"
#include "lammps/host/stability.h"
#include "lammps/host/styles.h"

namespace shf {

namespace {

// The drift reads these for the last time, and the forces and the kick write them anew.
constexpr std::array kIdleInMidStep = {History::kPositionOffset, History::kVelocityOffset,
                                       History::kT, History::kPositionAtKick};

}  // namespace

ShadowStepper::ShadowStepper(const Context& context)
    : Stepper(context),
      bonded_(context.bonded),
      other_atoms_(context.lmp, context.others, context.history, context.arrays),
      box_motion_(context.lmp, context.history),
      energy_(context.lmp, context.fix) {}

ShadowForces ShadowStepper::forces() {
  return {flat(atom->f), history_[History::kT].data(),
          history_.step.substeps > 1 ? bonded_force_.data() : nullptr};
}

// ---- The drift ----

void ShadowStepper::drift() {
  if (std::exchange(has_drifted_, false)) return;
  if (std::exchange(is_first_step_, false)) take_up_history();
  adapt_history({update->dt, options_.substeps});
  is_implicit_ = options_.implicit_drag;
  report_.solve = {};
  box_motion_.measure_jump(others_.integrated_groups() | others_.prescribed_groups());

  const IntegratedAtoms atoms = our_atoms();
  const bool is_plain = history_.step.substeps == 1 && walls_.is_empty();
  if (!resume_and_drift(atoms, history_.shadow_state(), history_.step.delta(),
                        is_plain && !is_implicit_, runaway_speed(lmp))) {
    stop_runaway(lmp);
  }
  for (const History::Name name : kIdleInMidStep) history_[name].is_idle = true;
  if (is_plain) return;
  collide(atoms, 0);
  if (history_.step.substeps > 1) take_substeps(atoms);
  if (!is_implicit_) add_drag_offset(atoms, history_.shadow_state(), 1);
}

// The atoms are in the order of the last force evaluation, so its lists and constraints still hold.
void ShadowStepper::take_substeps(const IntegratedAtoms& atoms) {
  const StepSize step = history_.step;
  BondedForces::Scope scope(bonded_);
  other_atoms_.begin_substeps(step);
  for (int substep = 1; substep < step.substeps; ++substep) {
    double* bonded = box_motion_.evaluate(scope, 1 - 1. * substep / step.substeps);
    constraints_.apply(Rows::of_vectors(bonded));
    if (!kick_bonded_and_drift(atoms, history_.shadow_state(), bonded, step.delta(),
                               substep + 1 == step.substeps, runaway_speed(lmp))) {
      stop_runaway(lmp);
    }
    other_atoms_.after_substep(bonded, step);
    collide(atoms, substep);
  }
}

void ShadowStepper::collide(const IntegratedAtoms& atoms, int substep) {
  const ShadowState state = history_.shadow_state();
  const double delta = history_.step.delta();
  const Flight flight{&atoms,          state.position, state.velocity, delta,      substep * delta,
                      history_.step.h, state.c,        state.b,        state.theta};
  walls_.collide_with_reflectors(flight);
  walls_.collide_with_solids(flight);
}

// ---- The forces ----

void ShadowStepper::prepare_forces() {
  double* thermal = history_[History::kT].data();
  walls_.expect_uncorrected_drag(is_implicit_ ? thermal : nullptr);
  if (update->setupflag != 0) return;
  const std::size_t numbers = 3 * (atom->nlocal + (pairs_[0]->pushes_ghosts() ? atom->nghost : 0));
  std::fill_n(thermal, is_implicit_ ? 3 * (atom->nlocal + atom->nghost) : numbers, 0.0);

  energy_.begin(force->pair->eflag_either != 0);
  const bool has_substeps = history_.step.substeps > 1;
  needs_bonded_ = has_substeps || (energy_.is_wanted() && bonded_.is_available());
  const bool needs_pairs = energy_.is_wanted() || (has_substeps && has_only_dpd_and_bonds_);
  pair_forces_.resize(pairs_.size());
  for (std::vector<double>& forces : pair_forces_) forces.assign(needs_pairs ? numbers : 0, 0.0);
}

void ShadowStepper::amend(const PairDpd& pair, ForceJob& job) {
  if (update->setupflag != 0) {
    job.main.drag = job.main.noise = 0;
    return;
  }
  job.thermal_force = history_[History::kT].data();
  std::vector<double>& conservative = pair_forces_[drag_.place_of(pair)];
  if (!conservative.empty()) job.conservative_force = conservative.data();
  if (is_implicit_) drag_.record(pair, job);
}

void ShadowStepper::complete_forces(const std::vector<LAMMPS_NS::Fix*>& fixes, int vflag) {
  double* thermal = history_[History::kT].data();
  drag_.collect(Rows::of_vectors(thermal));
  if (energy_.is_wanted() || (needs_bonded_ && has_only_dpd_and_bonds_)) {
    for (std::vector<double>& forces : pair_forces_) drag_.collect(Rows::of_vectors(forces.data()));
  }
  if (needs_bonded_) find_bonded_forces();
  energy_.note_forces(thermal, pair_forces_, needs_bonded_ ? &bonded_force_ : nullptr);
  other_atoms_.note_forces(bonded_force_.data(), history_.step);

  // Integrators and SHAKE must see the drag as the implicit solve leaves it.
  const auto is_late = [&](const LAMMPS_NS::Fix* fix) {
    return is_implicit_ &&
           (fix->time_integrate != 0 || others_.role_of(*fix) == Role::kBondConstraint);
  };
  constraints_.clear();
  totals_.begin_step(is_implicit_, is_implicit_ && others_.is_step_observed());
  // The fixes get w, as under fix nve. The push of a solid does not depend on it.
  const auto is_solid = [](LAMMPS_NS::Fix* fix) {
    return dynamic_cast<SolidWall*>(fix) != nullptr;
  };
  const bool holds_u = !is_implicit_ && !std::all_of(fixes.begin(), fixes.end(), is_solid);
  if (holds_u) add_drag_offset(our_atoms(), history_.shadow_state(), -1);
  if (has_langevin_) find_langevin_offsets();
  for (LAMMPS_NS::Fix* fix : fixes) {
    if (!is_late(fix)) call_fix(*fix, vflag);
  }
  if (holds_u) add_drag_offset(our_atoms(), history_.shadow_state(), 1);
  constrain_parts();

  if (is_implicit_) correct_implicit_drag();
  for (LAMMPS_NS::Fix* fix : fixes) {
    if (is_late(fix)) fix->post_force(vflag);
  }
  other_atoms_.finish_forces(forces(), has_langevin_ ? &report_.langevin_force : nullptr,
                             history_.step.h, is_implicit_);
  report_.has_uncentred_atoms = is_implicit_ && !other_atoms_.can_centre_all();
}

// LAMMPS has just evaluated them. If all its other forces are known, they are what is left.
void ShadowStepper::find_bonded_forces() {
  if (!has_only_dpd_and_bonds_) return bonded_.evaluate_into(bonded_force_);
  const double* f = flat(atom->f);
  const double* thermal = history_[History::kT].data();
  bonded_force_.resize(3 * static_cast<std::size_t>(atom->nlocal));
  const double* first = pair_forces_.front().data();
  for (std::size_t k = 0; k < bonded_force_.size(); ++k)
    bonded_force_[k] = f[k] - thermal[k] - first[k];
  for (std::size_t n = 1; n < pair_forces_.size(); ++n) {
    for (std::size_t k = 0; k < bonded_force_.size(); ++k) bonded_force_[k] -= pair_forces_[n][k];
  }
}

void ShadowStepper::find_langevin_offsets() {
  const IntegratedAtoms atoms = our_atoms();
  const ShadowState state = history_.shadow_state();
  const ShadowForces early = forces();
  report_.langevin_force.assign(atoms.owned, Quad());
  langevin_offset_.assign(atoms.owned, Quad());
  for (std::size_t i = 0; i < atoms.owned; ++i) {
    if (atoms.inverse_mass(i) == 0) continue;
    langevin_offset_[i] = langevin_drag_offset(state, early, i, atoms.inverse_mass(i),
                                               history_.step, history_[History::kEarlyC].data());
  }
}

void ShadowStepper::call_fix(LAMMPS_NS::Fix& fix, int vflag) {
  const bool is_random = others_.role_of(fix) == Role::kRandomForce;
  const bool has_energy = energy_.counts(fix);
  if (!is_random && !has_energy) return call_and_watch(fix, vflag);
  scratch_.resize(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) scratch_[i] = quad_at(flat(atom->f), i);
  const auto add_offsets = [&](double sign) {
    for (int i = 0; is_random && i < atom->nlocal; ++i)
      add_at(flat(atom->v), i, sign * langevin_offset_[i]);
  };
  add_offsets(1);
  call_and_watch(fix, vflag);
  add_offsets(-1);
  for (int i = 0; i < atom->nlocal; ++i) {
    Quad added = quad_at(flat(atom->f), i) - scratch_[i];
    if (domain->dimension == 2) added.z = 0;  // as fix enforce2d will have it
    if (is_random) report_.langevin_force[i] += added;
    if (has_energy) energy_.add_force_of_fix(i, added);
  }
}

// Makes T and B parts of the force as the fixes have left it. T then has all that is too rough to
// extrapolate.
void ShadowStepper::constrain_parts() {
  double* thermal = history_[History::kT].data();
  constraints_.apply(Rows::of_vectors(thermal));
  if (history_.step.substeps > 1) constraints_.apply(Rows::of_vectors(bonded_force_.data()));
  if (!has_langevin_) return;
  constraints_.apply(Rows::of(report_.langevin_force));
  for (int i = 0; i < atom->nlocal; ++i) add_at(thermal, i, report_.langevin_force[i]);
}

// The evaluation took the drag at w, and the scheme wants it at w + h y / 2. That is the linear
// system of the other implicit schemes.
void ShadowStepper::correct_implicit_drag() {
  const IntegratedAtoms ours = our_atoms();
  const IntegratedAtoms others = other_atoms_.integrated();
  const ShadowState state = history_.shadow_state();
  const ShadowForces f = forces();
  const StepSize step = history_.step;
  mobility_.assign(ours);
  other_atoms_.add_to(mobility_);

  // For the while, `scratch_` holds what the solve leaves out, and T holds T - F.
  drag_.fit(scratch_);
  for (std::size_t i = 0; i < ours.owned; ++i) {
    const double inverse_mass = ours.inverse_mass(i) + others.inverse_mass(i);
    const int substeps = ours.inverse_mass(i) != 0 ? step.substeps : 1;
    scratch_[i] = inverse_mass != 0
                      ? left_out_of_implicit_drag(state, f, i, 1 / inverse_mass, substeps)
                      : Quad();
    add_at(f.thermal, i, -1 * quad_at(f.total, i));
    if (others.inverse_mass(i) != 0) other_atoms_.note_drag_correction(i, -1 * quad_at(f.total, i));
    add_at(f.total, i, -1 * scratch_[i]);
  }
  const Field& solved = solve_implicit_drag(step.h / 2, mobility_);
  for (std::size_t i = 0; i < ours.owned; ++i) {
    if (ours.inverse_mass(i) + others.inverse_mass(i) != 0)
      set_at(f.total, i, solved[i] + scratch_[i]);
    add_at(f.thermal, i, quad_at(f.total, i));
    if (others.inverse_mass(i) != 0) other_atoms_.note_drag_correction(i, quad_at(f.total, i));
  }

  if (force->pair->vflag_either == 0 && !totals_.are_due()) return;
  mobility_.apply(solved, step.h / 2, scratch_);
  if (totals_.are_due()) correct_totals(scratch_);
  drag_.add_to_pair_virial(scratch_);
}

// ---- The kick ----

void ShadowStepper::kick(int eflag, int /*vflag*/) {
  const IntegratedAtoms atoms = our_atoms();
  const ShadowState state = history_.shadow_state();
  const double h = history_.step.h;
  for (const History::Name name : kIdleInMidStep) history_[name].is_idle = false;
  if (!kick_and_report(atoms, state, forces(), history_.step, is_implicit_, runaway_speed(lmp))) {
    stop_runaway(lmp);
  }
  if (has_langevin_) centre_langevin_kick(atoms, state, report_.langevin_force, h);

  if (other_atoms_.exist()) {
    const Quad balance = other_atoms_.momentum_balance(atoms);
    // It must not move what a constraint holds.
    for (std::size_t i = 0; constraints_.is_empty() && i < atoms.owned; ++i) {
      if (atoms.inverse_mass(i) == 0) continue;
      add_at(state.velocity, i, balance);
      add_at(state.velocity_offset, i, -1 * balance);
    }
  }
  const bool is_observed = others_.is_step_observed();
  // Fix ttm/grid, which counts as a Langevin thermostat, looks at the positions on each step.
  if (is_observed || has_langevin_) keep_within_bounds();
  box_motion_.note_state();

  report_.energy = energy_.correct(state.position_offset, pairs_, pair_forces_);
  const bool renews_bonded = energy_.is_wanted() && bonded_.is_available();
  if (renews_bonded || is_observed) comm->forward_comm();
  if (renews_bonded) BondedForces::Scope(bonded_).evaluate(eflag);
  for (PairDpd* pair : pairs_) {
    if (is_observed && !pair->has_potential()) pair->evaluate_energy_again();
  }
}

bool ShadowStepper::kick_and_drift_on() {
  has_drifted_ = history_.step.substeps == 1 && !is_implicit_ && !has_langevin_ &&
                 walls_.is_empty() && !other_atoms_.exist() && update->dt == history_.step.h;
  if (has_drifted_ && !shf::kick_and_drift(our_atoms(), history_.shadow_state(), forces(),
                                           history_.step.h, runaway_speed(lmp))) {
    stop_runaway(lmp);
  }
  return has_drifted_;
}

// A time limit may end a run at a step that nothing looks at.
void ShadowStepper::end_run() {
  if (std::exchange(has_drifted_, false)) {
    take_back_drift(our_atoms(), history_.shadow_state(), history_[History::kT].data(),
                    history_.step.h);
    for (const History::Name name : kIdleInMidStep) history_[name].is_idle = false;
  }
  if (!is_first_step_ && !others_.is_step_observed()) keep_within_bounds();
}

// An atom whose reported position would be out of bounds is reported at q.
void ShadowStepper::keep_within_bounds() {
  double* x = flat(atom->x);
  double* offset = history_[History::kPositionOffset].data();
  const ReportingBounds bounds(lmp, walls_.has_reflectors(), group_bit_, offset);
  if (bounds.is_unbounded() && !walls_.has_solids()) return;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (bounds.contains(quad_at(x, i)) && walls_.solids_allow(i, quad_at(x, i))) continue;
    add_at(x, i, -1 * quad_at(offset, i));
    set_at(offset, i, {});
  }
}

}  // namespace shf
