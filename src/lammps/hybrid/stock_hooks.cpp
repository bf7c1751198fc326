#include "lammps/hybrid/stock_hooks.h"

#include <utility>

#include "comm.h"
#include "utils.h"

#include "lammps/host/advice.h"
#include "lammps/host/shortcuts.h"
#include "lammps/host/styles.h"
#include "lammps/internals/plugin_neighbor.h"
#include "lammps/pair/pair_shf.h"

namespace shf {

int StockHooks::setmask() {
  namespace Hook = LAMMPS_NS::FixConst;
  return Hook::PRE_FORCE | Hook::MIN_PRE_FORCE | Hook::PRE_REVERSE;
}

void StockHooks::init() {
  is_in_step_ = false;
  const bool has_our_pairs = !pair_styles_of_type<PairShf>(force).empty();
  uses_bonded_ = has_our_pairs && bonded_.is_possible() && Shortcuts::allow(lmp, kBondedKernel);
  uses_kspace_ = has_our_pairs && kspace_.is_possible() && Shortcuts::allow(lmp, kChargedKSpace);
}

void StockHooks::setup(int /*vflag*/) {
  pair_seconds_ = 0;
  const StockLists* lists = PluginNeighbor::lists_of(lmp);
  if (lists != nullptr && comm->me == 0) LAMMPS_NS::utils::logmesg(lmp, lists->summary());
}

void StockHooks::min_pre_force(int /*vflag*/) {
  if (StockLists* lists = PluginNeighbor::lists_of(lmp)) lists->update();
}

void StockHooks::pre_force(int vflag) {
  min_pre_force(vflag);
  is_in_step_ = true;
}

void StockHooks::after_pairs(double seconds) {
  pair_seconds_ += seconds;
  if (!std::exchange(is_in_step_, false)) return;
  if (uses_bonded_) bonded_.stand_in();
  if (uses_kspace_) kspace_.stand_in();
}

void StockHooks::pre_reverse(int /*eflag*/, int /*vflag*/) {
  is_in_step_ = false;
  bonded_.withdraw();
  kspace_.withdraw();
}

void StockHooks::post_run() {
  RunFacts facts;
  facts.own_pair_seconds = std::exchange(pair_seconds_, 0);
  const std::vector<PairShf*> ours = pair_styles_of_type<PairShf>(force);
  if (ours.empty()) return;
  facts.list_reason = ours.front()->list_reason();
  for (LAMMPS_NS::Pair* style : pair_styles(force)) {
    if (dynamic_cast<PairShf*>(style) == nullptr)
      facts.stock_styles.emplace_back(force->pair_match_ptr(style));
  }
  const StockLists* lists = PluginNeighbor::lists_of(lmp);
  if (lists != nullptr && facts.list_reason.empty()) facts.stock_styles = lists->stock_names();

  // A script of many runs hears each piece of advice once.
  const Advice advice = advice_after_run(lmp, facts);
  if (advice.subject.empty() || std::exchange(last_subject_, advice.subject) == advice.subject)
    return;
  if (comm->me != 0) return;
  LAMMPS_NS::utils::logmesg(lmp, "SHF: {:.0f}% of this run went to {}: {}\n", 100 * advice.share,
                            advice.subject, advice.remedy);
}

double StockHooks::memory_usage() {
  const StockLists* lists = PluginNeighbor::lists_of(lmp);
  return lists != nullptr ? static_cast<double>(lists->bytes()) : 0;
}

}  // namespace shf
