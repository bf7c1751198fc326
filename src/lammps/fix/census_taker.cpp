#include "lammps/fix/census_taker.h"

#include <algorithm>
#include <cmath>

#include "domain.h"
#include "update.h"

#include "core/noise.h"
#include "lammps/host/styles.h"

namespace shf {

void CensusTaker::prepare_forces() {
  thermal_energy_ = cutoff_ = 0;
  friction_.assign(atom->nlocal + atom->nghost, 0);
  if (options_.is_shadow) return;
  repulsion_.assign(3 * friction_.size(), 0);
  unused_.resize(repulsion_.size());
}

void CensusTaker::amend(const PairDpd& pair, ForceJob& job) {
  thermal_energy_ = std::max(thermal_energy_, force->boltz * pair.temperature());
  for (int i = 1; i <= atom->ntypes; ++i) {
    cutoff_ = std::max(cutoff_, pair.coefficients_between(i, i).cutoff);
  }
  if (cutoff_ == 0) cutoff_ = force->pair->cutforce;
  job.own_friction = friction_.data();
  if (options_.is_shadow) return;
  job.thermal_force = unused_.data();
  job.conservative_force = repulsion_.data();
}

void CensusTaker::finish_forces(std::uint64_t draw) {
  stepper_.collect({friction_.data(), 1, 1});
  if (!options_.is_shadow) stepper_.collect(Rows::of_vectors(repulsion_.data()));
  if (options_.is_shadow && bonded_.is_available()) probe_bonds(draw);
}

// How much the bonded forces change when each atom moves a little, at random. That needs no motion,
// so it can be known before the first step.
void CensusTaker::probe_bonds(std::uint64_t draw) {
  const double size = 0.003 * cutoff_;
  const std::size_t all = atom->nlocal + atom->nghost;
  double* x = flat(atom->x);
  const std::vector<double> positions(x, x + 3 * all);
  BondedForces::Scope scope(bonded_);
  const double* found = scope.evaluate();
  const std::vector<double> before(found, found + 3 * atom->nlocal);

  for (std::size_t i = 0; i < all; ++i) {
    const auto words =
        random_words({0, Stream::kProbe}, {static_cast<std::uint32_t>(atom->tag[i]), 0, draw});
    for (int k = 0; k < domain->dimension; ++k)
      x[3 * i + k] += size * std::sqrt(12.0) * (0x1p-32 * words[k] - 0.5);
  }
  found = scope.evaluate();
  std::copy(positions.begin(), positions.end(), x);

  bond_stiffness_.resize(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) {
    const Quad change = quad_at(found, i) - quad_at(before.data(), i);
    bond_stiffness_[i] = std::sqrt(dot(change, change) / domain->dimension) / size;
  }
}

Census CensusTaker::finish() {
  const IntegratedAtoms atoms = stepper_.our_atoms();
  const ShadowState state = history_.shadow_state();
  const double h = update->dt;
  const double per_axis = 1. / domain->dimension;
  const bool has_forces = thermal_energy_ > 0 && update->setupflag == 0;
  const Field& langevin = stepper_.report().langevin_force;
  Census census(atom->ntypes);
  stiffest_bond_ = 0;
  for (std::size_t i = 0; i < atoms.owned; ++i) {
    const double inverse_mass = atoms.inverse_mass(i);
    if (inverse_mass == 0) continue;
    const auto in_thermal_units = [&](const Quad& acceleration) {
      return has_forces ? h * h * per_axis * dot(acceleration, acceleration) /
                              (inverse_mass * thermal_energy_)
                        : 0;
    };
    Measures measures;
    measures.friction = h * inverse_mass * friction_[i] * per_axis;
    measures.travel = h * std::sqrt(thermal_energy_ * inverse_mass) / cutoff_;
    if (options_.is_shadow) {
      measures.stiffness = in_thermal_units(quad_at(state.c, i) - quad_at(state.c_before, i));
      measures.force = in_thermal_units(quad_at(state.c, i));
      if (!langevin.empty() && has_forces)
        measures.langevin = in_thermal_units(inverse_mass * langevin[i]) / 2;
    } else {
      measures.force = in_thermal_units(inverse_mass * quad_at(repulsion_.data(), i));
    }
    if (!bond_stiffness_.empty()) measures.bonded = h * h * inverse_mass * bond_stiffness_[i];
    stiffest_bond_ = std::max(stiffest_bond_, measures.bonded);
    census.add(atom->type[i], measures);
  }
  for (std::vector<double>* array : {&friction_, &bond_stiffness_, &repulsion_, &unused_})
    *array = std::vector<double>();

  std::vector<double>& sums = census.numbers();
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), static_cast<int>(sums.size()), MPI_DOUBLE, MPI_SUM,
                world);
  MPI_Allreduce(MPI_IN_PLACE, &stiffest_bond_, 1, MPI_DOUBLE, MPI_MAX, world);
  return census;
}

}  // namespace shf
