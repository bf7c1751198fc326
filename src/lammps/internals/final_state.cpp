#include "lammps/internals/final_state.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "angle.h"
#include "atom.h"
#include "bond.h"
#include "comm.h"
#include "compute.h"
#include "dihedral.h"
#include "domain.h"
#include "error.h"
#include "force.h"
#include "improper.h"
#include "kspace.h"
#include "modify.h"
#include "neighbor.h"

#include "update.h"

#include "lammps/host/styles.h"
#include "lammps/internals/scoped_box.h"

namespace shf {

using LAMMPS_NS::Fix;
namespace FixConst = LAMMPS_NS::FixConst;

namespace {

// Whether asking twice for the force of such a fix does no harm.
bool has_no_memory(Role role) {
  return role == Role::kForce || role == Role::kOverwritesForce || role == Role::kAveragesForce ||
         role == Role::kProjectsForce;
}

// Under `fix deform ... remap v` the periodic images move all the time, but the box only at the end
// of a step. This is the box when it is as much further on as the atoms are.
BoxShape advanced_shape(const LAMMPS_NS::Domain& box, double time) {
  BoxShape shape = shape_of(box);
  for (int k = 0; k < 3; ++k) {
    shape[k] += time * box.h_ratelo[k];
    shape[3 + k] += time * (box.h_ratelo[k] + box.h_rate[k]);
    shape[6 + k] += time * box.h_rate[3 + k];
  }
  return shape;
}

}  // namespace

void FinalState::evaluate(int eflag, int vflag) {
  refuse_chunks_of_forces();
  std::optional<ScopedBox> box;
  if (domain->deform_vremap != 0) box.emplace(*domain, advanced_shape(*domain, update->dt / 2));
  reneighbor();
  compute_forces(eflag, vflag);
}

std::vector<const LAMMPS_NS::Compute*> FinalState::chunks_in_use() const {
  std::vector<const LAMMPS_NS::Compute*> found;
  for (const LAMMPS_NS::Compute* compute : modify->get_compute_list()) {
    const std::array invoked = {compute->invoked_vector, compute->invoked_array,
                                compute->invoked_peratom};
    // That with which fix bond/react renumbers molecules is seen by nothing else.
    if (std::strstr(compute->id, "_CHUNK_ATOM") != nullptr) continue;
    if (std::strstr(compute->style, "chunk") != nullptr &&
        std::count(invoked.begin(), invoked.end(), update->ntimestep) > 0) {
      found.push_back(compute);
    }
  }
  return found;
}

// Compute chunk/atom keeps its result for the whole step, although we are about to reorder the
// atoms. One that was used before the forces has met LAMMPS's own reordering already.
void FinalState::refuse_chunks_of_forces() const {
  for (const LAMMPS_NS::Compute* compute : chunks_in_use()) {
    if (std::count(chunks_before_forces_.begin(), chunks_before_forces_.end(), compute) > 0)
      continue;
    error->all(FLERR,
               "Fix shf ba cannot bring compute {} '{}' to the end of a step, because a force "
               "depends on it: use fix shf shadow or gw",
               compute->id, compute->style);
  }
}

// The pre_exchange hooks are left out, since they insert atoms, try Monte Carlo moves and the like.
void FinalState::reneighbor() {
  for (Fix* fix : modify->get_fix_by_style("^SRP")) fix->pre_exchange();  // only places its markers
  const bool is_triclinic = domain->triclinic != 0;
  if (is_triclinic) domain->x2lamda(atom->nlocal);
  domain->pbc();
  if (domain->box_change != 0) {
    domain->reset_box();
    comm->setup();
    if (neighbor->style != LAMMPS_NS::Neighbor::NSQ) neighbor->setup_bins();
  }
  comm->exchange();
  comm->borders();
  if (is_triclinic) domain->lamda2x(atom->nlocal + atom->nghost);
  modify->pre_neighbor();
  neighbor->build(1);
  modify->post_neighbor();
}

void FinalState::compute_forces(int eflag, int vflag) {
  const std::size_t numbers = 3 * static_cast<std::size_t>(atom->nlocal + atom->nghost);
  std::fill_n(flat(atom->f), numbers, 0.0);
  if (atom->torque_flag != 0) std::fill_n(flat(atom->torque), numbers, 0.0);

  modify->pre_force(vflag);
  const auto add = [&](auto* style) {
    if (style != nullptr) style->compute(eflag, vflag);
  };
  add(force->pair);
  if (atom->molecular != LAMMPS_NS::Atom::ATOMIC) {
    add(force->bond);
    add(force->angle);
    add(force->dihedral);
    add(force->improper);
  }
  if (force->kspace != nullptr && force->kspace->compute_flag != 0) add(force->kspace);
  modify->pre_reverse(eflag, vflag);
  if (force->newton != 0) comm->reverse_comm();

  for (Fix* fix : all_fixes(*modify)) {
    if ((modify->get_fix_mask(fix) & FixConst::POST_FORCE) != 0 &&
        has_no_memory(others_.role_of(*fix))) {
      fix->post_force(vflag);
    }
  }
}

}  // namespace shf
