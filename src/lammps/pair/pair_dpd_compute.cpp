// The pair styles' forces: from LAMMPS's state to a job for the kernel.
#include <cmath>
#include <stdexcept>

#include "atom.h"
#include "compute.h"
#include "error.h"
#include "force.h"
#include "neigh_list.h"
#include "update.h"

#include "kernel/extent.h"
#include "lammps/host/neighbor_settings.h"
#include "lammps/host/stability.h"
#include "lammps/pair/pair_dpd.h"
#include "lammps/pair/pair_tally.h"

namespace shf {

void PairDpd::compute(int eflag, int vflag) {
  ev_init(eflag, vflag);
  if (!table_) make_table();
  guard_->before_forces();
  ForceJob job = whole_force();
  if (const std::shared_ptr<Driver> driver = driver_.lock()) {
    (*driver)(*this, job);
  } else if (update->whichflag == 1 && update->setupflag == 0) {
    check_speeds(lmp, extent_of(job.atoms.velocity, job.atoms.owned));
  }

  if (!list_reason_.empty()) return apply_lammps_list(job);
  if (update->whichflag == 1) hasten_default_sort(lmp);
  rules_.apply_to(job);
  try {
    forces_.search_and_apply(job);
  } catch (const std::runtime_error& problem) {
    stop_unstable(lmp, problem.what());
  }
}

void PairDpd::make_table() {
  table_.emplace(atom->ntypes, [&](int i, int j) {
    const Coefficients c = acts_between(i, j) ? coefficients_[index(i, j)] : Coefficients();
    if (c.cutoff * c.cutoff > cutsq[i][j]) {
      error->all(FLERR, "Pair style {}: a longer cutoff needs a run without 'pre no'", name());
    }
    return c;
  });
}

ForceJob PairDpd::whole_force() {
  ForceJob job;
  job.atoms = rules_.atoms();
  job.table = &*table_;
  job.image = rules_.image_labels(table_->cutoff());

  Channel& channel = job.main;
  channel.conservative = 1;
  channel.force = flat(atom->f);
  channel.tally = tally_into(*this);
  if (update->whichflag != 2) {  // a minimizer needs a force that is a gradient
    channel.drag = 1;
    channel.noise = std::sqrt(2 * force->boltz * temperature() / update->dt);
    channel.draw = clock_->advance();
    channel.key = {static_cast<std::uint32_t>(seed_), Stream::kPair, instance_,
                   clock_->salt(channel.draw)};
  }

  // The tally computes know only forces along the pair.
  if (evflag != 0 && num_tally_compute > 0 && !variant_.extended) {
    did_tally_flag = 1;
    channel.tally.observer = [this](Index i, Index j, const Quad& r, const Quad& f, double energy) {
      for (int k = 0; k < num_tally_compute; ++k) {
        list_tally_compute[k]->pair_tally_callback(static_cast<int>(i), static_cast<int>(j),
                                                   atom->nlocal, pushes_ghosts() ? 1 : 0, energy, 0,
                                                   dot(r, f) / dot(r, r), r.x, r.y, r.z);
      }
    };
  }
  return job;
}

double PairDpd::temperature() const {
  const auto elapsed = static_cast<double>(update->ntimestep - update->beginstep);
  const auto length = static_cast<double>(update->endstep - update->beginstep);
  if (length <= 0) return start_temperature_;
  return std::max(start_temperature_ + (stop_temperature_ - start_temperature_) * elapsed / length,
                  0.0);
}

bool PairDpd::pushes_ghosts() const {
  return !list_reason_.empty() && force->newton_pair != 0;
}

void PairDpd::apply_lammps_list(const ForceJob& job) {
  // A queue holds pairs that are alike: bonded at one level, and all one-sided or none.
  std::array<std::array<PairQueue, 2>, 4> queues;
  const auto flush = [&](int level, PairQueue& queue) {
    forces_.apply_listed(queue, std::sqrt(force->special_lj[level]));
    queue.count = 0;
  };
  for (auto& of_level : queues) {
    for (PairQueue& queue : of_level) queue.reserve(PairQueue::kEnough);
    of_level[1].one_sided = true;
  }

  forces_.begin_listed(job);
  const int first_one_sided = pushes_ghosts() ? atom->nlocal + atom->nghost : atom->nlocal;
  const double* x = job.atoms.position;
  for (int n = 0; n < list->inum; ++n) {
    const int i = list->ilist[n];
    const double* cutoff_squared = cutsq[atom->type[i]];
    for (int k = 0; k < list->numneigh[i]; ++k) {
      const int level = sbmask(list->firstneigh[i][k]);
      const int j = list->firstneigh[i][k] & NEIGHMASK;
      const Quad r = quad_at(x, i) - quad_at(x, j);
      PairQueue& queue = queues[level][j >= first_one_sided ? 1 : 0];
      queue.first[queue.count] = j;
      queue.second[queue.count] = i;
      queue.count += dot(r, r) < cutoff_squared[atom->type[j]] ? 1 : 0;
      if (queue.count == PairQueue::kEnough) flush(level, queue);
    }
  }
  for (int level = 0; level < 4; ++level) {
    for (PairQueue& queue : queues[level]) flush(level, queue);
  }
  forces_.end_listed(pushes_ghosts());
}

double PairDpd::single(int /*i*/, int /*j*/, int itype, int jtype, double rsq,
                       double /*factor_coul*/, double factor_lj, double& fforce) {
  const Coefficients& c = coefficients_[index(itype, jtype)];
  const double r = std::sqrt(rsq);
  fforce = 0;
  if (r < kCoincident || r >= c.cutoff) return 0;
  const double push = factor_lj * c.repulsion * (1 - r / c.cutoff);
  fforce = push / r;
  return push * (c.cutoff - r) / 2;
}

}  // namespace shf
