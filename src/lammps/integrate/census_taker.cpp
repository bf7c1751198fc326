#include "lammps/integrate/census_taker.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "core/noise.h"
#include "lammps/host/queries.h"
#include "lammps/integrate/force_probes.h"

namespace shf {

double accepted_moves(LAMMPS_NS::Fix& gcmc) {
  const auto successes = [&](int kind) { return gcmc.compute_vector(2 * kind + 1); };
  return successes(1) + successes(2) + (successes(0) + successes(3)) / 3;
}

// The shadow scheme has the conservative force in its history.
void CensusTaker::plan(ForceWork& work) const {
  work.dpd.wants_friction = true;
  work.dpd.wants_conservative |= !options_.is_shadow;
}

void CensusTaker::find_scales() {
  thermal_energy = cutoff_ = 0;
  double repulsion = 0;  // as an energy
  for (const PairDpd* style : forces_.dpd_styles()) {
    thermal_energy = std::max(thermal_energy, force->boltz * style->temperature());
    for (int i = 1; i <= atom->ntypes; ++i) {
      const Coefficients own = style->coefficients_between(i, i);
      cutoff_ = std::max(cutoff_, own.cutoff);
      repulsion = std::max(repulsion, own.strength * own.cutoff);
    }
    if (cutoff_ == 0) cutoff_ = force->pair->cutforce;
  }
  // Far below the repulsion, it is a flow or a relaxation that moves the atoms, and not kT.
  const double cold = 1e-3 * repulsion;
  energy_of_travel_ = thermal_energy;
  if (!options_.is_auto || thermal_energy > cold) return;
  const auto [kinetic, square_of_force] = motion_of_atoms();
  thermal_energy = thermal_energy == 0 ? kinetic + 0.1 * cutoff_ * std::sqrt(square_of_force)
                                       : std::clamp(kinetic, thermal_energy, cold);
  // Its fastest modes may be at rest, where no measure sees them, and must be stable all the same.
  energy_of_travel_ = std::max(thermal_energy, repulsion / 10);
}

// The means of m v^2 and of the square of the force, for an axis.
std::array<double, 2> CensusTaker::motion_of_atoms() const {
  std::array<double, 3> sums{};
  for (int i = 0; i < atom->nlocal; ++i) {
    if ((atom->mask[i] & (fix_.groupbit | others_.integrated_groups())) == 0) continue;
    const Quad v = quad_at(flat(atom->v), i);
    const Quad f = quad_at(flat(atom->f), i);
    sums = {sums[0] + domain->dimension, sums[1] + mass_of(*atom, i) * dot(v, v),
            sums[2] + dot(f, f)};
  }
  sum_over_ranks(sums, world);
  if (sums[0] == 0) return {};
  return {force->mvv2e * sums[1] / sums[0], sums[2] / sums[0]};
}

// From `bonded_`, when each owned and ghost atom is displaced.
template <class Displacement>
std::vector<double> CensusTaker::change_in_bonded_forces(Displacement displacement) {
  const std::size_t all = atom->nlocal + atom->nghost;
  double* x = flat(atom->x);
  const std::vector<double> positions(x, x + 3 * all);
  for (std::size_t i = 0; i < all; ++i) add_at(x, i, displacement(i));
  std::vector<double> change;
  forces_.evaluate_bonded(ForceEvaluator::Ghosts::kInPlace, change);
  std::copy(positions.begin(), positions.end(), x);
  std::transform(bonded_.begin(), bonded_.end(), change.begin(), change.begin(), std::minus());
  return change;
}

void CensusTaker::probe(std::uint64_t draw) {
  find_scales();
  if (!options_.is_shadow || !forces_.has_bonded()) return;
  forces_.evaluate_bonded(ForceEvaluator::Ghosts::kInPlace, bonded_);

  // How much the bonded forces change when each atom moves a little, at random. That needs no
  // motion, so it can be known before the first step.
  const double size = 0.003 * cutoff_;
  const std::vector<double> change = change_in_bonded_forces([&](std::size_t i) {
    const auto words =
        random_words({0, Stream::kProbe}, {static_cast<std::uint32_t>(atom->tag[i]), 0, draw});
    const auto along = [&](int k) {
      return k < domain->dimension ? size * std::sqrt(12.0) * (0x1p-32 * words[k] - 0.5) : 0;
    };
    return Quad{along(0), along(1), along(2)};
  });
  bond_stiffness_.resize(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i)
    bond_stiffness_[i] = length(quad_at(change.data(), i)) / std::sqrt(domain->dimension) / size;

  if (update->setupflag != 0 || history_.step.substeps > 1) return bonded_.clear();
  // Back along the drift. Under explicit drag the atoms hold u, and not w.
  Field offset(atom->nlocal + atom->nghost);
  for (int i = 0; !options_.implicit_drag && i < atom->nlocal; ++i)
    offset[i] = quad_at(history_[History::kDragOffset].data(), i);
  fix_.copy_to_ghosts(Rows::of(offset));
  const int moved = fix_.groupbit | others_.integrated_groups() | others_.prescribed_groups();
  bonded_change_ = change_in_bonded_forces([&](std::size_t i) {
    if ((atom->mask[i] & moved) == 0) return Quad();
    return history_.step.h * (offset[i] - quad_at(flat(atom->v), i));
  });
  constrain(Rows::of_vectors(bonded_.data()));
  constrain(Rows::of_vectors(bonded_change_.data()));
}

Measures CensusTaker::measures_of(int i, Mover mover) {
  const double h = division().h();
  const double per_axis = 1. / domain->dimension;
  const double inverse_mass = force->ftm2v / mass_of(*atom, i);
  Measures measures;
  measures.friction = h * inverse_mass * forces_.dpd.friction[i] * per_axis;
  measures.travel = h * std::sqrt(energy_of_travel_ * inverse_mass) / cutoff_;
  if (!bond_stiffness_.empty() && mover != Mover::kRigid)
    measures.bonded = h * h * inverse_mass * bond_stiffness_[i];
  if (thermal_energy == 0 || update->setupflag != 0) return measures;

  const auto in_thermal_units = [&](const Quad& acceleration) {
    return h * h * per_axis * dot(acceleration, acceleration) / (inverse_mass * thermal_energy);
  };
  if (!options_.is_shadow) {
    Quad repulsion;
    for (const auto& parts : forces_.dpd.of_style)
      repulsion += quad_at(parts.conservative.data(), i);
    measures.force = in_thermal_units(inverse_mass * repulsion);
    return measures;
  }
  Quad now = quad_at(history_[History::kC].data(), i);
  Quad change = now - quad_at(history_[History::kCBefore].data(), i);
  if (!bonded_.empty()) {
    now += -inverse_mass * quad_at(bonded_.data(), i);
    change += -inverse_mass * quad_at(bonded_change_.data(), i);
  }
  measures.stiffness = in_thermal_units(change);
  measures.force = in_thermal_units(now);
  if (const Field& langevin = forces_.fixes.random; !langevin.empty())
    measures.langevin = in_thermal_units(inverse_mass * langevin[i]) / 2;
  return measures;
}

Survey CensusTaker::finish() {
  int free_groups = 0;
  int rigid_groups = 0;
  for (const LAMMPS_NS::Fix* fix : others_.integrators()) {
    if (options_.is_auto) (fix->rigid_flag != 0 ? rigid_groups : free_groups) |= fix->groupbit;
  }
  Survey survey;
  survey.census = Census(atom->ntypes);
  survey.h = division().h();
  for (int i = 0; i < atom->nlocal; ++i) {
    const int groups = atom->mask[i];
    if ((groups & (fix_.groupbit | free_groups | rigid_groups)) == 0) continue;
    const Mover other = (groups & rigid_groups) != 0 ? Mover::kRigid : Mover::kFree;
    const Mover mover = (groups & fix_.groupbit) != 0 ? Mover::kOurs : other;
    const Measures measures = measures_of(i, mover);
    survey.stiffest_bond = std::max(survey.stiffest_bond, measures.bonded);
    survey.census.add(atom->type[i], measures, mover);
  }
  bond_stiffness_ = bonded_ = bonded_change_ = {};
  sum_over_ranks(survey.census.numbers(), world);
  MPI_Allreduce(MPI_IN_PLACE, &survey.stiffest_bond, 1, MPI_DOUBLE, MPI_MAX, world);
  if (!options_.is_auto) return survey;

  if (thermal_energy > 0) {
    const ForceProbes probes(lmp, fix_.groupbit | others_.integrated_groups(), thermal_energy,
                             cutoff_);
    survey.rates = {probes.hardest_pair(), update->setupflag != 0 ? probes.hardest_wall() : 0,
                    probes.strongest_damping()};
  }
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify))
    survey.exchanges += is_among(fix->style, "gcmc") ? accepted_moves(*fix) : 0;
  return survey;
}

}  // namespace shf
