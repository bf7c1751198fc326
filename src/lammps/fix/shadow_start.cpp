// How a run of the shadow scheme takes up the history that the last one left.
#include <algorithm>

#include "comm.h"
#include "modify.h"
#include "update.h"

#include "lammps/fix/shadow_stepper.h"
#include "lammps/host/styles.h"
#include "step/shadow_history.h"

namespace shf {

void ShadowStepper::begin_run(const std::vector<PairDpd*>& pairs) {
  Stepper::begin_run(pairs);
  other_atoms_.begin_run();
  is_first_step_ = true;
  has_drifted_ = false;
  has_langevin_ = !others_.with_role(Role::kRandomForce).empty();
  has_only_dpd_and_bonds_ = force->kspace == nullptr && pair_styles(force).size() == pairs.size() &&
                            !others_.may_add_early_forces();
}

void ShadowStepper::finish_setup() {
  other_atoms_.finish_setup();
  // Pair srp has just added its markers, which are in no group.
  for (int i = 0; i < atom->nlocal; ++i) {
    if (atom->mask[i] == 0) history_.zero(i);
  }
}

// At the first drift, since only then have the fixes completed the set-up's forces.
void ShadowStepper::take_up_history() {
  const StepSize step{update->dt, options_.substeps};
  // This calls the constraining fixes again, so it is left out where nothing needs constraining.
  const bool may_keep_some =
      !history_.is_exact() && history_[History::kPausedVelocity].is_allocated();
  if (may_keep_some || step.substeps > 1) watch_constraints_again();
  if (!history_.is_exact()) sift_history(step);

  PerAtomArrays::Array& early_c = history_[History::kEarlyC];
  report_.langevin_force.clear();
  if (!has_langevin_) return early_c.release();
  if (early_c.is_allocated()) return;
  early_c.allocate();
  std::copy_n(history_[History::kC].data(), 3 * atom->nlocal, early_c.data());
}

void ShadowStepper::sift_history(StepSize step) {
  ChangedSystem system;
  system.ours = our_atoms();
  system.others = other_atoms_.integrated();
  system.paused_velocity = history_[History::kPausedVelocity].data();
  system.sum = [this](double* values, std::size_t count) {
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE, MPI_SUM, world);
  };
  system.constrain = [this](Field& change) { constraints_.apply(Rows::of(change)); };
  for (const Quad& random : report_.langevin_force) {
    system.langevin_square += dot(random, random) / static_cast<double>(atom->natoms);
  }
  system.sum(&system.langevin_square, 1);

  // See OtherAtoms::finish_setup.
  double* thermal = history_[History::kT].data();
  std::vector<double> smooth(flat(atom->f), flat(atom->f) + 3 * atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) {
    const double scale = system.others.inverse_mass(i) != 0 ? history_.step.h / step.h : 0;
    set_at(thermal, i, scale * quad_at(thermal, i));
  }
  constraints_.apply(Rows::of_vectors(thermal));
  for (std::size_t k = 0; k < smooth.size(); ++k) smooth[k] -= thermal[k];
  system.force = smooth.data();
  system.thermal = thermal;

  const std::vector<bool> is_good =
      find_good_history(system, history_.shadow_state(), history_.step.h);
  adapt_history(step);
  if (step.substeps > 1) {
    bonded_.evaluate_into(bonded_force_);
    constraints_.apply(Rows::of_vectors(bonded_force_.data()));
    system.bonded = bonded_force_.data();
  }
  keep_good_history(system, history_.shadow_state(), step, is_good);
}

void ShadowStepper::adapt_history(StepSize step) {
  StepSize& old = history_.step;
  if (old.h == step.h && old.substeps == step.substeps) return;
  const IntegratedAtoms tracked = atoms_in(lmp, group_bit_ | others_.integrated_groups());
  if (old.substeps == 1 && step.substeps > 1) {
    history_[History::kB].allocate();
    history_[History::kBBefore].allocate();
    comm->forward_comm();  // the ghosts may still be at the hidden positions
    bonded_.evaluate_into(bonded_force_);
    constraints_.apply(Rows::of_vectors(bonded_force_.data()));
    separate_bonded(tracked, history_.shadow_state(), bonded_force_.data());
  }
  change_step(our_atoms(), history_.shadow_state(), old, step);
  if (old.substeps > 1 && step.substeps == 1) {
    merge_bonded(tracked, history_.shadow_state());
    history_[History::kB].release();
    history_[History::kBBefore].release();
  }
  old = step;
}

}  // namespace shf
