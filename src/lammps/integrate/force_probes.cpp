#include "lammps/integrate/force_probes.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/scoped_value.h"
#include "lammps/internals/quiet_trial.h"
#include "lammps/pair/pair_dpd.h"

namespace shf {

namespace {

constexpr double kCollision = 10;  // in kT

// The position of the group's atom with the lowest ID, which no choice of ranks changes. The spare
// is 0 if there is none.
Quad first_position_in(LAMMPS_NS::LAMMPS* lmp, int group_bit) {
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  LAMMPS_NS::tagint lowest = MAXTAGINT;
  for (int i = 0; i < atom.nlocal; ++i)
    lowest = (atom.mask[i] & group_bit) != 0 ? std::min(lowest, atom.tag[i]) : lowest;
  MPI_Allreduce(MPI_IN_PLACE, &lowest, 1, MPI_LMP_TAGINT, MPI_MIN, lmp->world);
  Quad position;
  for (int i = 0; i < atom.nlocal; ++i) {
    if (atom.tag[i] == lowest) position = quad_at(atom.x[i], 0) + Quad{0, 0, 0, 1};
  }
  sum_over_ranks(position, lmp->world);
  return position;
}

}  // namespace

ForceProbes::ForceProbes(LAMMPS_NS::LAMMPS* lmp, int moved_groups, double thermal_energy,
                         double length)
    : Pointers(lmp),
      moved_groups_(moved_groups),
      thermal_energy_(thermal_energy),
      length_(length),
      inverse_mass_(atom->ntypes + 1, -1) {
  for (int i = 0; i < atom->nlocal; ++i) {
    const double own = (atom->mask[i] & moved_groups) != 0 ? force->ftm2v / mass_of(*atom, i) : 0;
    inverse_mass_[atom->type[i]] = std::max(inverse_mass_[atom->type[i]], own);
  }
  MPI_Allreduce(MPI_IN_PLACE, inverse_mass_.data(), atom->ntypes + 1, MPI_DOUBLE, MPI_MAX, world);
}

double ForceProbes::unknown_curvature() const {
  return 3200 * thermal_energy_ / (length_ * length_);
}

// Goes on against `force_at(distance)`, whose x is along the way, until the potential has risen by
// the energy of a collision or LAMMPS refuses. On a steep core, the square of the force over that
// energy is the curvature.
template <class Force>
ForceProbes::Approach ForceProbes::approach(double path, Force force_at) const {
  const double energy = kCollision * thermal_energy_;
  const double longest = 0.01 * length_;
  double strongest = 0;
  double gone = 0;
  (void)try_quietly(lmp, [&] {
    Quad before = force_at(0);
    for (double climbed = 0; climbed < energy;) {  // from the lowest point so far
      if (!std::isfinite(before.x)) strongest = std::sqrt(energy * unknown_curvature());
      const double step = std::clamp(0.02 * energy / length(before), 1e-4 * longest, longest);
      if (!((gone += step) < path)) break;
      const Quad now = force_at(gone);
      climbed = std::max(climbed + step * (before.x + now.x) / 2, 0.0);
      if (before.x > 0) strongest = std::max(strongest, std::min(length(before), length(now)));
      before = now;
    }
  });
  return {strongest * strongest / energy, gone < path};
}

double ForceProbes::curvature_of_pair(LAMMPS_NS::Pair& style, int i, int j) const {
  if (!acts_between(style, i, j) || (neighbor->nex_type > 0 && neighbor->ex_type[i][j] != 0))
    return 0;
  if (style.single_enable == 0 || style.manybody_flag != 0 || style.finitecutflag != 0 ||
      is_among(force->pair_match_ptr(&style), styles::kPairsOfWholeAtoms)) {
    return unknown_curvature();
  }
  const double own_cutoff = std::sqrt(style.cutsq[i][j]);
  if (!(own_cutoff > 0)) return 0;

  // The DPD repulsion takes its share of the energy, and may keep the atoms from a small core.
  Coefficients soft;
  for (const PairDpd* dpd : pair_styles_of_type<PairDpd>(force)) {
    const Coefficients between = dpd->coefficients_between(i, j);
    if (dpd->compute_flag != 0 && dpd->has_potential() && between.strength > 0) soft = between;
  }
  const double start = std::max(own_cutoff, soft.cutoff);
  const auto force_at = [&](double gone) {
    const double r = 0.999 * start - gone;
    double force_over_distance = 0;
    if (r < own_cutoff) style.single(0, 0, i, j, r * r, 0, 1, force_over_distance);
    const double repulsion = r < soft.cutoff ? soft.strength * (1 - r / soft.cutoff) : 0;
    return Quad{r * force_over_distance + repulsion, 0, 0};
  };
  return approach(0.999 * start, force_at).curvature;
}

double ForceProbes::hardest_pair() const {
  double spare = 0;
  const ScopedValue<double> uncharged(atom->q != nullptr ? atom->q[0] : spare, 0);
  double largest = 0;
  for (LAMMPS_NS::Pair* style : pair_styles(force)) {
    const char* name = force->pair_match_ptr(style);
    if (style->compute_flag == 0 || is_among(name, styles::kSoftPairs) || is_among(name, "coul/*"))
      continue;
    for (int i = 1; i <= atom->ntypes; ++i) {
      for (int j = i; j <= atom->ntypes; ++j) {
        if (inverse_mass_[i] < 0 || inverse_mass_[j] < 0) continue;
        largest = std::max(largest,
                           (inverse_mass_[i] + inverse_mass_[j]) * curvature_of_pair(*style, i, j));
      }
    }
  }
  return largest;
}

// Shows the wall one atom, which flies through the box along each axis in turn.
double ForceProbes::curvature_of_wall(LAMMPS_NS::Fix& wall) const {
  const Quad start = first_position_in(lmp, wall.groupbit);
  if (start.spare == 0) return 0;
  std::array<double, 3> position{};
  std::array<double, 3> push{};
  double* position_row = position.data();
  double* push_row = push.data();
  int groups = wall.groupbit | 1;
  int type = 1;
  const ScopedValue<int*> of_type(atom->type, &type);
  const ScopedValue<int> one_atom(atom->nlocal, 1);
  const ScopedValue<double**> at_position(atom->x, &position_row);
  const ScopedValue<double**> with_push(atom->f, &push_row);
  const ScopedValue<int*> in_group(atom->mask, &groups);

  double largest = 0;
  bool has_hit = false;
  for (int ray = 0; ray < 2 * domain->dimension; ++ray) {
    const int axis = ray / 2;
    const double sign = ray % 2 == 0 ? 1 : -1;
    const double path = std::min(domain->prd[axis], 1000 * length_);
    const Approach found = approach(path, [&](double gone) {
      set_at(position_row, 0, start);
      position[axis] += sign * gone;
      push = {};
      wall.post_force(0);
      return Quad{-sign * push[axis], push[(axis + 1) % 3], push[(axis + 2) % 3]};
    });
    largest = std::max(largest, found.curvature);
    has_hit |= found.was_stopped;
  }
  return has_hit || is_among(wall.style, "indent") ? largest : unknown_curvature();
}

double ForceProbes::hardest_wall() const {
  const double lightest = *std::max_element(inverse_mass_.begin(), inverse_mass_.end());
  double largest = 0;
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (is_among(fix->style, styles::kWallsOfForce))
      largest = std::max(largest, lightest * curvature_of_wall(*fix));
  }
  return largest;
}

// The fix is shown unit velocities.
double ForceProbes::strongest_damping() const {
  const std::vector<LAMMPS_NS::Fix*> fixes = modify->get_fix_by_style("^viscous$");
  if (fixes.empty()) return 0;
  std::vector<double> velocity(3 * static_cast<std::size_t>(atom->nlocal), 1);
  std::vector<double> push(velocity.size());
  const auto swap_with_atoms = [&] {
    std::swap_ranges(velocity.begin(), velocity.end(), flat(atom->v));
    std::swap_ranges(push.begin(), push.end(), flat(atom->f));
  };
  swap_with_atoms();
  for (LAMMPS_NS::Fix* fix : fixes) fix->post_force(0);
  swap_with_atoms();
  double largest = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if ((atom->mask[i] & moved_groups_) == 0) continue;
    largest = std::max(largest, -force->ftm2v * quad_at(push.data(), i).x / mass_of(*atom, i));
  }
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, world);
  return largest;
}

}  // namespace shf
