#include "lammps/internals/own_comm.h"

#include <algorithm>
#include <typeinfo>
#include <utility>
#include <vector>

#include "core/scoped_value.h"
#include "lammps/internals/assumptions.h"
#include "lammps/internals/protected_members.h"

namespace shf {

OwnComm::OwnComm(LAMMPS_NS::LAMMPS* lmp, bool has_forces_on_ghosts, Listener listener)
    : Comm(*lmp->comm),
      swaps_(lmp),
      listener_(std::move(listener)),
      has_forces_on_ghosts_(has_forces_on_ghosts),
      is_one_swap_enough_(swaps_.lay_out()) {
  copy_arrays(lmp->comm);
  stock_.reset(lmp->comm);
}

void OwnComm::install(LAMMPS_NS::LAMMPS* lmp, bool has_forces_on_ghosts, Listener listener) {
  const Comm& present = *lmp->comm;
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  if (typeid(present) != typeid(OwnComm) && present.style == BRICK && present.mode == SINGLE &&
      present.*CommMembers::kBorderGroup == 0 && lmp->kokkos == nullptr &&
      lmp->neighbor->style != LAMMPS_NS::Neighbor::MULTI && atom.firstgroupname == nullptr &&
      is_among(atom.atom_style, styles::kPlainAtoms)) {
    lmp->comm = new OwnComm(lmp, has_forces_on_ghosts, std::move(listener));
  }
}

void OwnComm::withdraw(LAMMPS_NS::LAMMPS* lmp) {
  if (auto* own = dynamic_cast<OwnComm*>(lmp->comm)) own->stock();
  abandon(lmp);
}

void OwnComm::abandon(LAMMPS_NS::LAMMPS* lmp) {
  const std::unique_ptr<OwnComm> own(dynamic_cast<OwnComm*>(lmp->comm));
  if (own == nullptr) return;
  lmp->comm = own->stock_.release();
  if (own->are_ghosts_ours_) lmp->update->first_update = 0;
}

OwnImages OwnComm::own_images(LAMMPS_NS::LAMMPS* lmp) {
  const auto* own = dynamic_cast<OwnComm*>(lmp->comm);
  return own != nullptr && own->are_ghosts_ours_ ? own->swaps_.own_images() : OwnImages();
}

LAMMPS_NS::Comm& OwnComm::stock() {
  if (!std::exchange(are_ghosts_ours_, false)) return *stock_;
  const std::size_t owned = atom->nlocal;
  const std::size_t all = owned + atom->nghost;
  const std::vector<double> positions(flat(atom->x) + 3 * owned, flat(atom->x) + 3 * all);
  const std::vector<double> velocities(flat(atom->v) + 3 * owned, flat(atom->v) + 3 * all);
  const std::vector<LAMMPS_NS::tagint> ids(atom->tag + owned, atom->tag + all);
  if (map_style != LAMMPS_NS::Atom::MAP_NONE) atom->map_clear();
  atom->nghost = 0;
  double* const x = flat(atom->x);
  swaps_.point_to_places(atom->x);
  stock_->borders();
  for (std::size_t i = 0; i < owned; ++i) atom->x[i] = x + 3 * i;
  assume(lmp,
         std::equal(ids.begin(), ids.end(), atom->tag + owned, atom->tag + owned + atom->nghost),
         "Comm chooses ghosts by one swap through each face");
  std::copy(positions.begin(), positions.end(), flat(atom->x) + 3 * owned);
  std::copy(velocities.begin(), velocities.end(), flat(atom->v) + 3 * owned);
  return *stock_;
}

void OwnComm::setup() {
  are_ghosts_ours_ = false;  // new ones follow
  stock_->setup();
  std::copy_n(stock_->cutghost, 3, cutghost);
  is_one_swap_enough_ = swaps_.lay_out();
}

// On one rank there is only something to do if an atom is lost.
void OwnComm::exchange() {
  are_ghosts_ours_ = false;
  if (nprocs > 1 || !swaps_.holds_all_atoms()) return stock_->exchange();
  if (map_style != LAMMPS_NS::Atom::MAP_NONE) atom->map_clear();
  atom->nghost = 0;
}

// A fix may come to give the ghosts numbers of its own.
void OwnComm::borders() {
  are_ghosts_ours_ = is_one_swap_enough_ && atom->nextra_border == 0 && swaps_.choose_ghosts();
  if (!are_ghosts_ours_) return stock_->borders();
  if (map_style != LAMMPS_NS::Atom::MAP_NONE) atom->map_set();
}

void OwnComm::forward_comm(int dummy) {
  if (are_ghosts_ours_) return swaps_.send_motion(ghost_velocity != 0);
  const ScopedValue<int> as_asked(stock_->ghost_velocity, ghost_velocity);
  stock_->forward_comm(dummy);
}

void OwnComm::reverse_comm() {
  if (has_forces_on_ghosts_) are_ghosts_ours_ ? swaps_.collect_forces() : stock_->reverse_comm();
}

}  // namespace shf
