#include "lammps/shortcuts/stock_lists.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "lammps/host/queries.h"
#include "lammps/host/stability.h"
#include "lammps/host/style_names.h"
#include "lammps/pair/pair_dpd.h"
#include "lammps/shortcuts/shortcuts.h"

namespace shf {

using LAMMPS_NS::NeighList;
using LAMMPS_NS::Pair;

StockLists::List::List(LAMMPS_NS::LAMMPS* lmp, Pair& its_style, const NeighList& original)
    : style(its_style), view(lmp), srp(SrpBonds::of(lmp, its_style)) {
  view.copymode = 1;  // it owns none of its arrays
  view.index = original.index;
  view.id = original.id;
  view.iskip = original.iskip;
  view.ijskip = original.ijskip;
}

bool StockLists::start_anew() {
  lists_.clear();
  search_ = {};
  summary_.clear();
  partners_.clear();
  for (PairDpd* style : pair_styles_of_type<PairDpd>(force)) partners_.emplace_back(lmp, *style);
  const PairShf* ours = first_of_our_pair_styles(force);
  return ours != nullptr && ours->has_own_search();
}

NeighList* StockLists::serve(Pair& style, const NeighList& original, std::optional<ListKind> kind) {
  const std::string name = force->pair_match_ptr(&style);
  const auto note = [&](const std::string& how) {
    const std::string line = "SHF: pair " + name + " " + how + "\n";
    if (summary_.find(line) == std::string::npos) summary_ += line;
  };
  if (!kind) {
    note("keeps LAMMPS's neighbor list, since it needs history, sizes or the neighbors of ghosts");
    return nullptr;
  }
  if (is_multi_faster(cutoffs_of(style, original, neighbor->skin))) {
    note("keeps LAMMPS's neighbor list, which neighbor multi makes the faster for its cutoffs");
    return nullptr;
  }

  const Pair* adopter = find_adopter(style, cutoffs_of(style, original, 0));
  if (adopter == nullptr && !Shortcuts::allow(lmp, kOwnLists)) {
    note("keeps LAMMPS's neighbor list");
    return nullptr;
  }

  List& list = lists_.emplace_back(lmp, style, original);
  list.kind = *kind;
  // If a command between two runs changes a charge, GhostGuard has LAMMPS reneighbor.
  list.is_of_charges =
      is_among(name, styles::kBetweenChargesOnly) && Shortcuts::allow(lmp, kChargeLists);
  list.adopter = adopter;
  if (list.adopter != nullptr) {
    note("runs in the plugin's kernel");
  } else {
    list.ticket = search_.join();
    note("gets its neighbor list from the plugin's search");
  }
  return &list.view;
}

const Pair* StockLists::find_adopter(Pair& style, const std::vector<double>& cutoffs) {
  for (PartnerStyles& partners : partners_) {
    if (partners.adopt(style, cutoffs)) return &partners.dpd();
  }
  return nullptr;
}

// A row and a column for each type, as a SearchRange takes them.
std::vector<double> StockLists::cutoffs_of(const Pair& style, const NeighList& list,
                                           double skin) const {
  std::vector<double> cutoffs;
  for (int i = 1; i <= atom->ntypes; ++i) {
    for (int j = 1; j <= atom->ntypes; ++j) {
      const double longest = std::sqrt(force->pair->cutsq[i][j]);  // of all sub-styles
      const bool is_listed = longest > 0 && (list.ijskip == nullptr || list.ijskip[i][j] == 0) &&
                             (neighbor->nex_type == 0 || neighbor->ex_type[i][j] == 0);
      double cutoff = is_listed ? longest : 0;
      if (is_listed && style.trim_flag != 0)
        cutoff = std::min(cutoff, std::sqrt(style.cutsq[i][j]));
      cutoffs.push_back(cutoff > 0 ? cutoff + skin : 0);
    }
  }
  return cutoffs;
}

// Our search has one grid, for the longest cutoff, in which small atoms test each other in vain.
bool StockLists::is_multi_faster(const std::vector<double>& cutoffs) const {
  if (neighbor->style <= LAMMPS_NS::Neighbor::BIN) return false;
  const SearchRange range(cutoffs);
  for (int i = 1; i <= atom->ntypes; ++i) {
    const double own = std::sqrt(neighbor->cutneighsq[i][i]);
    const bool is_searched = range.idle_types().empty() || !range.idle_types()[i];
    if (is_searched && own > 0 && range.cutoff() > PairShf::kLargestCutoffRatio * own) return true;
  }
  return false;
}

std::vector<double> StockLists::populations() const {
  std::vector<double> counts(atom->ntypes);
  for (int i = 0; i < atom->nlocal; ++i) ++counts[atom->type[i] - 1];
  return counts;
}

NeighborRows::Marker StockLists::marker_for(const List& list) const {
  if (!list.srp) return rules_.list_marker(true);
  return [this, &srp = *list.srp](Index other, Index owned) {
    const bool is_excluded = srp.is_excluded(other, owned) || rules_.is_excluded(other, owned);
    return is_excluded ? NeighborRows::kLeftOut : 0;
  };
}

// An atom without neighbors is listed too, since it may have an energy of its own.
void StockLists::choose_atoms(List& list) const {
  const int* is_skipped = list.view.iskip;
  list.atoms.resize(atom->nlocal + 1);
  int count = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    list.atoms[count] = i;
    count += is_skipped == nullptr || is_skipped[atom->type[i]] == 0 ? 1 : 0;
  }
  list.view.inum = count;
  list.view.ilist = list.atoms.data();
}

void StockLists::fill(List& list) {
  const std::vector<double> cutoffs =
      cutoffs_of(list.style, list.view, list.srp ? 0 : neighbor->skin);
  if (cutoffs != list.range.cutoffs()) list.range = SearchRange(cutoffs, populations());
  Atoms atoms = rules_.atoms();
  if (list.is_of_charges) {
    atoms.value = atom->q;
    atoms.only_with_value = true;
  }
  if (list.srp) list.srp->move_to_midpoints(atoms);
  const NeighborRows::Marker marker = marker_for(list);
  try {
    search_.run(list.ticket, atoms, list.range,
                list.rows.begin(list.kind, atoms, list.range, marker));
  } catch (const std::runtime_error& problem) {
    stop_unstable(lmp, problem.what());
  }
  list.rows.finish();
  list.view.numneigh = list.rows.lengths();
  list.view.firstneigh = list.rows.rows();
}

void StockLists::build() {
  for (List& list : lists_) {
    if (list.adopter != nullptr) continue;
    if (list.srp) list.srp->find_ends();
    choose_atoms(list);
    fill(list);
  }
}

void StockLists::update() {
  for (List& list : lists_) {
    if (list.srp && neighbor->ago > 0) fill(list);
    if (list.adopter != nullptr && list.adopter->compute_flag != list.style.compute_flag) {
      error->all(FLERR, "Pair style {}: 'pair_modify compute' needs a run without 'pre no'",
                 force->pair_match_ptr(&list.style));
    }
  }
}

std::size_t StockLists::bytes() const {
  std::size_t bytes = 0;
  for (const List& list : lists_) {
    if (list.adopter != nullptr) continue;
    bytes += list.rows.bytes() + search_.bytes(list.ticket) + list.atoms.capacity() * sizeof(int);
  }
  return bytes;
}

}  // namespace shf
