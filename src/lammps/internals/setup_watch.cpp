#include "lammps/internals/setup_watch.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "comm.h"
#include "kspace.h"
#include "neighbor.h"
#include "region.h"
#include "update.h"

#include "core/fingerprint.h"
#include "lammps/compute/compute_temp_config.h"
#include "lammps/host/styles.h"
#include "lammps/internals/protected_members.h"
#include "lammps/pair/pair_shf.h"

namespace shf {

namespace {

// These keep lists of atoms, and more, from one step to the next.
bool has_our_fix(const LAMMPS_NS::Modify& modify) {
  return has_fix(modify, {"shf"});
}

// A region has no serial number, and a new one may lie where the old one lay in memory. So we mark
// those that we have seen, by turning their displacements of +0 into -0.
bool mark_as_seen(LAMMPS_NS::Region& region) {
  bool is_new = false;
  for (double* displacement : {&region.dx, &region.dy, &region.dz}) {
    if (*displacement != 0 || std::signbit(*displacement)) continue;
    *displacement = -0.0;
    is_new = true;
  }
  return is_new;
}

}  // namespace

bool SetupWatch::is_needed(LAMMPS_NS::LAMMPS* lmp) {
  const LAMMPS_NS::Modify& modify = *lmp->modify;
  const auto is_ours = [](const LAMMPS_NS::Compute* compute) {
    return dynamic_cast<const ComputeTempConfig*>(compute) != nullptr;
  };
  return has_fix(modify, {"shf", kName}) || !pair_styles_of_type<PairShf>(lmp->force).empty() ||
         std::any_of(modify.compute, modify.compute + modify.ncompute, is_ours);
}

// Commands such as write_restart initialise the system, and do not set it up. The pair styles can
// go on from there, as the stock ones do.
void SetupWatch::init() {
  if (update->whichflag == 2 || has_our_fix(*modify)) is_paused_ = false;
}

void SetupWatch::pause() {
  for (LAMMPS_NS::Region* region : domain->get_region_list()) mark_as_seen(*region);
  at_pause_ = fingerprint();
  is_paused_ = true;
}

bool SetupWatch::resume() {
  bool has_changed = !std::exchange(is_paused_, false) || fingerprint() != at_pause_;
  for (LAMMPS_NS::Region* region : domain->get_region_list()) has_changed |= mark_as_seen(*region);
  return !on_any_rank(has_changed, world);
}

std::uint64_t SetupWatch::fingerprint() const {
  Fingerprint hash;
  const auto add_object = [&](const void* object, const char* name) {
    hash.add(reinterpret_cast<std::uintptr_t>(object));
    if (object != nullptr) hash.add_text(name);
  };
  for (const Fix* fix : all_fixes(*modify)) hash.add(serial_number(*fix));
  for (int n = 0; n < modify->ncompute; ++n) hash.add(serial_number(*modify->compute[n]));
  for (const LAMMPS_NS::Pair* pair : pair_styles(force)) hash.add(serial_number(*pair));
  for (const LAMMPS_NS::Region* region : domain->get_region_list()) add_object(region, region->id);
  add_object(force->bond, force->bond_style);
  add_object(force->angle, force->angle_style);
  add_object(force->dihedral, force->dihedral_style);
  add_object(force->improper, force->improper_style);
  add_object(force->kspace, force->kspace_style);
  if (force->kspace != nullptr) hash.add(force->kspace->g_ewald);  // which a new solver lacks
  add_object(update->integrate, update->integrate_style);
  add_object(comm, "");
  hash.add(std::array{comm->ghost_velocity, comm->mode, force->newton_pair, neighbor->style,
                      neighbor->nex_type, neighbor->nex_group, neighbor->nex_mol, neighbor->every,
                      neighbor->delay, domain->triclinic});
  hash.add(neighbor->skin);
  hash.add(domain->h);
  hash.add(std::array{atom->natoms, atom->nbonds, atom->nangles});
  const int watched = has_our_fix(*modify) ? atom->nlocal : 0;
  for (int i = 0; i < watched; ++i) hash.add(atom->tag[i] ^ atom->image[i]);
  return hash.value();
}

}  // namespace shf
