#include "lammps/wall/bulk_sampler.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "bond.h"

namespace shf {

namespace {

double squared_cutoff(const LAMMPS_NS::Pair& style, int i, int j) {
  return style.setflag[std::min(i, j)][std::max(i, j)] != 0 ? style.cutsq[i][j] : 0;
}

// For each two types. The soft repulsion is worked out here, which is quicker than asking its
// style.
class RadialLaws {
 public:
  struct Soft {
    double strength;
    double cutoff;
    double partners;  // what a pair counts for, as if the cutoff were the range
  };

  RadialLaws(const FluidKind& kind, int types, double range, int dimension) : types_(types) {
    const std::vector<LAMMPS_NS::Pair*>& asked = kind.other_styles;
    for (int i = 1; i <= types; ++i) {
      for (int j = 1; j <= types; ++j) {
        std::vector<Soft>& soft = soft_.emplace_back();
        double& longest = cutoffs_.emplace_back();
        for (const PairDpd* style : kind.dpd_styles) {
          const Coefficients c = style->coefficients_between(i, j);
          if (c.cutoff == 0) continue;
          const bool is_asked = std::count(asked.begin(), asked.end(), style) > 0;
          soft.push_back({is_asked ? 0 : c.strength, c.cutoff,
                          soft.empty() ? std::pow(range / c.cutoff, dimension) : 0});
          longest = std::max(longest, c.cutoff);
        }
        for (const LAMMPS_NS::Pair* style : asked) {
          longest = std::max(longest, std::sqrt(squared_cutoff(*style, i, j)));
        }
      }
    }
  }

  [[nodiscard]] const std::vector<Soft>& soft(int i, int j) const {
    return soft_[(i - 1) * types_ + j - 1];
  }
  [[nodiscard]] const std::vector<double>& cutoffs() const { return cutoffs_; }

 private:
  int types_;
  std::vector<std::vector<Soft>> soft_;
  std::vector<double> cutoffs_;
};

}  // namespace

BulkSampler::BulkSampler(LAMMPS_NS::LAMMPS* lmp, FluidKind kind, WallSet& walls)
    : Pointers(lmp), kind_(std::move(kind)), walls_(walls), rules_(lmp) {}

const BulkSample& BulkSampler::sample(int group_bit) {
  const std::uint64_t draw = internal_fix<NoiseClock>(lmp).advance();
  if (group_bit == group_bit_ && draw_ == draw) return sample_;
  group_bit_ = group_bit;
  draw_ = draw;
  sample_ = {};
  choose_centres();
  choose_partners();
  if (sample_.atoms == 0) return sample_;

  walls_.find_contacts();
  weigh_for_anisotropy();
  add_pairs();
  add_bonds();
  PerShell shares = fluid_shares();
  sum_over_ranks(sample_.shells, world);
  sum_over_ranks(shares, world);
  BulkShells& shells = sample_.shells;
  for (std::size_t k = 0; k < kShells; ++k) {
    // In the thinnest gap, this leaves the push finite.
    const double share = std::max(shares[k], 0.1 * sample_.atoms);
    for (PerShell* sum : {&shells.pair_force, &shells.bond_force, &shells.partners})
      (*sum)[k] /= share;
  }
  return sample_;
}

// An atom within a rigid body knows nothing of the pressure around it. So bodies get the push of
// the free atoms of their wall, or else of any wall, unless there are few.
void BulkSampler::choose_centres() {
  std::array<double, 3> counts{};  // in bodies, free in this wall, and free in any
  for (int i = 0; i < atom->nlocal; ++i) {
    const double is_held = (atom->mask[i] & group_bit_) != 0 ? 1 : 0;
    if (walls_.movers().is_in_body(atom->mask[i])) {
      counts[0] += is_held;
    } else if ((atom->mask[i] & walls_.held_groups()) != 0) {
      counts[1] += is_held;
      ++counts[2];
    }
  }
  sum_over_ranks(counts, world);
  const double few = counts[0] / 10;
  are_bodies_centres_ = counts[2] < few;
  centre_groups_ = counts[1] < few && !are_bodies_centres_ ? walls_.held_groups() : group_bit_;
}

bool BulkSampler::are_in_one_body(int i, int j) const {
  return are_bodies_centres_ && atom->molecule_flag != 0 && atom->molecule[i] > 0 &&
         atom->molecule[i] == atom->molecule[j] && walls_.movers().is_in_body(atom->mask[i]) &&
         walls_.movers().is_in_body(atom->mask[j]);
}

// Atoms outside the group are matter that the solid displaces too, unless some of their type are in
// it: frozen beads, or a solvent that passes through the wall.
void BulkSampler::choose_partners() {
  const auto is_held = [&](int i) { return (atom->mask[i] & group_bit_) != 0; };
  std::vector<double> in_solid(atom->ntypes + 1);
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!is_held(i) && walls_.is_let_through(i, group_bit_)) ++in_solid[atom->type[i]];
  }
  sum_over_ranks(in_solid, world);

  roles_.resize(atom->nlocal + atom->nghost);
  std::vector<double>& fractions = sample_.fractions;
  fractions.resize(atom->ntypes + 1);
  std::array<double, 2> atoms_and_mass{};
  for (int i = 0; i < atom->nlocal + atom->nghost; ++i) {
    roles_[i] = is_held(i) || in_solid[atom->type[i]] == 0 ? kPartner : kNone;
    if (i >= atom->nlocal || roles_[i] == kNone) continue;
    ++fractions[atom->type[i]];
    if (!is_centre(i)) continue;
    roles_[i] = kCentre;
    ++atoms_and_mass[0];
    atoms_and_mass[1] += mass_of(*atom, i);
  }
  sum_over_ranks(fractions, world);
  sum_over_ranks(atoms_and_mass, world);
  sample_.atoms = atoms_and_mass[0];
  if (sample_.atoms == 0) return;
  sample_.mean_mass = atoms_and_mass[1] / sample_.atoms;
  const double all = std::accumulate(fractions.begin(), fractions.end(), 0.0);
  for (double& fraction : fractions) fraction /= all;
}

