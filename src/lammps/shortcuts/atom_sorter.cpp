#include "lammps/shortcuts/atom_sorter.h"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <tuple>

#include "lammps/host/per_atom_fix.h"
#include "lammps/internals/assumptions.h"
#include "lammps/shortcuts/shortcuts.h"

namespace shf {

using LAMMPS_NS::Atom;

namespace {

constexpr int kDefaultInterval = 1000;
constexpr LAMMPS_NS::bigint kLargeRank = 10000;

// Atoms with bonds have more to move, and are sorted half as often.
constexpr int kOurInterval = 10;
constexpr int kLammpsInterval = 40;

template <class Number>
void reorder(const Atom::PerAtom& array, const Reordering& reordering) {
  if (array.cols == 0) {
    Number* numbers = *static_cast<Number**>(array.address);
    if (numbers != nullptr) reordering.apply(numbers, sizeof(Number));
  } else if (Number** rows = *static_cast<Number***>(array.address)) {
    reordering.apply(rows[0], (rows[1] - rows[0]) * sizeof(Number));
  }
}

auto traits_of(const Atom& atom, std::size_t i) {
  const bool has_bonds = atom.molecular == Atom::MOLECULAR;
  return std::tuple(atom.tag[i], atom.type[i], atom.mask[i], atom.image[i], atom.x[i][2],
                    atom.q_flag != 0 ? atom.q[i] : 0, has_bonds ? atom.molecule[i] : 0,
                    has_bonds ? atom.num_bond[i] : 0, has_bonds ? atom.nspecial[i][2] : 0);
}

}  // namespace

// Asked anew each time, since a compute may add a fix when no run is being set up. Another fix in
// `pre_exchange` might look up atoms by their indices from before the sort.
bool AtomSorter::knows_all_arrays() const {
  const auto is_ours = [&](int fix) { return dynamic_cast<PerAtomFix*>(modify->fix[fix]); };
  const auto interferes = [&](LAMMPS_NS::Fix* fix) {
    return fix != &owner_ && has_hook(lmp, *fix, Hook::PRE_EXCHANGE);
  };
  return sorts_by_arrays_ &&
         std::all_of(atom->extra_grow, atom->extra_grow + atom->nextra_grow, is_ours) &&
         std::none_of(modify->fix, modify->fix + modify->nfix, interferes);
}

void AtomSorter::init(bool is_wanted) {
  is_wanted_ = is_wanted && atom->sortfreq == kDefaultInterval &&
               atom->natoms >= kLargeRank * comm->nprocs && Shortcuts::allow(lmp, kFrequentSort);
  sorts_by_arrays_ =
      Shortcuts::is_wanted(lmp, kSortByArrays) && is_among(atom->atom_style, styles::kPlainAtoms);
}

void AtomSorter::schedule() {
  if (!is_wanted_) return;
  const int cost = atom->molecular == Atom::ATOMIC ? 1 : 2;
  const int interval = cost * (knows_all_arrays() ? kOurInterval : kLammpsInterval);
  atom->nextsort = std::min(atom->nextsort, update->ntimestep + interval);
}

void AtomSorter::sort_if_due() {
  if (!is_wanted_ || update->ntimestep < atom->nextsort || !knows_all_arrays()) return;
  atom->nextsort = update->ntimestep + kDefaultInterval;
  if (atom->nlocal < 2) return;

  Atoms owned;
  owned.owned = owned.all = atom->nlocal;
  owned.dimension = domain->dimension;
  owned.position = flat(atom->x);
  try {
    grid_.sort(owned, force->pair->cutforce, {});
  } catch (const std::runtime_error&) {
    return;  // the run has blown up, which LAMMPS or the pair style is about to report
  }
  const auto first = traits_of(*atom, grid_.order()[0]);
  const Reordering reordering(grid_.order(), flat(atom->f));
  reorder_atom_arrays(reordering);
  for (int k = 0; k < atom->nextra_grow; ++k)
    dynamic_cast<PerAtomFix&>(*modify->fix[atom->extra_grow[k]]).arrays.reorder(reordering);
  assume(lmp, traits_of(*atom, 0) == first, "Atom lists all the arrays of a plain atom style");
}

void AtomSorter::reorder_atom_arrays(const Reordering& reordering) const {
  std::set<void*> done = {static_cast<void*>(&atom->f)};  // an array may be listed under two names
  for (const Atom::PerAtom& array : atom->peratom) {
    if (!done.insert(array.address).second) continue;
    if (array.datatype == Atom::DOUBLE) reorder<double>(array, reordering);
    if (array.datatype == Atom::INT) reorder<int>(array, reordering);
    if (array.datatype == Atom::BIGINT) reorder<LAMMPS_NS::bigint>(array, reordering);
  }
}

void bound_sort_bins(LAMMPS_NS::LAMMPS* lmp, double cutoff) {
  LAMMPS_NS::Atom& atom = *lmp->atom;
  const LAMMPS_NS::Domain& box = *lmp->domain;
  if (cutoff <= 0) return;
  const auto bins = [&](double size) {
    double count = 1;
    for (int k = 0; k < box.dimension; ++k) count *= std::max(box.prd[k] / size, 1.0);
    return count;
  };
  const double most_bins = 64 * static_cast<double>(atom.natoms) + 1e6;
  double size = atom.userbinsize > 0 ? atom.userbinsize : (cutoff + lmp->neighbor->skin) / 2;
  while (bins(size) > most_bins) atom.userbinsize = size *= 2;
}

}  // namespace shf
