#include "lammps/shortcuts/advice.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <string_view>
#include <utility>

#include "timer.h"

#include "lammps/host/queries.h"

namespace shf {

using LAMMPS_NS::LAMMPS;
using LAMMPS_NS::NeighList;

namespace {

// The first fix, compute or pair style for which LAMMPS builds a list at each reneighboring.
std::string user_of_lammps_list(LAMMPS* lmp) {
  for (int m = 0; m < lmp->neighbor->nlist; ++m) {
    const NeighList& list = *lmp->neighbor->lists[m];
    if (list.occasional != 0) continue;
    if (list.requestor_type == NeighList::FIX) {
      return std::string("fix ") + static_cast<LAMMPS_NS::Fix*>(list.requestor)->style;
    }
    if (list.requestor_type == NeighList::COMPUTE) {
      return std::string("compute ") + static_cast<LAMMPS_NS::Compute*>(list.requestor)->style;
    }
    if (list.requestor_type == NeighList::PAIR) {
      return std::string("pair ") +
             lmp->force->pair_match_ptr(static_cast<LAMMPS_NS::Pair*>(list.requestor));
    }
  }
  return {};
}

Advice about_lists(LAMMPS* lmp, const RunFacts& facts, double share) {
  if (!facts.list_reason.empty()) {
    return {share, "LAMMPS's neighbor list", "the cause is " + facts.list_reason};
  }
  if (const std::string user = user_of_lammps_list(lmp); !user.empty()) {
    return {share, "LAMMPS's neighbor list for " + user,
            lmp->neighbor->style == LAMMPS_NS::Neighbor::MULTI
                ? "try another skin in the neighbor command"
                : "try another skin, or 'neighbor SKIN multi' if cutoffs differ much"};
  }
  return {share, "rebuilding lists", "a thicker skin in the neighbor command makes that rarer"};
}

// LAMMPS counts the lists that a fix builds for itself with all other work of fixes.
Advice about_fixes(LAMMPS* lmp, double share) {
  for (int m = 0; m < lmp->neighbor->nlist; ++m) {
    const NeighList& list = *lmp->neighbor->lists[m];
    if (list.occasional == 0 || list.requestor_type != NeighList::FIX) continue;
    const std::string style = static_cast<LAMMPS_NS::Fix*>(list.requestor)->style;
    return {share, "fixes, among them " + style + ", which searches for pairs",
            "let it act less often, with a higher probability"};
  }
  return {};
}

Advice about_stock_styles(const RunFacts& facts, double share) {
  if (facts.stock_styles.empty()) return {};
  std::string names;
  for (const std::string& name : facts.stock_styles) names += (names.empty() ? "" : " and ") + name;
  return {share, "LAMMPS's own pair " + names,
          "shorten its cutoff or the skin; lj/cut and table are faster where they reach at most "
          "1.25 times as far as a DPD style on the same types"};
}

Advice about_kspace(LAMMPS* lmp, double share) {
  if (lmp->force->kspace == nullptr) return {};
  return {share, std::string("kspace_style ") + lmp->force->kspace_style,
          is_among(lmp->force->kspace_style, styles::kSolversWithCutoff)
              ? "try a longer Coulomb cutoff, for which LAMMPS chooses a coarser mesh, or ask for "
                "less accuracy"
              : "ask for less accuracy"};
}

Advice about_ghosts(LAMMPS* lmp, const RunFacts& facts, double share) {
  const LAMMPS_NS::Neighbor& neighbor = *lmp->neighbor;
  const LAMMPS_NS::Comm& comm = *lmp->comm;
  std::string remedy;
  if (comm.mode == LAMMPS_NS::Comm::SINGLE && comm.cutghostuser > neighbor.cutneighmax) {
    remedy = "shorten 'comm_modify cutoff' as far as the bonds allow";
  } else if (comm.mode == LAMMPS_NS::Comm::SINGLE &&
             lmp->atom->molecular == LAMMPS_NS::Atom::ATOMIC &&
             *std::min_element(neighbor.cuttype + 1, neighbor.cuttype + 1 + lmp->atom->ntypes) <
                 0.7 * neighbor.cutneighmax) {
    remedy =
        "'neighbor SKIN multi' with 'comm_modify mode multi' sends fewer of the short-ranged atoms";
  } else if (comm.nprocs > 1) {
    remedy = "use fewer ranks, or 'balance' if the atoms are spread unevenly";
  } else if (facts.list_reason.empty() && neighbor.skin > 0) {
    remedy = "a thinner skin in the neighbor command makes fewer ghosts";
  } else {
    return {};
  }
  return {share, "communication", remedy};
}

// The DPD styles of LAMMPS of which the plugin has no version.
constexpr std::array<const char*, 5> kMissingDpdStyles = {"dpd/fdt", "dpd/fdt/energy", "edpd",
                                                          "tdpd", "sdpd/taitwater/isothermal"};

template <std::size_t kStyle>
struct Announcer {
  static inline LAMMPS_NS::Force::PairCreator create_stock = nullptr;