// Only bonds make it large. In an ordered phase the other forces make up for theirs, so it is all
// or none: angles and dihedrals cannot be asked for their stress. Pairs beside a wall are left out,
// since the wall itself makes those anisotropic.
void BulkSampler::weigh_for_anisotropy() {
  std::vector<double>& weights = anisotropy_weights_;
  weights.clear();
  if (atom->nbonds == 0 || atom->nangles + atom->ndihedrals + atom->nimpropers > 0) return;
  for (const Role role : roles_) weights.push_back(role == kCentre ? 1 : 0);
  for (const Wall* wall : walls_.walls()) {
    for (const Contact& c : wall->contacts) weights[c.atom] = 0;
  }
  std::array atoms = {std::accumulate(weights.begin(), weights.end(), 0.0)};
  sum_over_ranks(atoms, world);
  for (double& weight : weights) weight /= 2 * walls_.range() * std::max(atoms[0], 1.0);
}

void BulkSampler::add_pairs() try {
  const RadialLaws laws(kind_, atom->ntypes, walls_.range(), domain->dimension);
  const double* x = flat(atom->x);
  const int* type = atom->type;
  const double inverse_range = 1 / walls_.range();
  const bool has_rules = atom->molecular != 0 || rules_.has_exclusions();
  BulkShells& shells = sample_.shells;
  EachPair add([&](Index first, Index second) {
    const auto i = static_cast<int>(first);
    const auto j = static_cast<int>(second);
    const double count = weight(i, j);
    if (count == 0 || (has_rules && rules_.is_excluded(i, j)) || are_in_one_body(i, j)) return;
    const double factor = has_rules ? force->special_lj[rules_.bond_level(i, j)] : 1;
    const Quad d = quad_at(x, i) - quad_at(x, j);
    const double r = length(d);
    double push = 0;
    for (const RadialLaws::Soft& law : laws.soft(type[i], type[j])) {
      if (r >= law.cutoff) continue;
      push += factor * law.strength * (1 - r / law.cutoff);
      BulkShells::add(shells.partners, r / law.cutoff, count * law.partners);
    }
    for (LAMMPS_NS::Pair* style : kind_.other_styles) {
      if (factor == 0 || r * r >= squared_cutoff(*style, type[i], type[j])) continue;
      double over_r = 0;
      style->single(i, j, type[i], type[j], r * r, 0, factor, over_r);
      push += r * over_r;
    }
    BulkShells::add(shells.pair_force, r * inverse_range, count * push);
    if (anisotropy_weights_.empty() || r == 0) return;
    shells.anisotropy.add(d, (anisotropy_weights_[i] + anisotropy_weights_[j]) * push / r,
                          domain->dimension);
  });
  search_.run(rules_.atoms(), SearchRange(laws.cutoffs()), add);
} catch (const std::runtime_error& problem) {
  error->one(FLERR, "Fix shf/wall: {}", problem.what());
}

// With `newton on` for bonds, a bond to a ghost is on this rank alone.
void BulkSampler::add_bonds() {
  if (force->bond == nullptr || atom->molecular == 0) return;
  const auto counts = [&](int centre, int partner) {
    return is_centre(centre) && roles_[centre] != kNone && roles_[partner] != kNone &&
           (centre < atom->nlocal || force->newton_bond != 0);
  };
  for (int n = 0; n < neighbor->nbondlist; ++n) {
    const int* bond = neighbor->bondlist[n];  // two atoms and a type
    const int count = (counts(bond[0], bond[1]) ? 1 : 0) + (counts(bond[1], bond[0]) ? 1 : 0);
    if (count == 0 || bond[2] <= 0 || are_in_one_body(bond[0], bond[1])) continue;
    const Quad d = quad_at(atom->x[bond[0]], 0) - quad_at(atom->x[bond[1]], 0);
    const double r = length(d);
    double over_r = 0;
    force->bond->single(bond[2], r * r, bond[0], bond[1], over_r);
    BulkShells::add(sample_.shells.bond_force, r / walls_.range(), count * r * over_r);
    if (anisotropy_weights_.empty()) continue;
    sample_.shells.anisotropy.add(d, count * over_r / (2 * walls_.range() * sample_.atoms),
                                  domain->dimension);
  }
}

// The sum, over this rank's atoms of the group, of the part of each shell that is fluid.
PerShell BulkSampler::fluid_shares() const {
  PerShell shares;
  shares.fill(static_cast<double>(std::count(roles_.begin(), roles_.end(), kCentre)));
  for (const Wall* wall : walls_.walls()) {
    for (const Contact& c : wall->contacts) {
      if (roles_[c.atom] != kCentre) continue;
      for (auto k = static_cast<std::size_t>(c.z * kShells); k < kShells; ++k) {
        shares[k] -= c.share * solid_share(shell_radius(k), c.z, c.curvature, domain->dimension);
      }
    }
  }
  return shares;
}

}  // namespace shf
