#include "lammps/fix/bonded_forces.h"

#include <algorithm>
#include <utility>

#include "angle.h"
#include "atom.h"
#include "bond.h"
#include "comm.h"
#include "dihedral.h"
#include "error.h"
#include "force.h"
#include "improper.h"
#include "update.h"

#include "lammps/host/style_table.h"
#include "lammps/host/styles.h"

namespace shf {

BondedForces::Scope::Scope(BondedForces& bonded) : bonded_(bonded) {
  const LAMMPS_NS::Atom& atom = *bonded.atom;
  // In a set-up, the forces on ghosts are still to be sent.
  const int count = atom.nlocal + (bonded.update->setupflag != 0 ? atom.nghost : 0);
  bonded.saved_.assign(flat(atom.f), flat(atom.f) + 3 * count);
}

BondedForces::Scope::~Scope() {
  std::copy(bonded_.saved_.begin(), bonded_.saved_.end(), flat(bonded_.atom->f));
}

double* BondedForces::Scope::evaluate(int eflag) {
  const LAMMPS_NS::Atom& atom = *bonded_.atom;
  LAMMPS_NS::Force& force = *bonded_.force;
  const bool pushes_ghosts = force.newton_bond != 0;
  double* forces = flat(atom.f);
  std::fill_n(forces, 3 * (atom.nlocal + (pushes_ghosts ? atom.nghost : 0)), 0.0);
  if (!bonded_.exists_) return forces;

  // Some dihedral styles tally a part into the pair style, which has it already.
  const int pair_eflag = std::exchange(force.pair->eflag_either, 0);
  const int pair_vflag = std::exchange(force.pair->vflag_either, 0);
  if (force.bond != nullptr) bonded_.vectorised_.compute_bonds(eflag, 0);
  if (force.angle != nullptr) bonded_.vectorised_.compute_angles(eflag, 0);
  if (force.dihedral != nullptr) force.dihedral->compute(eflag, 0);
  if (force.improper != nullptr) force.improper->compute(eflag, 0);
  force.pair->eflag_either = pair_eflag;
  force.pair->vflag_either = pair_vflag;

  if (pushes_ghosts) bonded_.ghosts_.add_to_owners(Rows::of_vectors(forces));
  return forces;
}

void BondedForces::evaluate_into(std::vector<double>& forces) {
  Scope scope(*this);
  const double* found = scope.evaluate();
  forces.assign(found, found + 3 * atom->nlocal);
}

void BondedForces::survey() {
  exists_ = has_bonded_styles(*atom, *force);
  obstacle_ = exists_ ? find_obstacle() : "";
}

std::string BondedForces::find_obstacle() const {
  for (const auto& [category, names] :
       {std::pair("bond", bond_styles(force)), std::pair("angle", angle_styles(force))}) {
    for (const std::string& name : names) {
      const std::string_view reason = why_no_substeps(category, name);
      if (!reason.empty())
        return std::string(category) + " style '" + name + "', which " + std::string(reason);
    }
  }
  if (has_fix(*modify, {"INTEL"}) || (has_fix(*modify, {"OMP"}) && comm->nthreads > 1)) {
    return "'package intel' or 'package omp' with several threads, which keep forces of their own";
  }
  return {};
}

void BondedForces::require_substeps() const {
  if (obstacle_.empty()) return;
  error->all(FLERR, "Fix shf cannot take substeps with {}: use 'substeps 1' and a shorter timestep",
             obstacle_);
}

}  // namespace shf
