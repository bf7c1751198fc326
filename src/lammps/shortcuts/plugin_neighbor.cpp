#include "lammps/shortcuts/plugin_neighbor.h"

#include <algorithm>
#include <typeinfo>

#include "memory.h"

#include "core/scoped_value.h"
#include "lammps/host/queries.h"
#include "lammps/shortcuts/shortcuts.h"

namespace shf {

using LAMMPS_NS::NeighList;

namespace {

// NP_MULTI_OLD, which newer versions of LAMMPS no longer name.
constexpr int kOldMulti = LAMMPS_NS::NeighConst::NP_OFF2ON << 1;

// The list from which LAMMPS derives this one, if any.
NeighList* parent_of(const NeighList& list) {
  if (list.listcopy != nullptr) return list.listcopy;
  return list.listfull != nullptr ? list.listfull : list.listskip;
}

LAMMPS_NS::Pair& pair_of(const NeighList& list) {
  return *static_cast<LAMMPS_NS::Pair*>(list.requestor);
}

// Leaves the list as if it had never been built. `balance ... weight neigh` then knows that it has
// nothing to count, and LAMMPS allocates the arrays again if it needs them.
void release_arrays(NeighList& list, LAMMPS_NS::Memory& memory) {
  if (list.copy == 0 || list.trim != 0) {
    memory.destroy(list.ilist);
    memory.destroy(list.numneigh);
    memory.sfree(static_cast<void*>(list.firstneigh));
  }
  list.ilist = list.numneigh = nullptr;
  list.firstneigh = nullptr;
  list.inum = list.gnum = list.maxatom = 0;
}

}  // namespace

void PluginNeighbor::install(LAMMPS_NS::LAMMPS* lmp) {
  Neighbor* plain = lmp->neighbor;
  if (typeid(*plain) != typeid(Neighbor)) return;
  lmp->neighbor = new PluginNeighbor(lmp);
  plain->*(&PluginNeighbor::copymode) = 1;
  delete plain;
}

StockLists* PluginNeighbor::lists_of(LAMMPS_NS::LAMMPS* lmp) {
  auto* installed = dynamic_cast<PluginNeighbor*>(lmp->neighbor);
  return installed != nullptr ? &installed->ours_ : nullptr;
}

void PluginNeighbor::init() {
  resume_lists();
  Neighbor::init();
  // If the requests are those of the last run, LAMMPS has not handed its lists out again.
  for (int m = 0; m < nlist; ++m) {
    NeighList& list = *lists[m];
    if (list.requestor_type == NeighList::PAIR) pair_of(list).init_list(list.id, &list);
  }
  skin_.init();
  reactions_.forget();
  if (!ours_.start_anew()) return;
  serve_pair_styles();
  suspend_unused_lists();
  serve_reactions();
}

std::optional<ListKind> PluginNeighbor::kind_of(const NeighList& list) const {
  using namespace LAMMPS_NS::NeighConst;
  constexpr int kUnderstood = NP_NSQ | NP_BIN | NP_MULTI | NP_HALF | NP_FULL | NP_ORTHO | NP_TRI |
                              NP_ATOMONLY | NP_MOLONLY | NP_NEWTON | NP_NEWTOFF | NP_OMP | NP_COPY |
                              NP_SKIP | NP_HALF_FULL | NP_TRIM | kOldMulti;
  std::optional<ListKind> kind;
  for (const NeighList* link = &list; link != nullptr; link = parent_of(*link)) {
    const int mask = link->pair_method > 0 ? pairmasks[link->pair_method - 1] : ~0;
    if ((mask & ~kUnderstood) != 0 || link->ghost != 0 || link->history != 0 ||
        link->respaouter != 0 || link->molskip != 0) {
      return {};
    }
    // A builder that copies or skips makes the same kind of list as it is given.
    if (kind) continue;
    if ((mask & (NP_HALF | NP_FULL)) == NP_FULL) kind = ListKind::kFull;
    const int half = mask & (NP_HALF | NP_FULL | NP_NEWTON | NP_NEWTOFF);
    if (half == (NP_HALF | NP_NEWTON)) kind = ListKind::kHalfNewtonOn;
    if (half == (NP_HALF | NP_NEWTOFF)) kind = ListKind::kHalfNewtonOff;
  }
  return kind;
}

void PluginNeighbor::serve_pair_styles() {
  for (int m = 0; m < nlist; ++m) {
    NeighList& list = *lists[m];
    if (list.requestor_type != NeighList::PAIR || list.occasional != 0) continue;
    NeighList* replacement = ours_.serve(pair_of(list), list, kind_of(list));
    if (replacement == nullptr) continue;
    pair_of(list).init_list(list.id, replacement);
    replaced_.push_back(m);
  }
  // The library interface then reports that the style has no list, and not an empty one.
  for (const int m : replaced_) lists[m]->requestor_type = NeighList::NONE;
}

void PluginNeighbor::serve_reactions() {
  const auto source_of = [](NeighList* list) {
    while (list->listcopy != nullptr && list->trim == 0) list = list->listcopy;
    return list;
  };
  std::vector<bool> has_other_use(nlist, false);
  for (int m = 0; m < nlist; ++m) {
    if (lists[m]->requestor_type == NeighList::NONE || ReactionLists::can_serve(*lists[m]))
      continue;
    for (const NeighList* link = lists[m]; link != nullptr; link = parent_of(*link))
      has_other_use[link->index] = true;
  }
  for (int m = 0; m < nlist; ++m) {
    NeighList& source = *source_of(lists[m]);
    const std::optional<ListKind> kind = kind_of(*lists[m]);
    if (ReactionLists::can_serve(*lists[m]) && kind && parent_of(source) == nullptr &&
        !has_other_use[source.index] && Shortcuts::is_wanted(lmp, kReactionLists)) {
      reactions_.serve(*lists[m], source, *kind);
    }
  }
}

void PluginNeighbor::suspend_unused_lists() {
  if (replaced_.empty()) return;
  perpetual_.assign(plist, plist + npair_perpetual);
  std::vector<bool> is_used(nlist, false);
  for (const int m : perpetual_) {
    if (lists[m]->requestor_type == NeighList::NONE) continue;
    for (const NeighList* link = lists[m]; link != nullptr; link = parent_of(*link)) {
      is_used[link->index] = true;
    }
  }
  npair_perpetual = 0;
  for (const int m : perpetual_) {
    if (is_used[m]) {
      plist[npair_perpetual++] = m;
      continue;
    }
    olist[npair_occasional++] = m;
    lists[m]->occasional = 1;
    release_arrays(*lists[m], *memory);
    suspended_.push_back(m);
  }
}

void PluginNeighbor::resume_lists() {
  for (const int m : replaced_) lists[m]->requestor_type = NeighList::PAIR;
  for (const int m : suspended_) lists[m]->occasional = 0;
  if (!replaced_.empty()) {
    npair_perpetual = static_cast<int>(perpetual_.size());
    npair_occasional -= static_cast<int>(suspended_.size());
    std::copy(perpetual_.begin(), perpetual_.end(), plist);
  }
  replaced_.clear();
  suspended_.clear();
}

void PluginNeighbor::build(int topoflag) {
  skin_.note_new_ghosts();
  const bool are_all_suspended = nlist > 0 && static_cast<int>(suspended_.size()) == nlist;
  {
    const ScopedValue<int> bins(nbin, are_all_suspended && last_setup_bins >= 0 ? 0 : nbin);
    // Under a thin skin no distance is checked, so the positions need not be kept.
    const ScopedValue<int> keeps_positions(dist_check, skin_.is_thin() ? 0 : dist_check);
    Neighbor::build(topoflag);
  }
  if (are_all_suspended && lists[0]->numneigh != nullptr) {
    error->one(FLERR,
               "This LAMMPS builds its neighbor lists in a way that lammps-shf does not know: use "
               "a version that the plugin is tested with, or the stock pair styles");
  }
  if (!replaced_.empty()) ours_.build();
}

}  // namespace shf
