#include "lammps/fix/shadow_stepper.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <utility>

#include "comm.h"
#include "modify.h"
#include "update.h"

#include "lammps/host/reporting_bounds.h"
#include "lammps/host/stability.h"
#include "lammps/host/styles.h"

namespace shf {

ShadowStepper::ShadowStepper(const Context& context)
    : Stepper(context),
      shift_(arrays_.add(3)),
      recoil_(arrays_.add(3)),
      lead_(arrays_.add(3)),
      last_(arrays_.add(3)),
      carry_(arrays_.add(3)),
      energy_(context.lmp, context.fix) {}

ShadowState ShadowStepper::state() {
  return {flat(atom->x),  flat(atom->v), flat(atom->f), shift_.data(),
          recoil_.data(), lead_.data(),  last_.data(),  carry_.data()};
}

double ShadowStepper::rate_of_any(int i) const {
  return force->ftm2v / mass_of(*atom, i);
}

// The history holds the forces of the fixes and of the charges too. The order and the IDs of the
// fixes do not matter.
void ShadowStepper::add_settings_to(Fingerprint& settings) const {
  settings.add(options_.kind());
  std::uint64_t fixes = 0;
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    const bool adds_force = (modify->get_fix_mask(fix) & LAMMPS_NS::FixConst::POST_FORCE) != 0;
    if (!adds_force && fix->time_integrate == 0) continue;
    Fingerprint one;
    for (const char letter : std::string_view(fix->style)) one.add(letter);
    one.add(fix->groupbit);
    fixes += one.value();
  }
  settings.add(fixes);

  std::uint64_t charges = 0;
  for (int i = 0; atom->q_flag != 0 && i < atom->nlocal; ++i) {
    Fingerprint one;
    one.add(static_cast<std::uint32_t>(atom->tag[i]));
    one.add(atom->q[i]);
    charges += one.value() >> 32U;
  }
  auto all_charges = static_cast<LAMMPS_NS::bigint>(charges);
  MPI_Allreduce(MPI_IN_PLACE, &all_charges, 1, MPI_LMP_BIGINT, MPI_SUM, world);
  if (atom->q_flag != 0) settings.add(all_charges);
}

void ShadowStepper::begin_run(bool is_history_stale) {
  is_fresh_ = is_history_stale;
  last_timestep_ = update->dt;
  has_random_fixes_ = !others_.with_role(Role::kRandomForce).empty();
  has_mirrors_ = !others_.with_role(Role::kMirror).empty();
  energy_.reset();
}

// As if the set-up's force, which has no drag or noise, had been the same on all earlier steps.
void ShadowStepper::start_history() {
  for (PerAtomArrays::Array* array : history()) array->zero();
  for_each_atom([&](std::size_t i, double rate) {
    const int n = static_cast<int>(i);
    const Quad c = (is_foreign(n) ? rate_of_any(n) : rate) * quad_at(flat(atom->f), i);
    set_at(last_.data(), i, c);
    if (rate == 0) return;
    set_at(recoil_.data(), i, update->dt / 2 * c);
    set_at(lead_.data(), i, update->dt / 2 * c);
    set_at(carry_.data(), i, -0.5 * c);
  });
}

void ShadowStepper::start_step() {
  if (std::exchange(is_fresh_, false)) start_history();
  const double h = update->dt;
  const double stretch = h / std::exchange(last_timestep_, h);
  if (!resume_and_drift(movers(), state(), h, stretch, runaway_speed(lmp))) stop_runaway(lmp);
  is_thermal_force_zero_ = true;
  energy_.reset();
}

void ShadowStepper::before_forces() {
  if (update->setupflag != 0) return;
  // Monte Carlo fixes evaluate forces before LAMMPS does.
  const std::size_t clean = std::exchange(is_thermal_force_zero_, false) ? atom->nlocal : 0;
  const std::size_t used = atom->nlocal + (pairs_[0]->pushes_ghosts() ? atom->nghost : 0);
  std::fill(shift_.data() + 3 * clean, shift_.data() + 3 * used, 0.0);
  are_plain_forces_noted_ = false;
  if (!options_.implicit_drag) ghosts_.copy_to_ghosts(lead_.rows());
  energy_.before_forces(pairs_);
}

