// From LAMMPS's state to a job for the kernel, and the two ways of finding its pairs.
#include <array>
#include <cmath>
#include <stdexcept>

#include "lammps/host/queries.h"
#include "lammps/host/stability.h"
#include "lammps/internals/hybrid_virial.h"
#include "lammps/internals/own_comm.h"
#include "lammps/pair/pair_shf.h"

namespace shf {

// LAMMPS would sum the virial from the forces on atoms and ghosts, but we leave out those on
// ghosts. So we always tally it pair by pair.
void PairShf::compute(int eflag, int vflag) {
  using LAMMPS_NS::VIRIAL_FDOTR;
  const bool hybrid_sums_forces = force->pair != this && is_summing_forces(*force->pair);
  if (hybrid_sums_forces || (vflag & VIRIAL_FDOTR) != 0)
    vflag = (vflag & ~VIRIAL_FDOTR) | LAMMPS_NS::VIRIAL_PAIR;
  ev_init(eflag, vflag);
  guard_->before_forces();
  if (hybrid_sums_forces) {
    const int pushed = atom->nlocal + (pushes_ghosts() ? atom->nghost : 0);
    add_to_hybrid_virial(lmp, *this, pushed, [this] { add_forces(); });
  } else {
    add_forces();
  }
}

void PairShf::check_reach(int i, int j) const {
  const double cutoff = reach(i, j);
  if (cutoff * cutoff > cutsq[i][j]) {
    error->all(FLERR, "Pair style {}: a longer cutoff needs a run without 'pre no'", name_);
  }
}

ForceJob PairShf::conservative_job(Term& term) {
  ForceJob job;
  job.atoms = term.rules.atoms();
  job.table = &*term.table;
  job.main.conservative = 1;
  job.main.force = flat(atom->f);
  return job;
}

void PairShf::show_to_tally_computes(Tally& tally, bool is_coulomb) {
  if (evflag == 0 || num_tally_compute == 0) return;
  did_tally_flag = 1;
  tally.observer = [this, is_coulomb](Index i, Index j, const Quad& r, const Quad& f,
                                      double energy) {
    for (int k = 0; k < num_tally_compute; ++k) {
      list_tally_compute[k]->pair_tally_callback(
          static_cast<int>(i), static_cast<int>(j), atom->nlocal, pushes_ghosts() ? 1 : 0,
          is_coulomb ? 0 : energy, is_coulomb ? energy : 0, dot(r, f) / dot(r, r), r.x, r.y, r.z);
    }
  };
}

void PairShf::apply(Term& term, ForceJob& job) {
  try {
    has_own_search() ? apply_own_search(term, job) : apply_lammps_list(term, job);
  } catch (const PairBelowTable& problem) {
    error->one(FLERR,
               "{} at step {}: start the table at a shorter distance, or use a shorter timestep",
               problem.what(), update->ntimestep);
  } catch (const std::runtime_error& problem) {
    stop_unstable(lmp, problem.what());
  }
}

void PairShf::apply_own_search(Term& term, ForceJob& job) {
  job.weights = term.rules.weights(term.bond_weights, term.range.cutoff());
  job.atoms.images = job.may_use_own_images() ? OwnComm::own_images(lmp) : OwnImages();
  search_->run(*term.ticket, job.atoms, term.range, term.forces.visitor_for(job),
               approach_per_step);
}

bool PairShf::pushes_ghosts() const {
  return !has_own_search() && force->newton_pair != 0 && !needs_full_list_;
}

void PairShf::apply_lammps_list(Term& term, const ForceJob& job) {
  // A queue holds pairs that are alike: bonded at one level, and all one-sided or none.
  std::array<std::array<PairQueue, 2>, 4> queues;
  const auto flush = [&](int level, PairQueue& queue) {
    term.forces.apply_listed(queue, std::sqrt(term.bond_weights[level]));
    queue.count = 0;
  };
  for (auto& of_level : queues) {
    for (PairQueue& queue : of_level) queue.reserve(PairQueue::kEnough);
    of_level[1].one_sided = true;
  }

  term.forces.begin_listed(job);
  const int first_one_sided = pushes_ghosts() ? atom->nlocal + atom->nghost : atom->nlocal;
  const Atoms& atoms = job.atoms;
  for (int n = 0; n < list->inum; ++n) {
    const int i = list->ilist[n];
    if (atoms.only_with_value && atoms.value[i] == 0) continue;
    for (int k = 0; k < list->numneigh[i]; ++k) {
      const int level = sbmask(list->firstneigh[i][k]);
      const int j = list->firstneigh[i][k] & NEIGHMASK;
      if (needs_full_list_ && j < i) continue;
      const Quad r = quad_at(atoms.position, i) - quad_at(atoms.position, j);
      const double cutoff = job.table->cutoff(atoms.type[i], atoms.type[j]);
      PairQueue& queue = queues[level][j >= first_one_sided ? 1 : 0];
      queue.first[queue.count] = j;
      queue.second[queue.count] = i;
      queue.count += dot(r, r) < cutoff * cutoff ? 1 : 0;
      if (queue.count == PairQueue::kEnough) flush(level, queue);
    }
  }
  for (int level = 0; level < 4; ++level) {
    for (PairQueue& queue : queues[level]) flush(level, queue);
  }
  term.forces.end_listed(pushes_ghosts());
}

}  // namespace shf
