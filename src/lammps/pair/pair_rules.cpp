#include "lammps/pair/pair_rules.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "input.h"
#include "variable.h"

#include "lammps/host/style_table.h"
#include "lammps/internals/protected_members.h"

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

// Up to this difference of IDs between bonded atoms, the difference rules out enough pairs.
constexpr std::uint32_t kShortIdReach = 64;

std::uint32_t bit_of(tagint number) {
  return 1U << (static_cast<std::uint32_t>(number) % 32);
}

}  // namespace

std::string PairRules::reason_for_lammps_list() const {
  if (const char* choice = input->variable->retrieve("shf_search")) {
    const std::string word = choice;
    if (word == "lammps") return "variable shf_search (remove it to be faster)";
    if (word != "own")
      error->all(FLERR, "Variable shf_search must be 'own' or 'lammps', not '{}'", word);
  }
  if (neighbor->includegroup != 0) return "neigh_modify include ('neigh_modify exclude' is faster)";
  if (comm->*CommMembers::kBorderGroup != 0)
    return "comm_modify group (leave that out to be faster)";
  for (const std::string& bond : bond_styles(force)) {
    if (is_among(bond, styles::kEditorsOfLists))
      return "bond_style " + bond + " (which needs the list)";
  }
  if (neighbor->build_once != 0) return "neigh_modify once ('once no' is faster)";
  if (is_among(force->pair_style, "hybrid/molecular")) {
    return "pair_style hybrid/molecular (which needs the list)";
  }
  // Its ghosts' velocities lag, so the two owners of a pair would disagree about the drag.
  if (is_among(update->integrate_style, "respa*")) return "run_style respa ('verlet' is faster)";
  // A plugin cannot see the bonds of a molecule template.
  if (atom->molecular == Atom::TEMPLATE &&
      (any_differs_from_one(force->special_lj) || any_differs_from_one(force->special_coul))) {
    return "special_bonds with atom_style template (atom_style molecular is faster)";
  }
  return {};
}

