#include "lammps/host/ghost_guard.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "error.h"
#include "force.h"
#include "neigh_list.h"
#include "neighbor.h"
#include "update.h"
#include "utils.h"

#include "lammps/host/styles.h"

namespace shf {

GhostGuard::GhostGuard(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg) : Fix(lmp, narg, arg) {
  comm_forward = 3;
  next_reneighbor = -1;
}

bool GhostGuard::checks_every_step() const {
  return neighbor->every == 1 && neighbor->delay <= 1;
}

bool GhostGuard::has_neighbor_list() const {
  return std::any_of(neighbor->lists, neighbor->lists + neighbor->nlist,
                     [](const LAMMPS_NS::NeighList* list) { return list->occasional == 0; });
}

void GhostGuard::init() {
  has_own_search_ = std::exchange(is_search_announced_, false);
  force_reneighbor = has_own_search_ && update->whichflag == 1 && !checks_every_step() ? 1 : 0;
  next_reneighbor = -1;

  // Whether a ghost gets the velocity of the sheared boundary, LAMMPS decides by the groups of
  // some other atom. That is harmless only if all atoms are in the group of fix deform, which the
  // markers of pair srp never are. Under rRESPA, the velocities of ghosts lag.
  const bool has_outsiders =
      domain->deform_groupbit != groupbit || has_fix(*modify, {"SRP", "SRPREACT"});
  has_wrong_velocities_ =
      (domain->deform_vremap != 0 && has_outsiders) ||
      (is_any_of(update->integrate_style, {"respa"}) && force->newton_pair == 0);
}

void GhostGuard::before_forces() {
  if (has_wrong_velocities_) comm->forward_comm(this);
  if (neighbor->ago != 0) return;
  lifetime_ = age_;
  // LAMMPS calls a build dangerous if it came at the first chance, even if that is every step.
  if (checks_every_step() || (force_reneighbor != 0 && !has_neighbor_list())) neighbor->ndanger = 0;
  if (force_reneighbor == 0) return;
  positions_.assign(flat(atom->x), flat(atom->x) + 3 * static_cast<std::size_t>(atom->nlocal));
  normals_ = face_normals(*domain);
}

double GhostGuard::ghost_reach() const {
  const double asked = comm->mode == LAMMPS_NS::Comm::SINGLE ? comm->cutghostuser : 0;
  return std::max(force->pair->cutforce + neighbor->skin, asked);
}

// Reneighbouring reorders the atoms, which is as bad for kept pairs as any motion.
double GhostGuard::pace() const {
  constexpr int kShortLifetime = 4;
  const int steps = std::max(lifetime_, neighbor->ago);
  if (steps <= kShortLifetime || update->whichflag != 1) {
    return std::numeric_limits<double>::infinity();
  }
  return (force_reneighbor != 0 ? ghost_reach() - force->pair->cutforce : neighbor->skin) / steps;
}

// An atom that is no ghost of a rank was further from all of that rank's atoms than the reach of
// the ghosts, across some face. In box lengths, that holds however the box has changed since.
bool GhostGuard::may_miss_a_pair() const {
  const std::array<Quad, 3> normals = face_normals(*domain);
  std::array<double, 6> furthest{};  // forwards and backwards
  furthest.fill(-std::numeric_limits<double>::max());
  for (std::size_t i = 0; i < positions_.size() / 3; ++i) {
    for (std::size_t k = 0; k < 3; ++k) {
      const double moved = dot(normals[k], quad_at(flat(atom->x), i)) -
                           dot(normals_[k], quad_at(positions_.data(), i));
      furthest[k] = std::max(furthest[k], moved);
      furthest[3 + k] = std::max(furthest[3 + k], -moved);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, furthest.data(), furthest.size(), MPI_DOUBLE, MPI_MAX, world);

  const double cutoff = force->pair->cutforce;
  const double reach = ghost_reach();
  for (int k = 0; k < domain->dimension; ++k) {
    const double margin = reach * std::sqrt(dot(normals_[k], normals_[k])) -
                          cutoff * std::sqrt(dot(normals[k], normals[k]));
    if (furthest[k] + furthest[3 + k] > margin) return true;
  }
  return false;
}

// The script's own schedule stands, and this only adds to it.
void GhostGuard::post_integrate() {
  age_ = neighbor->ago + 1;
  if (force_reneighbor == 0) return;
  if ((age_ >= neighbor->delay && age_ % neighbor->every == 0) || !may_miss_a_pair()) return;
  next_reneighbor = update->ntimestep;
  if (std::exchange(has_warned_, true) || comm->me != 0) return;
  error->warning(FLERR,
                 "'neigh_modify every {} delay {}' could miss DPD pairs at step {}; reneighboring "
                 "early whenever that is so",
                 neighbor->every, neighbor->delay, update->ntimestep);
}

void GhostGuard::post_run() {
  if (comm->me != 0 || !has_own_search_ || has_neighbor_list()) return;
  LAMMPS_NS::utils::logmesg(
      lmp, "SHF: pairs were found without a neighbor list, so LAMMPS counts 0 neighbors\n");
}

// The image of any atom moves with the boundary.
int GhostGuard::pack_forward_comm(int n, int* atoms, double* buffer, int pbc_flag, int* pbc) {
  Quad flow;
  if (pbc_flag != 0 && domain->deform_vremap != 0) {
    const double* rate = domain->h_rate;
    flow = pbc[0] * Quad{rate[0], 0, 0} + pbc[1] * Quad{0, rate[1], 0} +
           pbc[2] * Quad{0, 0, rate[2]} +
           Quad{pbc[5] * rate[5] + pbc[4] * rate[4], pbc[3] * rate[3], 0};
  }
  for (int k = 0; k < n; ++k) set_at(buffer, k, quad_at(flat(atom->v), atoms[k]) + flow);
  return 3 * n;
}

void GhostGuard::unpack_forward_comm(int n, int first, double* buffer) {
  for (int k = 0; k < n; ++k) set_at(flat(atom->v), first + k, quad_at(buffer, k));
}

}  // namespace shf