void ShadowStepper::amend(const PairDpd& pair, ForceJob& job) {
  if (update->setupflag != 0) {
    job.main.drag = job.main.noise = 0;
    return;
  }
  job.thermal_force = shift_.data();
  job.conservative_force = energy_.conservative_force(drag_.place_of(pair));
  if (options_.implicit_drag) {
    drag_.record(pair, job);
  } else {
    job.atoms.lead = lead_.data();
  }
}

// Our atoms have had the whole kick of the last step, and other integrators give theirs the second
// half of it from the set-up's force. So that must be the last step's, drag and noise included.
void ShadowStepper::after_forces() {
  if (update->setupflag == 0 || is_fresh_) return;
  const int with_force = atom->nlocal + (force->newton != 0 ? atom->nghost : 0);
  for (int i = 0; i < with_force; ++i) {
    if (is_foreign(i)) {
      set_at(flat(atom->f), i,
             i < atom->nlocal ? 1 / rate_of_any(i) * quad_at(carry_.data(), i) : Quad());
    } else if (i < atom->nlocal && atom->mask[i] == 0) {  // a marker that pair srp has just added
      arrays_.zero(i);
    }
  }
}

bool ShadowStepper::watches_fixes() const {
  return has_constraints_ || has_random_fixes_ || others_.foreign_groups() != 0 ||
         energy_.is_wanted();
}

void ShadowStepper::note_plain_forces() {
  if (std::exchange(are_plain_forces_noted_, true)) return;
  drag_.collect(shift_.rows());
  energy_.note_plain_forces(shift_.data(), drag_);
  if (others_.foreign_groups() == 0) return;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (is_foreign(i)) set_at(carry_.data(), i, rate_of_any(i) * quad_at(flat(atom->f), i));
  }
}

void ShadowStepper::before_fixes() {
  Stepper::before_fixes();
  note_plain_forces();
  if (has_random_fixes_) random_force_.assign(atom->nlocal, Quad());
}

void ShadowStepper::call_fix(LAMMPS_NS::Fix& fix, int vflag) {
  const bool is_random = others_.role_of(fix) == Role::kRandomForce;
  const bool has_energy = energy_.counts(fix);
  if (!is_random && !has_energy) return Stepper::call_fix(fix, vflag);
  scratch_.resize(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) scratch_[i] = quad_at(flat(atom->f), i);
  Stepper::call_fix(fix, vflag);
  for (int i = 0; i < atom->nlocal; ++i) {
    const Quad added = quad_at(flat(atom->f), i) - scratch_[i];
    if (is_random) random_force_[i] += added;
    if (has_energy) energy_.add_force(i, added);
  }
}

// Leaves in `shift_` all of the final force that is not smooth enough to extrapolate.
void ShadowStepper::set_thermostat_apart() {
  if (constraints_.is_empty() && !has_random_fixes_) return;
  scratch_.resize(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) {
    scratch_[i] = quad_at(shift_.data(), i) + (has_random_fixes_ ? random_force_[i] : Quad());
  }
  constraints_.apply(scratch_);
  if (has_random_fixes_) constraints_.apply(random_force_);
  for (int i = 0; i < atom->nlocal; ++i) set_at(shift_.data(), i, scratch_[i]);
}