bool PairRules::are_ghosts_reduced() const {
  return comm->mode != LAMMPS_NS::Comm::SINGLE && comm->*CommMembers::kMultiReduce != 0;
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

PairWeights PairRules::weights(const BondWeights& bond_weights, double cutoff) {
  int levels = atom->molecular == Atom::MOLECULAR ? 3 : 0;
  while (levels > 0 && bond_weights[levels] == 1) --levels;
  const bool has_bonds = levels > 0;
  if (!has_bonds && !has_exclusions()) return {};
  for (std::size_t level = 0; level < bond_weights.size(); ++level) {
    root_weights_[level] = std::sqrt(bond_weights[level]);
  }
  is_box_thin_ = cutoff > *std::min_element(domain->prd_half, domain->prd_half + domain->dimension);

  // The usual exclusion, of one group's molecules from themselves, the kernel settles by itself.
  const bool has_bodies = neighbor->nex_type + neighbor->nex_group == 0 && neighbor->nex_mol == 1 &&
                          neighbor->ex_mol_intra[0] != 0;
  const bool has_rules = has_exclusions() && !has_bodies;
  const bool may_use_keys =
      has_bonds && !has_rules && !is_box_thin_ &&
      std::equal(bond_weights.begin() + 1, bond_weights.begin() + levels, bond_weights.begin() + 2);
  // Atoms arrive and bonds change only on steps that reneighbour.
  if (neighbor->ago == 0 || may_use_keys != may_use_keys_) {
    may_use_keys_ = may_use_keys;
    survey_partners(levels, has_rules);
    if (has_bodies) survey_bodies();
  }

  PairWeights weights;
  weights.signatures = signatures_.empty() ? nullptr : signatures_.data();
  weights.id_reach = id_reach_;
  weights.bodies = has_bodies ? bodies_.data() : nullptr;
  weights.partner_keys = keys_per_atom_ > 0 ? partner_keys_.data() : nullptr;
  weights.keys_per_atom = keys_per_atom_;
  weights.partner_root = root_weights_[1];
  if (id_reach_ == 0 && !has_rules) return weights;
  auto method = &PairRules::look_up<true, false>;
  if (has_rules)
    method = id_reach_ > 0 ? &PairRules::look_up<true, true> : &PairRules::look_up<false, true>;
  weights.look_up = [this, method](auto... arguments) { (this->*method)(arguments...); };
  return weights;
}

void PairRules::survey_partners(int levels, bool has_rules) {
  id_reach_ = 0;
  keys_per_atom_ = may_use_keys_ ? make_partner_keys(levels) : 0;
  if (levels > 0 && keys_per_atom_ == 0) survey_bonds(levels);
  const bool needs_signatures = has_rules || id_reach_ > kShortIdReach;
  signatures_.assign(needs_signatures ? atom->nlocal + atom->nghost : 0, {});
  if (needs_signatures && id_reach_ > 0) sign_bonds(levels);
  if (has_rules) sign_exclusions();
}

void PairRules::survey_bodies() {
  bodies_.resize(atom->nlocal + atom->nghost);
  const int bit = neighbor->ex_mol_bit[0];
  for (std::size_t i = 0; i < bodies_.size(); ++i) {
    bodies_[i] = (atom->mask[i] & bit) != 0 ? static_cast<double>(atom->molecule[i]) : NAN;
  }
}

// Returns how many each atom has; 0 if no atom has a partner, or one has too many.
std::size_t PairRules::make_partner_keys(int levels) {
  if (atom->nbondtypes == 0 || atom->nlocal == 0) return 0;
  const auto owned = static_cast<std::size_t>(atom->nlocal);
  const int* counts = atom->nspecial[0] + levels - 1;
  int most = 0;
  std::size_t found = 0;
  bonded_atoms_.resize(owned);
  for (std::size_t i = 0; i < owned; ++i) {  // with no branch, since solvent and chains are mixed
    most = std::max(most, counts[3 * i]);
    bonded_atoms_[found] = static_cast<Index>(i);
    found += counts[3 * i] > 0 ? 1 : 0;
  }
  if (most == 0 || most > 8) return 0;

  const std::size_t width = most <= 4 ? 4 : 8;
  partner_keys_.assign(width * owned, 0);
  for (std::size_t n = 0; n < found; ++n) {
    const std::size_t i = bonded_atoms_[n];
    for (int k = 0; k < counts[3 * i]; ++k)
      partner_keys_[width * i + k] = static_cast<std::uint32_t>(atom->tag[i] ^ atom->special[i][k]);
  }
  return width;
}

void PairRules::survey_bonds(int levels) {
  if (atom->nbondtypes == 0) return;
  partners_.resize(atom->nlocal);
  tagint widest = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    const int* ends = atom->nspecial[i];
    const tagint* ids = atom->special[i];
    const int count = ends[levels - 1];
    Partners& partners = partners_[i] = {};
    partners.has_more = count > Partners::kRoom;
    for (int k = 0; k < count; ++k) {
      widest = std::max(widest, std::abs(ids[k] - atom->tag[i]));
      if (k >= Partners::kRoom) continue;
      partners.ids[k] = static_cast<std::int32_t>(ids[k]);
      partners.levels[k] = static_cast<std::uint8_t>(level_at(k, ends));
    }
  }
  id_reach_ = static_cast<std::uint32_t>(widest);
}

// LAMMPS does not send bonds to ghosts, so every ghost counts as one that may be bonded.
void PairRules::sign_bonds(int levels) {
  for (int i = 0; i < atom->nlocal; ++i) {
    const int count = atom->nspecial[i][levels - 1];
    signatures_[i].own_bits = count > 0 ? bit_of(atom->tag[i]) : 0;
    for (int k = 0; k < count; ++k) signatures_[i].partner_bits |= bit_of(atom->special[i][k]);
  }
  for (std::size_t i = atom->nlocal; i < signatures_.size(); ++i)
    signatures_[i].own_bits = bit_of(atom->tag[i]);
}

