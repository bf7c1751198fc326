#include "lammps/integrate/ba_stepper.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "lammps/host/queries.h"
#include "lammps/host/scoped_box.h"

namespace shf {

void BaStepper::plan(StepWork& work) const {
  if (work.is_setup) return;
  ForceWork& forces = work.forces;
  forces.dpd.wants_pairs = options_.ba_lambda > 0;
  if (work.is_observed) forces.dpd.thermostat = DpdWork::Thermostat::kTallied;
  forces.fixes.watches_constraints = forces.fixes.expects_correction = true;
}

void BaStepper::drift() {
  kick_and_drift(0, update->dt / 2);
  move_walls(-0.5);
}

// Fix move has taken its atoms to the end of the step, but forces act in the middle.
void BaStepper::move_walls(double steps) {
  if (others_.prescribed_groups() == 0) return;
  for (int i = 0; i < atom->nlocal; ++i) {
    if ((atom->mask[i] & others_.prescribed_groups()) == 0) continue;
    add_at(flat(atom->x), i, steps * update->dt * quad_at(flat(atom->v), i));
  }
}

// Compute chunk/atom keeps its result for the whole step, although `evaluate_at_end` reorders the
// atoms. One that was used before the forces has met LAMMPS's own reordering already.
void BaStepper::complete_forces(const StepWork& work) {
  if (!work.is_observed) return forces_.fixes.call(work.forces);
  const std::vector<const LAMMPS_NS::Compute*> before = chunks_in_use();
  forces_.fixes.call(work.forces);
  for (const LAMMPS_NS::Compute* compute : chunks_in_use()) {
    if (std::count(before.begin(), before.end(), compute) > 0) continue;
    error->all(FLERR,
               "Fix shf ba cannot bring compute {} '{}' to the end of a step, because a force "
               "depends on it: use fix shf shadow or gw",
               compute->id, compute->style);
  }
}

std::vector<const LAMMPS_NS::Compute*> BaStepper::chunks_in_use() const {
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

void BaStepper::kick(const StepWork& work) {
  if (options_.ba_lambda > 0) correct_drag(work.is_observed);
  kick_and_drift(update->dt, update->dt / 2);
  move_walls(0.5);
  for (LAMMPS_NS::Fix* reflector : others_.with_role(Role::kReflector)) reflector->post_integrate();
  if (work.is_observed) evaluate_at_end(work.forces);
}

// Turns LAMMPS's force, which has the drag at v, into the force of the kick.
void BaStepper::correct_drag(bool is_observed) {
  const double c = options_.ba_lambda * update->dt;
  const bool is_implicit = options_.implicit_drag;
  double* f = flat(atom->f);
  if (is_implicit) {
    const Field& solved = solve_implicit_drag(c);
    for (int i = 0; i < atom->nlocal; ++i) set_at(f, i, solved[i]);
    if (!is_observed && !forces_.fixes.totals.are_due()) return;
  }
  const IntegratedAtoms atoms = our_atoms();
  forces_.drag.fit(shift_);
  for (int i = 0; i < atom->nlocal; ++i) shift_[i] = c * atoms.inverse_mass(i) * quad_at(f, i);
  correct_totals(shift_);
  if (!is_observed && !is_implicit) forces_.drag.add_to_forces(shift_);
  if (!is_observed) return;

  DpdParts& parts = forces_.dpd;
  forces_.drag.whole_drag(shift_, correction_,
                          [&](std::size_t k) { return parts.thermal_tally(k); });
  for (int i = 0; i < atom->nlocal; ++i) add_at(parts.thermal.data(), i, correction_[i]);
  if (is_implicit) return;
  constrain(Rows::of(correction_));
  for (int i = 0; i < atom->nlocal; ++i) add_at(f, i, correction_[i]);
}

// Brings all that LAMMPS reports up to date, and leaves the trajectory alone.
void BaStepper::evaluate_at_end(const ForceWork& at_midpoint) {
  DpdParts& parts = forces_.dpd;
  if (parts.thermal_atom_virial.is_allocated()) parts.collect(parts.thermal_atom_virial.rows());

  // Under `fix deform ... remap v` the periodic images move all the time, but the box only at the
  // end of a step. It must be as much further on as the atoms are.
  std::optional<ScopedBox> box;
  if (domain->deform_vremap != 0) box.emplace(*domain, shape_after(*domain, update->dt / 2));
  ForceWork work;
  work.eflag = at_midpoint.eflag;
  work.vflag = at_midpoint.vflag;
  work.dpd.thermostat = DpdWork::Thermostat::kReplayed;
  forces_.evaluate(work);

  parts.thermal.release();
  parts.thermal_atom_virial.release();
  // Or the fixes that act when LAMMPS reneighbors, such as fix balance, might never get a turn.
  fix_.next_reneighbor = update->ntimestep + 1;
}

}  // namespace shf
