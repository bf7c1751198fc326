#include "lammps/host/pair_rules.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "error.h"
#include "force.h"
#include "neighbor.h"
#include "update.h"

#include "lammps/host/protected_members.h"
#include "lammps/host/style_table.h"
#include "lammps/host/styles.h"

namespace shf {

using LAMMPS_NS::Atom;
using LAMMPS_NS::tagint;

namespace {

bool any_differs_from_one(const double* special_weights) {
  return std::any_of(special_weights + 1, special_weights + 4, [](double w) { return w != 1; });
}

// 1, 2 or 3 bonds away, from a partner's place in an atom's special list.
unsigned level_at(std::ptrdiff_t place, const int* ends) {
  return 1 + (place >= ends[0] ? 1 : 0) + (place >= ends[1] ? 1 : 0);
}

// An atom's sketch has two bits for each difference of IDs, modulo kSketchSize: the level of the
// partner there, or 0. It spares most pairs a search of the special list, and in chains all.
constexpr int kSketchSize = 32;

unsigned sketch_shift(tagint gap) {
  return static_cast<unsigned>(gap) % kSketchSize * 2;
}

}  // namespace

std::string PairRules::reason_for_lammps_list() const {
  // One grid would be slow for cutoffs that differ enough to need this.
  if (neighbor->style > LAMMPS_NS::Neighbor::BIN) return "neighbor multi";
  if (neighbor->includegroup != 0) return "neigh_modify include";
  if (comm->*CommMembers::kBorderGroup != 0) return "comm_modify group";
  for (const std::string& bond : bond_styles(force)) {
    if (edits_neighbor_list(bond)) return "bond_style " + bond;
  }
  if (neighbor->build_once != 0) return "neigh_modify once";
  if (is_any_of(force->pair_style, {"hybrid/molecular"})) return "pair_style hybrid/molecular";
  // Its ghosts' velocities lag, so the two owners of a pair would disagree about the drag.
  if (is_any_of(update->integrate_style, {"respa"})) return "run_style respa";
  // A plugin cannot see the bonds of a molecule template.
  if (atom->molecular == Atom::TEMPLATE &&
      (any_differs_from_one(force->special_lj) || any_differs_from_one(force->special_coul))) {
    return "special_bonds with atom_style template";
  }
  return {};
}

Atoms PairRules::atoms() {
  Atoms atoms;
  atoms.owned = atom->nlocal;
  atoms.all = atoms.owned + atom->nghost;
  atoms.dimension = domain->dimension;
  atoms.position = flat(atom->x);
  atoms.velocity = flat(atom->v);
  atoms.type = atom->type;
  if constexpr (sizeof(tagint) == sizeof(std::int32_t)) {
    atoms.id = reinterpret_cast<const std::int32_t*>(atom->tag);
  } else {
    const auto too_large = [](std::int64_t id) {
      return id > std::numeric_limits<std::uint32_t>::max();
    };
    if (std::any_of(atom->tag, atom->tag + atoms.owned, too_large)) {
      error->one(FLERR, "The shf pair styles need atom IDs below 2^32: use 'reset_atoms id'");
    }
    narrow_ids_.assign(atom->tag, atom->tag + atoms.all);
    atoms.id = narrow_ids_.data();
  }
  return atoms;
}

void PairRules::apply_to(ForceJob& job) {
  // A hybrid can give each sub-style its own weights, and sets them just before calling it.
  const bool has_weights =
      atom->molecular == Atom::MOLECULAR && any_differs_from_one(force->special_lj);
  for (int level = 0; level < 4; ++level) {
    root_weights_[level] = std::sqrt(force->special_lj[level]);
  }

  // Atoms arrive and bonds change only on steps that reneighbour.
  if (has_weights && neighbor->ago == 0) survey_bonds();
  // A bonded atom's other images are not bonded.
  const double* half = domain->prd_half;
  is_sketch_exact_ = id_reach_ < kSketchSize / 2 &&
                     job.table->cutoff() <= *std::min_element(half, half + domain->dimension);

  if (has_exclusions()) {
    job.id_reach = std::numeric_limits<std::uint32_t>::max();
    job.root_weight = [this, has_weights](Index other, Index owned) {
      if (is_excluded(other, owned)) return 0.0;
      return has_weights ? root_bond_weight(other, owned) : 1;
    };
  } else if (has_weights) {
    job.id_reach = id_reach_;
    job.root_weight = [this](Index other, Index owned) { return root_bond_weight(other, owned); };
  }
}

void PairRules::survey_bonds() {
  int levels = 3;
  while (force->special_lj[levels] == 1) --levels;
  sketches_.resize(atom->nlocal);
  tagint widest = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    const int* ends = atom->nspecial[i];
    const tagint* partners = atom->special[i];
    std::uint64_t sketch = 0;
    for (int k = 0; k < ends[levels - 1]; ++k) {
      const tagint gap = partners[k] - atom->tag[i];
      widest = std::max(widest, std::abs(gap));
      sketch |= std::uint64_t{level_at(k, ends)} << sketch_shift(gap);
    }
    sketches_[i] = sketch;
  }
  id_reach_ = static_cast<std::uint32_t>(widest);
}