// The evaluation took the drag at w, and the scheme wants it at w + h y / 2, with
// m y = F - (C(k) - C(k - 1)) / 3. That is the linear system of the other implicit schemes.
void ShadowStepper::correct_implicit_drag() {
  double* f = flat(atom->f);
  double* thermal = shift_.data();
  drag_.finish_recording();
  drag_.fit(scratch_);
  // For the while, `thermal` holds C, and `scratch_` the third of its change.
  for_each_atom([&](std::size_t i, double rate) {
    const Quad smooth = quad_at(f, i) - quad_at(thermal, i);
    scratch_[i] = rate != 0 ? 1. / 3 * (smooth - 1 / rate * quad_at(last_.data(), i)) : Quad();
    set_at(thermal, i, smooth);
    add_at(f, i, -1 * scratch_[i]);
  });
  const Field& solved = solve_implicit_drag(update->dt / 2);
  for_each_atom([&](std::size_t i, double rate) {
    if (rate != 0) set_at(f, i, solved[i] + scratch_[i]);
    set_at(thermal, i, quad_at(f, i) - quad_at(thermal, i));
    scratch_[i] = update->dt / 2 * rate * solved[i];
  });
  drag_.add_to_pair_virial(scratch_);
}

// A fix with a random force expects to see, at the end of a step, half of its kick.
void ShadowStepper::halve_random_kicks() {
  for_each_atom([&](std::size_t i, double rate) {
    const Quad half = update->dt / 2 * rate * random_force_[i];
    add_at(recoil_.data(), i, half);
    add_at(flat(atom->v), i, -1 * half);
    add_at(lead_.data(), i, -1 * half);
  });
}

// Other integrators report velocities in the middle of the kick, and we do not. The hidden momentum
// is conserved; with this velocity added to all our atoms, so is the reported one.
Quad ShadowStepper::foreign_imbalance() {
  std::array<Quad, 2> sums{};  // for their atoms and for ours; the spares are masses
  for (int i = 0; i < atom->nlocal; ++i) {
    if ((atom->mask[i] & group_bit_) != 0) sums[1].spare += 1 / rate_of_any(i);
    if (!is_foreign(i)) continue;
    const double mass = 1 / rate_of_any(i);
    const Quad rough = quad_at(shift_.data(), i);
    const Quad smooth = quad_at(flat(atom->f), i) - rough;
    const Quad thermal = has_random_fixes_ ? rough - random_force_[i] : rough;
    sums[0] += 0.5 * thermal - 1. / 12 * (smooth - mass * quad_at(last_.data(), i));
    sums[0].spare += mass;
    set_at(last_.data(), i, 1 / mass * smooth);
  }
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), 8, MPI_DOUBLE, MPI_SUM, world);
  // It must neither move what is held, nor fall on a few atoms.
  if (has_constraints_ || !(10 * sums[1].spare > sums[0].spare)) return {};
  return update->dt / sums[1].spare * Quad{sums[0].x, sums[0].y, sums[0].z};
}

void ShadowStepper::keep_inside_walls() {
  double* x = flat(atom->x);
  double* shift = shift_.data();
  const ReportingBounds bounds(lmp, has_mirrors_, group_bit_, shift);
  if (bounds.is_unbounded()) return;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (bounds.contains(quad_at(x, i))) continue;
    add_at(x, i, -1 * quad_at(shift, i));
    set_at(shift, i, {});
  }
}

void ShadowStepper::finish_step(int /*eflag*/, int /*vflag*/) {
  note_plain_forces();
  set_thermostat_apart();
  if (options_.implicit_drag) correct_implicit_drag();
  const bool has_foreigners = others_.foreign_groups() != 0;
  const Quad imbalance = has_foreigners ? foreign_imbalance() : Quad();

  if (!kick_and_report(movers(), state(), update->dt, runaway_speed(lmp))) stop_runaway(lmp);
  if (has_random_fixes_) halve_random_kicks();
  for (int i = 0; has_foreigners && i < atom->nlocal; ++i) {
    if ((atom->mask[i] & group_bit_) == 0) continue;
    add_at(flat(atom->v), i, imbalance);
    add_at(recoil_.data(), i, -1 * imbalance);
  }
  keep_inside_walls();

  energy_.correct(shift_.data());
  if (!others_.is_step_observed()) return;
  comm->forward_comm();
  for (PairDpd* pair : pairs_) {
    if (!pair->has_potential()) pair->evaluate_energy_again();
  }
}

}  // namespace shf
