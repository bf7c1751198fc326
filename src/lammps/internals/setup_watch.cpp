#include "lammps/internals/setup_watch.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "angle.h"
#include "bond.h"
#include "comm.h"
#include "dihedral.h"
#include "improper.h"
#include "kspace.h"
#include "library.h"
#include "neighbor.h"
#include "output.h"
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

// The same for a bonded style or a solver, by a mask that only Kokkos uses.
template <class Style>
bool mark_as_seen(Style* style) {
  return style != nullptr && std::exchange(style->datamask_read, 1) != 1;
}

// Tells whether any was new.
bool mark_all_as_seen(LAMMPS_NS::Domain& domain, const LAMMPS_NS::Force& force) {
  const std::array are_new = {mark_as_seen(force.bond), mark_as_seen(force.angle),
                              mark_as_seen(force.dihedral), mark_as_seen(force.improper),
                              mark_as_seen(force.kspace)};
  bool is_any_new = std::count(are_new.begin(), are_new.end(), true) > 0;
  for (LAMMPS_NS::Region* region : domain.get_region_list()) is_any_new |= mark_as_seen(*region);
  return is_any_new;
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
  mark_all_as_seen(*domain, *force);
  at_pause_ = fingerprint();
  is_paused_ = true;
}

bool SetupWatch::resume() {
  bool has_changed = !std::exchange(is_paused_, false) || fingerprint() != at_pause_;
  has_changed |= mark_all_as_seen(*domain, *force);
  return !on_any_rank(has_changed, world);
}

std::uint64_t SetupWatch::fingerprint() const {
  Fingerprint hash;
  const auto add_addresses = [&](const auto*... objects) {
    (hash.add(reinterpret_cast<std::uintptr_t>(objects)), ...);
  };
  for (const Fix* fix : all_fixes(*modify)) hash.add(serial_number(*fix));
  for (int n = 0; n < modify->ncompute; ++n) hash.add(serial_number(*modify->compute[n]));
  for (const LAMMPS_NS::Pair* pair : pair_styles(force)) hash.add(serial_number(*pair));
  for (const LAMMPS_NS::Region* region : domain->get_region_list()) add_addresses(region);
  add_addresses(force->bond, force->angle, force->dihedral, force->improper, force->kspace, comm,
                update->integrate);
  if (const LAMMPS_NS::KSpace* solver = force->kspace) {
    hash.add(std::array{solver->order, solver->nx_pppm, solver->ny_pppm, solver->nz_pppm,
                        solver->slabflag, solver->differentiation_flag, solver->compute_flag});
    hash.add(solver->g_ewald);
  }
  // New output has not written any step yet.
  hash.add(*static_cast<const LAMMPS_NS::bigint*>(lammps_last_thermo(lmp, "step", 0)));
  for (int n = 0; n < output->ndump; ++n) hash.add(output->last_dump[n]);
  hash.add(atom->nghost == 0);  // as commands leave it that may move atoms between ranks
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
