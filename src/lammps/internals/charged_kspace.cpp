#include "lammps/internals/charged_kspace.h"

#include <memory>

#include "atom.h"
#include "force.h"

#include "lammps/host/stock_styles.h"
#include "lammps/host/styles.h"
#include "lammps/internals/scoped_value.h"

namespace shf {

class ChargedKSpace::StandIn : public LAMMPS_NS::KSpace {
 public:
  StandIn(LAMMPS_NS::LAMMPS* lmp, ChargedKSpace& owner) : KSpace(lmp), owner_(owner) {}

  void compute(int eflag, int vflag) override { owner_.compute(eflag, vflag); }

  // These two are reached only after an error has left the stand-in in place.
  void init() override {
    owner_.withdraw();
    force->kspace->init();
  }
  void setup() override {
    owner_.withdraw();
    force->kspace->setup();
  }

 private:
  ChargedKSpace& owner_;
};

bool ChargedKSpace::is_possible() const {
  return force->kspace != nullptr && force->kspace->compute_flag != 0 &&
         may_hide_neutral_atoms(force->kspace_style);
}

void ChargedKSpace::stand_in() {
  const LAMMPS_NS::KSpace* solver = force->kspace;
  substitution_.begin(force->kspace, [&] { return std::make_unique<StandIn>(lmp, *this); });
  force->kspace->g_ewald = solver->g_ewald;  // for the pair styles that are still to come
}

void ChargedKSpace::withdraw() {
  substitution_.end(force->kspace);
}

void ChargedKSpace::compute(int eflag, int vflag) {
  withdraw();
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
  if (is_per_atom || 10 * count >= 9 * atoms_.size()) return solver.compute(eflag, vflag);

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
  for (std::size_t k = 0; k < count; ++k)
    add_at(flat(atom->f), atoms_[k], quad_at(forces_.data(), k));
}

}  // namespace shf