inline double PairRules::root_bond_weight(Index other, Index owned) const {
  const tagint gap = atom->tag[other] - atom->tag[owned];
  const auto level = sketches_[owned] >> sketch_shift(gap) & 3U;
  if (is_sketch_exact_ && std::abs(gap) < kSketchSize / 2) return root_weights_[level];
  return root_weights_[level == 0 ? 0 : bond_level(other, owned)];
}

int PairRules::bond_level(Index other, Index owned) const {
  if (atom->molecular != Atom::MOLECULAR) return 0;
  const int* ends = atom->nspecial[owned];
  const tagint* partners = atom->special[owned];
  const auto place = std::find(partners, partners + ends[2], atom->tag[other]) - partners;
  if (place == ends[2]) return 0;
  // Only the nearest image of a partner is bonded.
  const Quad r = quad_at(flat(atom->x), other) - quad_at(flat(atom->x), owned);
  if (domain->minimum_image_check(r.x, r.y, r.z) != 0) return 0;
  return static_cast<int>(level_at(place, ends));
}

bool PairRules::has_exclusions() const {
  return neighbor->nex_type + neighbor->nex_group + neighbor->nex_mol > 0;
}

bool PairRules::is_excluded(Index i, Index j) const {
  if (neighbor->nex_type > 0 && neighbor->ex_type[atom->type[i]][atom->type[j]] != 0) return true;
  const auto in_groups = [&](int bit_of_i, int bit_of_j) {
    return (atom->mask[i] & bit_of_i) != 0 && (atom->mask[j] & bit_of_j) != 0;
  };
  for (int k = 0; k < neighbor->nex_group; ++k) {
    const int one = neighbor->ex1_bit[k];
    const int other = neighbor->ex2_bit[k];
    if (in_groups(one, other) || in_groups(other, one)) return true;
  }
  for (int k = 0; k < neighbor->nex_mol; ++k) {
    const bool same_molecule = atom->molecule[i] == atom->molecule[j];
    if (in_groups(neighbor->ex_mol_bit[k], neighbor->ex_mol_bit[k]) &&
        same_molecule == (neighbor->ex_mol_intra[k] != 0)) {
      return true;
    }
  }
  return false;
}

std::function<std::uint16_t(Index, Index)> PairRules::image_labels(double cutoff) const {
  std::array<Quad, 3> counters = face_normals(*domain);
  bool is_thin = false;
  for (int k = 0; k < 3; ++k) {
    const bool wraps = k < domain->dimension && domain->periodicity[k] != 0;
    if (wraps && 2 * cutoff * std::sqrt(dot(counters[k], counters[k])) > 1) {
      is_thin = true;
    } else {
      counters[k] = {};
    }
  }
  if (!is_thin) return {};

  return [this, counters](Index i, Index j) {
    if (atom->tag[i] == atom->tag[j]) return std::uint16_t{0};  // an atom's own images then cancel
    if (atom->tag[i] > atom->tag[j]) std::swap(i, j);
    const Quad r = quad_at(flat(atom->x), i) - quad_at(flat(atom->x), j);
    // Not quite a half, where a lattice would leave the rounding to each of the two owners.
    constexpr double kHalf = 0.5000317;
    unsigned label = 0;
    for (const Quad& counter : counters) {
      label = label << 5U |
              (static_cast<unsigned>(static_cast<int>(std::floor(dot(counter, r) + kHalf))) & 31U);
    }
    return static_cast<std::uint16_t>(label);
  };
}

}  // namespace shf
