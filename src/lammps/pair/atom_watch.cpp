#include "lammps/pair/atom_watch.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "lammps/host/queries.h"
#include "lammps/host/style_table.h"

namespace shf {

namespace {

// The groups that decide whether a pair is excluded.
int excluded_groups(const LAMMPS_NS::Neighbor& neighbor) {
  int bits = 0;
  for (int k = 0; k < neighbor.nex_group; ++k) bits |= neighbor.ex1_bit[k] | neighbor.ex2_bit[k];
  for (int k = 0; k < neighbor.nex_mol; ++k) bits |= neighbor.ex_mol_bit[k];
  return bits;
}

}  // namespace

void AtomWatch::init() {
  const bool groups_matter = neighbor->nex_group + neighbor->nex_mol > 0;
  const auto fixes = all_fixes(*modify);
  has_editors_ = std::any_of(fixes.begin(), fixes.end(), [&](const LAMMPS_NS::Fix* fix) {
    return is_among(fix->style, "GROUP") ? groups_matter : may_edit_atoms(fix->style);
  });
  watches_charges_ = atom->q_flag != 0 && !has_fix(*modify, styles::kChargeEquilibrators);
  has_paused_ = false;
  awaits_lists_ = true;
}

void AtomWatch::note_new_ghosts() {
  awaits_lists_ = false;
  if (has_editors_) hash_ = hash_of_owned_atoms();
}

void AtomWatch::note_pause() {
  has_paused_ = true;
  if (!has_editors_) hash_ = hash_of_owned_atoms();
}

bool AtomWatch::are_ghosts_stale() {
  if (std::exchange(awaits_lists_, false)) return true;
  if (!std::exchange(has_paused_, false) && !has_editors_) return false;
  return on_any_rank(hash_ != hash_of_owned_atoms(), world);
}

std::uint64_t AtomWatch::hash_of_owned_atoms() const {
  std::uint64_t hash = 0;
  const auto add = [&](std::uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 32U;
  };
  const int groups = excluded_groups(*neighbor);
  const bool has_bonds = atom->molecular == LAMMPS_NS::Atom::MOLECULAR;
  for (int i = 0; i < atom->nlocal; ++i) {
    add(atom->tag[i]);
    add(atom->type[i]);
    if (groups != 0) add(atom->mask[i] & groups);
    if (atom->molecule_flag != 0) add(atom->molecule[i]);
    if (watches_charges_) {
      std::uint64_t charge = 0;
      std::memcpy(&charge, &atom->q[i], sizeof charge);
      add(charge);
    }
    for (int k = 0; has_bonds && k < atom->nspecial[i][2]; ++k) add(atom->special[i][k]);
    for (int k = 0; has_bonds && k < atom->num_bond[i]; ++k) add(atom->bond_type[i][k]);
  }
  return hash;
}

}  // namespace shf
