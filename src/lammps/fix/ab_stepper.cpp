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
      lag_(arrays_.add(3)),
      lead_(is_single_pass_ ? lag_ : arrays_.add(3)) {}

void AbStepper::start_step() {
  if (!std::exchange(is_set_up_, true)) finish_setup();
  const double h = update->dt;
  Motion motion;
  if (is_single_pass_ && !options_.independent_noise) {  // the prediction comes with the kick
    motion.lag = lag_.data();
    motion.lag_gain = 2 * p_.lambda1 - 1;
  } else if (p_.alpha < 1 || p_.beta > 0) {
    predict();
  }
  kick_and_drift(h / 2, h, motion);
}

void AbStepper::predict() {
  const double* f = flat(atom->f);
  const double* foresight = options_.independent_noise ? foresight_.data() : nullptr;
  double* lag = lag_.data();
  double* lead = lead_.data();
  const double h = update->dt;
  const AbParameters p = p_;
  for_each_atom([&](std::size_t i, double rate) {
    const Quad half_kick = h / 2 * rate * quad_at(f, i);
    Quad whole_kick = half_kick + half_kick;
    if (foresight != nullptr) whole_kick += h * rate * quad_at(foresight, i);
    set_at(lag, i, p.lambda1 * whole_kick - half_kick);
    set_at(lead, i, p.beta * (p.lambda2 * whole_kick - half_kick));
  });
}

void AbStepper::before_forces() {
  if (update->setupflag != 0) {  // this evaluation serves a first half-kick
    has_lead_ = p_.alpha < 1;
    for (int i = 0; i < atom->nlocal; ++i) {
      set_at(lead_.data(), i, (1 - p_.alpha) * quad_at(lag_.data(), i));
    }
  } else {
    has_lead_ = p_.beta > 0 && (p_.lambda2 != 0.5 || options_.independent_noise);
  }
  if (has_lead_) ghosts_.copy_to_ghosts(lead_.rows());

  if (options_.independent_noise) {
    is_set_up_ = update->setupflag == 0;
    const std::size_t numbers = 3 * static_cast<std::size_t>(atom->nlocal + atom->nghost);
    renewal_.assign(numbers, 0);
    foresight_.assign(numbers, 0);
  }
}

void AbStepper::amend(const PairDpd& pair, ForceJob& job) {
  if (has_lead_) job.atoms.lead = lead_.data();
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

  job.extra.push_back(half(Stream::kPairFirstHalf, 1, -0.5, foresight_.data()));
  job.extra.push_back(half(Stream::kPairSecondHalf, 1, 0.5, foresight_.data()));
  if (is_setup) return;
  job.extra.emplace_back(half(Stream::kPairSecondHalf, 0, -1, renewal_.data())).tally = mean;
  job.extra.emplace_back(half(Stream::kPairFirstHalf, 1, 1, renewal_.data())).tally = mean;
}

// Gives noise from the pair styles the treatment that LAMMPS gave to the main force.
void AbStepper::complete(std::vector<double>& noise) {
  drag_.collect({noise.data(), 3, 3});
  drag_.fit(correction_);
  for (int i = 0; i < atom->nlocal; ++i) correction_[i] = quad_at(noise.data(), i);
  constraints_.apply(correction_);
  for (int i = 0; i < atom->nlocal; ++i) set_at(noise.data(), i, correction_[i]);
}

// LAMMPS has set up the other fixes where we could not watch them.
void AbStepper::finish_setup() {
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    const Role role = others_.role_of(*fix);
    if (ForceConstraints::covers(role)) constraints_.watch_again(*fix, role);
  }
  complete(foresight_);
}

void AbStepper::finish_step(int /*eflag*/, int /*vflag*/) {
  double* f = flat(atom->f);
  if (is_single_pass_) {
    Motion motion;
    motion.lag = lag_.data();
    motion.lag_kept = 1;
    motion.lag_gain = -1;
    kick_and_drift(update->dt / 2, 0, motion);
  } else {
    kick_and_correct();
  }
  if (options_.independent_noise) {
    complete(renewal_);
    complete(foresight_);
    for (int i = 0; i < atom->nlocal; ++i) add_at(f, i, quad_at(renewal_.data(), i));
  }
}

void AbStepper::kick_and_correct() {
  double* v = flat(atom->v);
  double* f = flat(atom->f);
  double* lag = lag_.data();
  const double* lead = lead_.data();
  const double h = update->dt;
  const AbParameters p = p_;
  drag_.finish_recording();
  const Field* solved = p.is_implicit() ? &solve_implicit_drag((1 - p.beta) * h / 2) : nullptr;

  // The pressure is that of the forces applied here: the mean of the two half-kicks.
  const bool wants_virial = force->pair->vflag_either != 0;
  drag_.fit(shift_);
  drag_.fit(correction_);
  for_each_atom([&](std::size_t i, double rate) {
    const Quad half_kick = h / 2 * rate * (solved != nullptr ? (*solved)[i] : quad_at(f, i));
    const Quad new_lag = quad_at(lag, i) - half_kick;
    add_at(v, i, half_kick);
    if (p.alpha < 1) set_at(lag, i, new_lag);
    // Relative to the old v, this half-kick took the drag at lead + (1 - beta) half_kick, and the
    // next takes it at half_kick + (1 - alpha) new_lag. The evaluation took it at lead.
    shift_[i] = p.beta * half_kick + (1 - p.alpha) * new_lag - quad_at(lead, i);
    if (wants_virial) correction_[i] = (1 - p.beta) * half_kick + 0.5 * shift_[i];
  });
  if (wants_virial) drag_.add_to_pair_virial(correction_);

  if (p.alpha == 1 && p.beta == 0) return;  // both take the drag at v
  drag_.add_to_forces(shift_);
}

}  // namespace shf
