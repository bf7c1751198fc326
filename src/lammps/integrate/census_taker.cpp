#include "lammps/integrate/census_taker.h"

#include <algorithm>
#include <cmath>

#include "core/noise.h"
#include "lammps/host/queries.h"

namespace shf {

// The shadow scheme has the conservative force in its history.
void CensusTaker::plan(ForceWork& work) const {
  work.dpd.wants_friction = true;
  work.dpd.wants_conservative |= !options_.is_shadow;
}

void CensusTaker::probe(std::uint64_t draw) {
  thermal_energy = cutoff_ = 0;
  for (const PairDpd* style : forces_.dpd_styles()) {
    thermal_energy = std::max(thermal_energy, force->boltz * style->temperature());
    for (int i = 1; i <= atom->ntypes; ++i)
      cutoff_ = std::max(cutoff_, style->coefficients_between(i, i).cutoff);
    if (cutoff_ == 0) cutoff_ = force->pair->cutforce;
  }
  if (!options_.is_shadow || !forces_.has_bonded()) return;

  // How much the bonded forces change when each atom moves a little, at random. That needs no
  // motion, so it can be known before the first step.
  const double size = 0.003 * cutoff_;
  const std::size_t all = atom->nlocal + atom->nghost;
  double* x = flat(atom->x);
  const std::vector<double> positions(x, x + 3 * all);
  std::vector<double> before;
  std::vector<double> after;
  forces_.evaluate_bonded(ForceEvaluator::Ghosts::kInPlace, before);
  for (std::size_t i = 0; i < all; ++i) {
    const auto words =
        random_words({0, Stream::kProbe}, {static_cast<std::uint32_t>(atom->tag[i]), 0, draw});
    for (int k = 0; k < domain->dimension; ++k)
      x[3 * i + k] += size * std::sqrt(12.0) * (0x1p-32 * words[k] - 0.5);
  }
  forces_.evaluate_bonded(ForceEvaluator::Ghosts::kInPlace, after);
  std::copy(positions.begin(), positions.end(), x);

  bond_stiffness_.resize(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) {
    const Quad change = quad_at(after.data(), i) - quad_at(before.data(), i);
    bond_stiffness_[i] = std::sqrt(dot(change, change) / domain->dimension) / size;
  }
}

Census CensusTaker::finish() {
  const IntegratedAtoms atoms = our_atoms();
  const ShadowState state = history_.shadow_state();
  const double h = update->dt;
  const double per_axis = 1. / domain->dimension;
  const bool has_forces = thermal_energy > 0 && update->setupflag == 0;
  const Field& langevin = forces_.fixes.random;
  Census census(atom->ntypes);
  stiffest_bond = 0;
  for (std::size_t i = 0; i < atoms.owned; ++i) {
    const double inverse_mass = atoms.inverse_mass(i);
    if (inverse_mass == 0) continue;
    const auto in_thermal_units = [&](const Quad& acceleration) {
      return has_forces ? h * h * per_axis * dot(acceleration, acceleration) /
                              (inverse_mass * thermal_energy)
                        : 0;
    };
    Measures measures;
    measures.friction = h * inverse_mass * forces_.dpd.friction[i] * per_axis;
    measures.travel = h * std::sqrt(thermal_energy * inverse_mass) / cutoff_;
    if (options_.is_shadow) {
      measures.stiffness = in_thermal_units(quad_at(state.c, i) - quad_at(state.c_before, i));
      measures.force = in_thermal_units(quad_at(state.c, i));
      if (!langevin.empty() && has_forces)
        measures.langevin = in_thermal_units(inverse_mass * langevin[i]) / 2;
    } else {
      Quad repulsion;
      for (const auto& parts : forces_.dpd.of_style)
        repulsion += quad_at(parts.conservative.data(), i);
      measures.force = in_thermal_units(inverse_mass * repulsion);
    }
    if (!bond_stiffness_.empty()) measures.bonded = h * h * inverse_mass * bond_stiffness_[i];
    stiffest_bond = std::max(stiffest_bond, measures.bonded);
    census.add(atom->type[i], measures);
  }
  bond_stiffness_ = std::vector<double>();

  std::vector<double>& sums = census.numbers();
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), static_cast<int>(sums.size()), MPI_DOUBLE, MPI_SUM,
                world);
  MPI_Allreduce(MPI_IN_PLACE, &stiffest_bond, 1, MPI_DOUBLE, MPI_MAX, world);
  return census;
}

}  // namespace shf
