#include "lammps/pair/ghost_guard.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "lammps/host/queries.h"
#include "lammps/internals/protected_members.h"

namespace shf {

double ghost_reach(LAMMPS_NS::LAMMPS* lmp) {
  const double asked = lmp->comm->mode == LAMMPS_NS::Comm::SINGLE ? lmp->comm->cutghostuser : 0;
  return std::max(lmp->force->pair->cutforce + lmp->neighbor->skin, asked);
}

GhostGuard::GhostGuard(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
    : Fix(lmp, narg, arg), watch_(lmp) {
  force_reneighbor = 1;
  comm_forward = 3;
  next_reneighbor = -1;
}

bool GhostGuard::has_neighbor_list() const {
  return std::any_of(neighbor->lists, neighbor->lists + neighbor->nlist,
                     [](const LAMMPS_NS::NeighList* list) { return list->occasional == 0; });
}

bool GhostGuard::has_list_with_skin() const {
  const std::vector<LAMMPS_NS::Pair*> styles = pair_styles(force);
  return has_neighbor_list() || std::any_of(styles.begin(), styles.end(), [](const auto* style) {
           return has_pairs_in_list(*style);
         });
}

// `comm_modify reduce/multi` only saves ghosts, and changes no result. The ghosts that it saves
// cost less than LAMMPS's list would.
void GhostGuard::serve(bool has_own_search) {
  is_search_announced_ = has_own_search;
  int& is_reduced = comm->*CommMembers::kMultiReduce;
  const bool is_asked_for = is_reduced != 0 || has_suspended_reduction_;
  has_suspended_reduction_ = is_asked_for && has_own_search;
  is_reduced = is_asked_for && !has_own_search ? 1 : 0;
}

void GhostGuard::init() {
  has_own_search_ = std::exchange(is_search_announced_, false);
  if (!has_own_search_) serve(false);  // our pair styles may be gone
  // A `run ... pre no` may follow a command such as write_restart, for which whichflag is 0.
  const bool is_dynamics = has_own_search_ && update->whichflag != 2;
  skips_checks_ = is_dynamics && !checks_every_step(*neighbor);
  watch_.init();
  next_reneighbor = -1;

  // Whether a ghost gets the velocity of the sheared boundary, LAMMPS decides by the groups of
  // some other atom. That is harmless only if all atoms are in the group of fix deform, which the
  // markers of pair srp never are. Under rRESPA, the velocities of ghosts lag.
  const bool has_outsiders = domain->deform_groupbit != groupbit || has_fix(*modify, "SRP*");
  has_wrong_velocities_ = (domain->deform_vremap != 0 && has_outsiders) ||
                          (is_among(update->integrate_style, "respa*") && force->newton_pair == 0);
}

void GhostGuard::before_forces() {
  if (has_wrong_velocities_) comm->forward_comm(this);
  if (neighbor->ago != 0) return;
  watch_.note_new_ghosts();
  // LAMMPS calls a build dangerous if it came at the first chance, even if that is every step.
  if (checks_every_step(*neighbor) || (skips_checks_ && !has_list_with_skin()))
    neighbor->ndanger = 0;
  if (!skips_checks_) return;
  positions_.assign(flat(atom->x), flat(atom->x) + 3 * static_cast<std::size_t>(atom->nlocal));
  normals_ = face_normals(*domain);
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
  const double reach = ghost_reach(lmp);
  for (int k = 0; k < domain->dimension; ++k) {
    const double margin = reach * length(normals_[k]) - cutoff * length(normals[k]);
    if (furthest[k] + furthest[3 + k] > margin) return true;
  }
  return false;
}

// The script's own schedule stands, and this only adds to it.
void GhostGuard::post_integrate() {
  if (watch_.are_ghosts_stale()) next_reneighbor = update->ntimestep;
  if (!skips_checks_) return;
  const int age = neighbor->ago + 1;
  if ((age >= neighbor->delay && age % neighbor->every == 0) || !may_miss_a_pair()) return;
  next_reneighbor = update->ntimestep;
  if (std::exchange(has_warned_, true) || comm->me != 0) return;
  error->warning(FLERR,
                 "'neigh_modify every {} delay {}' could miss DPD pairs at step {}; reneighboring "
                 "early whenever that is so. Use 'every 1 delay 0' or a thicker skin to avoid this",
                 neighbor->every, neighbor->delay, update->ntimestep);
}

void GhostGuard::post_run() {
  watch_.note_pause();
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