  static LAMMPS_NS::Pair* create(LAMMPS* lmp) {
    const auto is_ours = [](const char* suffix) {
      return suffix != nullptr && std::string_view(suffix) == "shf";
    };
    if (lmp->comm->me == 0 && lmp->suffix_enable != 0 &&
        (is_ours(lmp->suffix) || is_ours(lmp->suffix2))) {
      LAMMPS_NS::utils::logmesg(
          lmp,
          "SHF: the plugin has no version of pair {}, so it runs at stock speed; it has dpd, "
          "dpd/ext, their tstat forms, mdpd and dpd/coul/slater/long\n",
          kMissingDpdStyles[kStyle]);
    }
    return create_stock(lmp);
  }

  // A style with the suffix would get another name, by which other styles would not find it.
  static void install(LAMMPS* lmp) {
    const auto entry = lmp->force->pair_map->find(kMissingDpdStyles[kStyle]);
    if (entry == lmp->force->pair_map->end() || entry->second == &create) return;
    create_stock = std::exchange(entry->second, &create);
  }
};

template <std::size_t... kStyles>
void install_announcers(LAMMPS* lmp, std::index_sequence<kStyles...> /*styles*/) {
  (Announcer<kStyles>::install(lmp), ...);
}

}  // namespace

Advice advice_after_run(LAMMPS* lmp, const RunFacts& facts) {
  using LAMMPS_NS::Timer;
  constexpr int kFewestSteps = 50;  // in fewer, the first and last output would count for too much
  const Timer& timer = *lmp->timer;
  if (lmp->update->whichflag != 1 || lmp->update->nsteps < kFewestSteps || !timer.has_normal())
    return {};
  std::array seconds = {timer.get_wall(Timer::TOTAL),
                        timer.get_wall(Timer::NEIGH),
                        timer.get_wall(Timer::PAIR) - facts.own_pair_seconds,
                        timer.get_wall(Timer::KSPACE),
                        timer.get_wall(Timer::COMM),
                        timer.get_wall(Timer::MODIFY),
                        timer.get_wall(Timer::OUTPUT)};
  sum_over_ranks(seconds, lmp->world);
  const auto [total, lists, stock_pairs, kspace, ghosts, fixes, output] = seconds;
  if (!(total > 0)) return {};

  const std::array candidates = {
      about_lists(lmp, facts, lists / total),
      about_stock_styles(facts, stock_pairs / total),
      about_kspace(lmp, kspace / total),
      about_ghosts(lmp, facts, ghosts / total),
      about_fixes(lmp, fixes / total),
      Advice{output / total, "output", "write thermo lines, dumps and restart files less often"}};
  const Advice& largest =
      *std::max_element(candidates.begin(), candidates.end(),
                        [](const Advice& a, const Advice& b) { return a.share < b.share; });
  return largest.share > 1.0 / 3 ? largest : Advice();
}

void announce_missing_styles(LAMMPS* lmp) {
  install_announcers(lmp, std::make_index_sequence<kMissingDpdStyles.size()>());
}

}  // namespace shf
