#include "lammps/integrate/ab_stepper.h"

#include <utility>

#include "lammps/host/queries.h"

namespace shf {

AbStepper::AbStepper(const StepContext& context)
    : Stepper(context),
      p_(options_.ab),
      is_single_pass_(p_.is_groot_warren()),
      prediction_(history_[History::kDragOffset]),
      drag_offset_(is_single_pass_ ? prediction_ : fix_.arrays.declare(3)) {
  drag_offset_.allocate();
}

AbState AbStepper::state() {
  return {flat(atom->v), prediction_.data(), drag_offset_.data()};
}

// The set-up's evaluation serves a first half-kick.
void AbStepper::begin_run() {
  Stepper::begin_run();
  is_first_step_ = true;
  if (is_single_pass_) return;
  drag_offset_.zero();
  for (int i = 0; i < atom->nlocal; ++i)
    set_at(drag_offset_.data(), i, (1 - p_.alpha) * quad_at(prediction_.data(), i));
}

void AbStepper::plan(StepWork& work) const {
  ForceWork& forces = work.forces;
  const bool has_offset = work.is_setup
                              ? p_.alpha < 1
                              : p_.beta > 0 && (p_.lambda2 != 0.5 || options_.independent_noise);
  if (has_offset) forces.dpd.drag_offset = &drag_offset_;
  forces.dpd.has_independent_noise = options_.independent_noise;
  forces.dpd.wants_pairs = !is_single_pass_ && !work.is_setup;
  forces.fixes.watches_constraints = forces.fixes.expects_correction = options_.kind() != kOnePass;
}

void AbStepper::drift() {
  double* later_noise = options_.independent_noise ? forces_.dpd.later_noise.data() : nullptr;
  if (std::exchange(is_first_step_, false) && options_.independent_noise) {
    forces_.fixes.watch_again();
    constrain(Rows::of_vectors(later_noise));
  }
  const double h = update->dt;
  Motion motion;
  if (is_single_pass_ && !options_.independent_noise) {  // the prediction comes with the kick
    motion.prediction = prediction_.data();
    motion.prediction_gain = 2 * p_.lambda1 - 1;
  } else if (p_.alpha < 1 || p_.beta > 0) {
    ab_predict(our_atoms(), p_, h, state(), flat(atom->f), later_noise);
  }
  kick_and_drift(h / 2, h, motion);
}

void AbStepper::kick(const StepWork& /*work*/) {
  if (is_single_pass_) {
    Motion motion;
    motion.prediction = prediction_.data();
    motion.prediction_kept = 1;
    motion.prediction_gain = -1;
    kick_and_drift(update->dt / 2, 0, motion);
  } else {
    kick_and_correct();
  }
  if (forces_.fixes.totals.are_due()) report_mean_force();
  if (!options_.independent_noise) return;
  double* change = forces_.dpd.noise_change.data();
  constrain(Rows::of_vectors(change));
  constrain(Rows::of_vectors(forces_.dpd.later_noise.data()));
  for (int i = 0; i < atom->nlocal; ++i) add_at(flat(atom->f), i, quad_at(change, i));
}

void AbStepper::kick_and_correct() {
  const double h = update->dt;
  Drag& drag = forces_.drag;
  // Other integrators cannot take a correction, and momentum must be conserved.
  drag.leave_out(others_.integrated_groups());
  const Field* solved = p_.is_implicit() ? &solve_implicit_drag((1 - p_.beta) * h / 2) : nullptr;

  // The pressure is that of the forces applied here: the mean of the two half-kicks.
  const bool wants_mean = force->pair->vflag_either != 0 || forces_.fixes.totals.are_due();
  drag.fit(next_shift_);
  drag.fit(mean_shift_);
  ab_second_kick(our_atoms(), p_, h, state(), flat(atom->f), solved, next_shift_,
                 wants_mean ? &mean_shift_ : nullptr);
  drag.add_to_pair_virial(mean_shift_);
  if (p_.alpha < 1 || p_.beta > 0) drag.add_to_forces(next_shift_);  // or both take it at v
}

// Like the pressure, the totals of fixes are those of the two half-kicks at these positions.
void AbStepper::report_mean_force() {
  Field noise(options_.independent_noise ? atom->nlocal : 0);
  for (std::size_t i = 0; i < noise.size(); ++i)
    noise[i] = 0.5 * quad_at(forces_.dpd.noise_change.data(), i);
  is_single_pass_ ? forces_.fixes.totals.add(noise) : correct_totals(mean_shift_, noise);
}

}  // namespace shf
