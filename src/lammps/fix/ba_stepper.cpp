#include "lammps/fix/ba_stepper.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "update.h"

#include "lammps/host/styles.h"

namespace shf {

void BaStepper::drift() {
  kick_and_drift(0, update->dt / 2);
  move_walls(-0.5);
}

// Fix move has taken its atoms to the end of the step, but forces act in the middle.
void BaStepper::move_walls(double steps) {
  if (others_.prescribed_groups() == 0) return;
  for (int i = 0; i < atom->nlocal; ++i) {
    if ((atom->mask[i] & others_.prescribed_groups()) == 0) continue;
    add_at(flat(atom->x), i, steps * update->dt * quad_at(flat(atom->v), i));
  }
}

void BaStepper::prepare_forces() {
  if (evaluation_ == Evaluation::kFinal) return;
  applied_force_.release();
  applied_atom_virial_.release();
  evaluation_ = Evaluation::kPlain;
  if (update->setupflag != 0 || !others_.is_step_observed()) return;
  final_state_.prepare();
  evaluation_ = Evaluation::kWatched;
  applied_force_.allocate();
  if (update->vflag_atom == update->ntimestep) applied_atom_virial_.allocate();
  applied_virials_.assign(pairs_.size(), {});
}

Tally BaStepper::applied_tally(std::size_t place) {
  Tally tally;
  tally.virial = applied_virials_[place].data();
  tally.atom_virial = applied_atom_virial_.data();
  return tally;
}

void BaStepper::amend(const PairDpd& pair, ForceJob& job) {
  if (update->setupflag != 0) return;
  Channel& main = job.main;
  if (evaluation_ == Evaluation::kFinal) {
    main.drag = main.noise = 0;
    report_applied(drag_.place_of(pair), main);
    return;
  }
  if (options_.ba_lambda > 0) drag_.record(pair, job);
  if (evaluation_ == Evaluation::kWatched) {
    Channel applied = main;
    applied.conservative = 0;
    applied.force = applied_force_.data();
    applied.tally = applied_tally(drag_.place_of(pair));
    job.extra.push_back(applied);
  }
}

// The per-atom parts are sums over the pair styles, and go to the first.
void BaStepper::report_applied(std::size_t place, const Channel& channel) {
  const auto add = [](const double* from, std::size_t count, double* to) {
    if (to != nullptr) std::transform(from, from + count, to, to, std::plus());
  };
  add(applied_virials_[place].data(), 6, channel.tally.virial);
  if (place > 0) return;
  const std::size_t owned = atom->nlocal;
  add(applied_force_.data(), 3 * owned, channel.force);
  if (applied_atom_virial_.is_allocated()) {
    add(applied_atom_virial_.data(), 6 * owned, channel.tally.atom_virial);
  }
}

// Turns LAMMPS's force, which has the drag at v, into the force of the kick.
void BaStepper::correct_drag() {
  const double c = options_.ba_lambda * update->dt;
  double* f = flat(atom->f);
  mobility_.assign(our_atoms());
  if (options_.implicit_drag) {
    const Field& solved = solve_implicit_drag(c, mobility_);
    for (int i = 0; i < atom->nlocal; ++i) set_at(f, i, solved[i]);
  }
  const bool is_watched = evaluation_ == Evaluation::kWatched;
  if (options_.implicit_drag && !is_watched && !totals_.are_due()) return;

  drag_.fit(shift_);
  for (int i = 0; i < atom->nlocal; ++i) shift_[i] = c * mobility_.inverse_mass[i] * quad_at(f, i);
  if (totals_.are_due()) correct_totals(shift_);
  if (!is_watched && options_.implicit_drag) return;
  if (!is_watched) return drag_.add_to_forces(shift_);

  drag_.whole_drag(shift_, correction_, [&](std::size_t place) { return applied_tally(place); });
  for (int i = 0; i < atom->nlocal; ++i) add_at(applied_force_.data(), i, correction_[i]);
  if (options_.implicit_drag) return;
  constraints_.apply(Rows::of(correction_));
  for (int i = 0; i < atom->nlocal; ++i) add_at(f, i, correction_[i]);
}

void BaStepper::kick(int eflag, int vflag) {
  if (options_.ba_lambda > 0) correct_drag();
  kick_and_drift(update->dt, update->dt / 2);
  move_walls(0.5);
  for (LAMMPS_NS::Fix* reflector : others_.with_role(Role::kReflector)) reflector->post_integrate();

  report_.has_reneighbored = evaluation_ == Evaluation::kWatched;
  if (!report_.has_reneighbored) return;
  drag_.collect(applied_force_.rows());
  if (applied_atom_virial_.is_allocated()) drag_.collect(applied_atom_virial_.rows());
  evaluation_ = Evaluation::kFinal;
  final_state_.evaluate(eflag, vflag);
  evaluation_ = Evaluation::kPlain;
}

}  // namespace shf
