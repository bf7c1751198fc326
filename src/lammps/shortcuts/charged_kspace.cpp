#include "lammps/shortcuts/charged_kspace.h"

#include <string_view>
#include <utility>

#include "core/scoped_value.h"
#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"
#include "lammps/shortcuts/shortcuts.h"

namespace shf {

// The solvers with an accelerator's suffix keep arrays of their own.
void ChargedKSpace::init(bool is_wanted) {
  const bool is_on = is_wanted && force->kspace != nullptr && force->kspace->compute_flag != 0;
  const std::string_view style = is_on ? force->kspace_style : "";
  is_wanted_ = (style == "pppm" || style == "ewald") && Shortcuts::allow(lmp, kChargedKSpace);
}

void ChargedKSpace::compute(int eflag, int vflag) {
  LAMMPS_NS::KSpace& solver = *force->kspace;
  atoms_.resize(atom->nlocal + 1);
  std::size_t count = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    atoms_[count] = i;
    count += atom->q[i] != 0 ? 1 : 0;
  }
  // The solver's per-atom energies and stresses must be in the order of all atoms.
  const bool is_per_atom = (eflag & LAMMPS_NS::ENERGY_ATOM) != 0 ||
                           (vflag & (LAMMPS_NS::VIRIAL_ATOM | LAMMPS_NS::VIRIAL_CENTROID)) != 0;
  if (is_per_atom) return solver.compute(eflag, vflag);
  // The solver's calls are collective, so all ranks must take part in the check.
  const bool checks = std::exchange(checked_style_, force->kspace_style) != force->kspace_style;
  if (!checks && 10 * count >= 9 * atoms_.size()) return solver.compute(eflag, vflag);
  atoms_.resize(count);

  charges_.resize(count);
  positions_.resize(3 * count);
  forces_.assign(3 * count, 0);
  position_rows_.resize(count);
  force_rows_.resize(count);
  for (std::size_t k = 0; k < count; ++k) {
    charges_[k] = atom->q[atoms_[k]];
    set_at(positions_.data(), k, quad_at(flat(atom->x), atoms_[k]));
    position_rows_[k] = &positions_[3 * k];
    force_rows_[k] = &forces_[3 * k];
  }
  {
    const ScopedValue<int> owned(atom->nlocal, static_cast<int>(count));
    const ScopedValue<double*> charges(atom->q, charges_.data());
    const ScopedValue<double**> positions(atom->x, position_rows_.data());
    const ScopedValue<double**> forces(atom->f, force_rows_.data());
    const ScopedValue<int*> no_types(atom->type, nullptr);
    const ScopedValue<int*> no_groups(atom->mask, nullptr);
    const ScopedValue<LAMMPS_NS::tagint*> no_ids(atom->tag, nullptr);
    solver.compute(eflag, vflag);
  }
  if (checks) return compute_and_compare(eflag, vflag);
  for (std::size_t k = 0; k < count; ++k)
    add_at(flat(atom->f), atoms_[k], quad_at(forces_.data(), k));
}

void ChargedKSpace::compute_and_compare(int eflag, int vflag) {
  const std::vector<double> before(flat(atom->f), flat(atom->f) + 3 * atom->nlocal);
  force->kspace->compute(eflag, vflag);
  double misses = 0;
  double sizes = 0;
  for (std::size_t k = 0; k < atoms_.size(); ++k) {
    const Quad whole = quad_at(flat(atom->f), atoms_[k]);
    const Quad part = quad_at(forces_.data(), k);
    const Quad miss = whole - quad_at(before.data(), atoms_[k]) - part;
    misses += dot(miss, miss);
    sizes += dot(whole, whole) + dot(part, part);
  }
  assume(lmp, !(misses > 1e-8 * sizes), "neutral atoms have no part in a long-range solver");
}

}  // namespace shf
