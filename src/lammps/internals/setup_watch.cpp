#include "lammps/internals/setup_watch.h"

#include <array>
#include <cmath>
#include <utility>

#include "angle.h"
#include "bond.h"
#include "dihedral.h"
#include "improper.h"
#include "kspace.h"
#include "library.h"
#include "output.h"
#include "region.h"

#include "core/fingerprint.h"
#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"
#include "lammps/internals/protected_members.h"

namespace shf {

namespace {

// These keep lists of atoms, and more, from one step to the next.
bool has_our_fix(const LAMMPS_NS::Modify& modify) {
  return has_fix(modify, "shf*");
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
bool mark_as_seen(Style& style) {
  return std::exchange(style.datamask_read, 1) != 1;
}

}  // namespace

// Tells whether any was new.
bool SetupWatch::mark_all_as_seen() {
  const auto before = std::exchange(marked_, std::set<const void*>());
  bool is_any_new = false;
  const auto mark = [&](auto* object) {
    if (object == nullptr) return;
    const bool is_new = mark_as_seen(*object);
    assume(lmp, is_new || !before || before->count(object) > 0,
           "a new style or region lacks the plugin's mark");
    is_any_new |= is_new;
    marked_->insert(object);
  };
  mark(force->bond);
  mark(force->angle);
  mark(force->dihedral);
  mark(force->improper);
  mark(force->kspace);
  for (LAMMPS_NS::Region* region : domain->get_region_list()) {
    if (region->moveflag == 0) mark(region);
    is_any_new |= mark_as_seen(*region);  // one that has moved may have no place for a mark
  }
  return is_any_new;
}

// Commands such as write_restart initialise the system, and do not set it up. The pair styles can
// go on from there, as the stock ones do.
void SetupWatch::init() {
  awaits_setup_ = false;
  if (update->whichflag == 2 || has_our_fix(*modify)) is_paused_ = false;
}

void SetupWatch::pause() {
  assume(lmp, !std::exchange(awaits_setup_, false), "the last 'pre' of a run command counts");
  mark_all_as_seen();
  at_pause_ = fingerprint();
  is_paused_ = true;
}

bool SetupWatch::resume() {
  const bool has_changed =
      !std::exchange(is_paused_, false) || fingerprint() != at_pause_ || mark_all_as_seen();
  awaits_setup_ = on_any_rank(has_changed, world);
  return !awaits_setup_;
}

std::uint64_t SetupWatch::fingerprint() const {
  Fingerprint hash;
  const auto add_addresses = [&](const auto*... objects) {
    (hash.add(reinterpret_cast<std::uintptr_t>(objects)), ...);
  };
  for (const Fix* fix : all_fixes(*modify)) {
    assume(lmp, fix == this || serial_number(*fix) != instance_me, "each fix has its own number");
    hash.add(serial_number(*fix));
  }
  for (int n = 0; n < modify->ncompute; ++n) hash.add(serial_number(*modify->compute[n]));
  for (const LAMMPS_NS::Pair* pair : pair_styles(force))
    hash.add(std::array{serial_number(*pair), has_our_fix(*modify) ? pair->compute_flag : 0});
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