void PairRules::sign_exclusions() {
  const std::size_t all = signatures_.size();
  const auto sign = [&](auto is_on_one_side, auto is_on_other_side, auto bits) {
    for (std::size_t i = 0; i < all; ++i) {
      const std::uint32_t one = is_on_one_side(i) ? bits(i) : 0;
      const std::uint32_t other = is_on_other_side(i) ? bits(i) : 0;
      // Rotate by 16 bits, so that only pairs that span both groups pass the exclusion filter.
      const auto rotated = [](std::uint32_t word) { return word << 16U | word >> 16U; };
      signatures_[i].own_bits |= one | rotated(other);
      signatures_[i].partner_bits |= other | rotated(one);
    }
  };
  const auto of_type = [&](int type) {
    return [=, types = atom->type](std::size_t i) { return types[i] == type; };
  };
  const auto in_group = [&](int bit) {
    return [=, mask = atom->mask](std::size_t i) { return (mask[i] & bit) != 0; };
  };
  int rule = 0;
  const auto next_bit = [&] { return [bit = bit_of(rule++)](std::size_t) { return bit; }; };
  for (int k = 0; k < neighbor->nex_type; ++k) {
    sign(of_type(neighbor->ex1_type[k]), of_type(neighbor->ex2_type[k]), next_bit());
  }
  for (int k = 0; k < neighbor->nex_group; ++k) {
    sign(in_group(neighbor->ex1_bit[k]), in_group(neighbor->ex2_bit[k]), next_bit());
  }
  for (int k = 0; k < neighbor->nex_mol; ++k) {
    const auto is_member = in_group(neighbor->ex_mol_bit[k]);
    molecules_.assign(atom->molecule, atom->molecule + all);
    if (neighbor->ex_mol_intra[k] == 0) {
      sign(is_member, is_member, next_bit());
    } else {
      sign(is_member, is_member, [&](std::size_t i) { return bit_of(molecules_[i]); });
    }
  }
}

template <bool kBonds, bool kExclusions>
void PairRules::look_up(const Index* first, const Index* second, std::size_t count,
                        double* roots) const {
  const tagint* ids = atom->tag;
  for (std::size_t n = 0; n < count; ++n) {
    int level = 0;
    if constexpr (kBonds) {
      const Partners& partners = partners_[second[n]];
      const auto id = static_cast<std::int32_t>(ids[first[n]]);
      for (int k = 0; k < Partners::kRoom; ++k)
        level |= partners.levels[k] & -static_cast<int>(partners.ids[k] == id);
      if (is_box_thin_ || (partners.has_more && level == 0))
        level = bond_level(first[n], second[n]);
    }
    roots[n] = root_weights_[level];
    if constexpr (kExclusions) {
      if (is_excluded(first[n], second[n], molecules_.data())) roots[n] = PairWeights::kExcluded;
    }
  }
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

NeighborRows::Marker PairRules::list_marker(bool with_levels) const {
  const bool has_exclusions = neighbor->nex_group + neighbor->nex_mol > 0;
  // For each number of bonds apart, LAMMPS has decided to leave such pairs out (0), to list them
  // like any other (1), or to mark them (2).
  const int* treatment = neighbor->special_flag;
  const bool has_bonds = atom->molecular == LAMMPS_NS::Atom::MOLECULAR &&
                         std::any_of(treatment + 1, treatment + 4,
                                     [&](int t) { return t == 0 || (t == 2 && with_levels); });
  if (!has_bonds && !has_exclusions) return {};
  return [this, has_bonds, has_exclusions, treatment](Index other, Index owned) {
    if (has_exclusions && is_excluded(other, owned)) return NeighborRows::kLeftOut;
    const int level = has_bonds ? bond_level(other, owned) : 0;
    if (level == 0 || treatment[level] == 1) return 0;
    return treatment[level] == 0 ? NeighborRows::kLeftOut
                                 : static_cast<int>(static_cast<unsigned>(level) << SBBITS);
  };
}

bool PairRules::has_exclusions() const {
  return neighbor->nex_type + neighbor->nex_group + neighbor->nex_mol > 0;
}

bool PairRules::is_excluded(Index i, Index j, const tagint* molecule) const {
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
    const bool same_molecule = molecule[i] == molecule[j];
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
    if (wraps && 2 * cutoff * length(counters[k]) > 1) {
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
