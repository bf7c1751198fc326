#include "lammps/fix/ab_stepper.h"

#include <cmath>
#include <utility>

#include "update.h"

#include "lammps/host/styles.h"

namespace shf {

AbStepper::AbStepper(const Context& context)
    : Stepper(context),
      p_(context.options.ab),
      is_single_pass_(p_.is_groot_warren()),
      prediction_(history_[History::kDragOffset]),
      drag_offset_(is_single_pass_ ? prediction_ : context.arrays.declare(3)) {
  drag_offset_.allocate();
}

AbState AbStepper::state() {
  return {flat(atom->v), prediction_.data(), drag_offset_.data()};
}

void AbStepper::drift() {
  if (!std::exchange(is_set_up_, true)) {
    watch_constraints_again();
    complete(later_noise_);
  }
  const double h = update->dt;
  Motion motion;
  if (is_single_pass_ && !options_.independent_noise) {  // the prediction comes with the kick
    motion.prediction = prediction_.data();
    motion.prediction_gain = 2 * p_.lambda1 - 1;
  } else if (p_.alpha < 1 || p_.beta > 0) {
    ab_predict(our_atoms(), p_, h, state(), flat(atom->f),
               options_.independent_noise ? later_noise_.data() : nullptr);
  }
  kick_and_drift(h / 2, h, motion);
}

void AbStepper::prepare_forces() {
  if (update->setupflag != 0) {  // this evaluation serves a first half-kick
    has_drag_offset_ = p_.alpha < 1;
    for (int i = 0; i < atom->nlocal; ++i) {
      set_at(drag_offset_.data(), i, (1 - p_.alpha) * quad_at(prediction_.data(), i));
    }
  } else {
    has_drag_offset_ = p_.beta > 0 && (p_.lambda2 != 0.5 || options_.independent_noise);
  }
  if (has_drag_offset_) ghosts_.copy_to_ghosts(drag_offset_.rows());

  if (options_.independent_noise) {
    is_set_up_ = update->setupflag == 0;
    const std::size_t numbers = 3 * static_cast<std::size_t>(atom->nlocal + atom->nghost);
    noise_change_.assign(numbers, 0);
    later_noise_.assign(numbers, 0);
  }
}

void AbStepper::amend(const PairDpd& pair, ForceJob& job) {
  if (has_drag_offset_) job.atoms.drag_offset = drag_offset_.data();
  if (!is_single_pass_ && update->setupflag == 0) drag_.record(pair, job);
  if (options_.independent_noise) add_independent_noise(pair.noise_clock(), job);
}

// Three draws act at these positions: the second half of the step that ends here, and both halves
// of the next, whose predictions need its whole noise.
void AbStepper::add_independent_noise(const NoiseClock& clock, ForceJob& job) {
  Channel& main = job.main;
  main.noise *= std::sqrt(2.0);  // a variance of h/2, delivered in a time h/2
  const auto half = [whole = main, &clock](Stream stream, int steps_ahead, double weight,
                                           double* force) {
    Channel channel;
    channel.noise = weight * whole.noise;
    channel.draw = whole.draw + steps_ahead;
    channel.key = {whole.key.seed, stream, whole.key.instance, clock.salt(channel.draw)};
    channel.force = force;
    return channel;
  };
  const bool is_setup = update->setupflag != 0;
  main.key.stream = is_setup ? Stream::kPairFirstHalf : Stream::kPairSecondHalf;
  main.draw += is_setup ? 1 : 0;
  main.key.salt = clock.salt(main.draw);
  Tally mean;  // of the two half-kicks
  mean.virial = main.tally.virial;
  mean.atom_virial = main.tally.atom_virial;
  mean.virial_weight = 0.5;

  job.extra.push_back(half(Stream::kPairFirstHalf, 1, -0.5, later_noise_.data()));
  job.extra.push_back(half(Stream::kPairSecondHalf, 1, 0.5, later_noise_.data()));
  if (is_setup) return;
  job.extra.emplace_back(half(Stream::kPairSecondHalf, 0, -1, noise_change_.data())).tally = mean;
  job.extra.emplace_back(half(Stream::kPairFirstHalf, 1, 1, noise_change_.data())).tally = mean;
}

// Gives noise from the pair styles the treatment that LAMMPS gave to the main force.
void AbStepper::complete(std::vector<double>& noise) {
  drag_.collect(Rows::of_vectors(noise.data()));
  constraints_.apply(Rows::of_vectors(noise.data()));
}

void AbStepper::kick(int /*eflag*/, int /*vflag*/) {
  double* f = flat(atom->f);
  if (is_single_pass_) {
    Motion motion;
    motion.prediction = prediction_.data();
    motion.prediction_kept = 1;
    motion.prediction_gain = -1;
    kick_and_drift(update->dt / 2, 0, motion);
  } else {
    kick_and_correct();
  }
  if (options_.independent_noise) drag_.collect(Rows::of_vectors(noise_change_.data()));
  if (totals_.are_due()) report_mean_force();
  if (options_.independent_noise) {
    constraints_.apply(Rows::of_vectors(noise_change_.data()));
    complete(later_noise_);
    for (int i = 0; i < atom->nlocal; ++i) add_at(f, i, quad_at(noise_change_.data(), i));
  }
}

// Like the pressure, the totals of fixes are those of the two half-kicks at these positions.
void AbStepper::report_mean_force() {
  Field noise(options_.independent_noise ? atom->nlocal : 0);
  for (std::size_t i = 0; i < noise.size(); ++i) noise[i] = 0.5 * quad_at(noise_change_.data(), i);
  is_single_pass_ ? totals_.add(noise) : correct_totals(mean_shift_, noise);
}

void AbStepper::kick_and_correct() {
  const double h = update->dt;
  // Other integrators cannot take a correction, and momentum must be conserved.
  drag_.leave_out(others_.integrated_groups());
  const Field* solved = nullptr;
  if (p_.is_implicit()) {
    mobility_.assign(our_atoms());
    solved = &solve_implicit_drag((1 - p_.beta) * h / 2, mobility_);
  }

  // The pressure is that of the forces applied here: the mean of the two half-kicks.
  const bool wants_virial = force->pair->vflag_either != 0;
  drag_.fit(next_shift_);
  drag_.fit(mean_shift_);
  ab_second_kick(our_atoms(), p_, h, state(), flat(atom->f), solved, next_shift_,
                 wants_virial || totals_.are_due() ? &mean_shift_ : nullptr);
  if (wants_virial) drag_.add_to_pair_virial(mean_shift_);

  if (p_.alpha == 1 && p_.beta == 0) return;  // both take the drag at v
  drag_.add_to_forces(next_shift_);
}

}  // namespace shf
