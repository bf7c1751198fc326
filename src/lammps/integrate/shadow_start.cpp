#include "lammps/integrate/shadow_start.h"

#include <algorithm>
#include <vector>

#include "lammps/host/queries.h"
#include "step/shadow_history.h"

namespace shf {

void ShadowStart::take_up_history(StepSize step, bool has_langevin) {
  // This calls the constraining fixes again, so it is left out where nothing needs constraining.
  const bool may_keep_some =
      !history_.is_exact() && history_[History::kPausedVelocity].is_allocated();
  if (may_keep_some || step.substeps > 1) forces_.fixes.watch_again();
  if (!history_.is_exact()) sift_history(step);

  PerAtomArrays::Array& early_c = history_[History::kEarlyC];
  if (!has_langevin) return early_c.release();
  if (early_c.is_allocated()) return;
  early_c.allocate();
  std::copy_n(history_[History::kC].data(), 3 * atom->nlocal, early_c.data());
}

const double* ShadowStart::constrained_bonded_forces() {
  forces_.evaluate_bonded(ForceEvaluator::Ghosts::kInPlace, forces_.bonded);
  constrain(Rows::of_vectors(forces_.bonded.data()));
  return forces_.bonded.data();
}

void ShadowStart::sift_history(StepSize step) {
  ChangedSystem system;
  system.ours = our_atoms();
  system.others = atoms_in(lmp, others_.integrated_groups());
  system.paused_velocity = history_[History::kPausedVelocity].data();
  system.sum = [this](double* values, std::size_t count) {
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE, MPI_SUM, world);
  };
  system.constrain = [this](Field& change) { constrain(Rows::of(change)); };
  for (const Quad& random : forces_.fixes.random) {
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
  constrain(Rows::of_vectors(thermal));
  for (std::size_t k = 0; k < smooth.size(); ++k) smooth[k] -= thermal[k];
  system.force = smooth.data();
  system.thermal = thermal;

  const std::vector<bool> is_good =
      find_good_history(system, history_.shadow_state(), history_.step.h);
  adapt_history(step);
  if (step.substeps > 1) system.bonded = constrained_bonded_forces();
  keep_good_history(system, history_.shadow_state(), step, is_good);
}

void ShadowStart::adapt_history(StepSize step) {
  StepSize& old = history_.step;
  if (old == step) return;
  const IntegratedAtoms tracked = atoms_in(lmp, fix_.groupbit | others_.integrated_groups());
  if (old.substeps == 1 && step.substeps > 1) {
    history_[History::kB].allocate();
    history_[History::kBBefore].allocate();
    comm->forward_comm();  // the ghosts may still be at the hidden positions
    separate_bonded(tracked, history_.shadow_state(), constrained_bonded_forces());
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
