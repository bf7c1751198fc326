#include "lammps/shortcuts/shortcuts.h"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "input.h"
#include "platform.h"
#include "variable.h"

#include "lammps/internals/own_comm.h"
#include "lammps/shortcuts/advice.h"
#include "lammps/shortcuts/plugin_neighbor.h"

namespace shf {

namespace {

struct ShortcutName {
  Shortcut shortcut;
  const char* word;
  const char* in_log = "";  // for those that a style may forbid
};

constexpr std::array<ShortcutName, 14> kShortcutNames = {{
    {kOwnLists, "lists", "the plugin's lists for stock styles"},
    {kChargeLists, "charges", "lists of charged atoms"},
    {kStockLaws, "laws", "stock laws in the plugin's kernel"},
    {kChargedKSpace, "kspace", "kspace on charged atoms alone"},
    {kBondedKernel, "bonds", "the plugin's bonds and angles"},
    {kOwnGhosts, "ghosts", "the plugin's ghosts"},
    {kThinSkin, "thin", "a thinner skin"},
    {kThickSkin, "thick", "a thicker skin"},
    {kFrequentSort, "sorting", "more frequent sorting"},
    {kSortByArrays, "arrays"},
    {kInroads, "inroads"},
    {kSrpMidpoints, "srp"},
    {kReactionLists, "reactions"},
    {kKeptPairs, "kept"},
}};

std::string_view name_in_table(const LAMMPS_NS::Compute& compute, const LAMMPS_NS::Modify& modify) {
  if (std::string_view(compute.style) != "pressure") return compute.style;
  const std::string id = compute.id;
  const auto has_made_it = [&](const LAMMPS_NS::Fix* fix) {
    return id == std::string(fix->id) + "_press";
  };
  const bool is_whole =
      id == "thermo_press" || std::any_of(modify.fix, modify.fix + modify.nfix, has_made_it);
  return is_whole ? "pressure(whole)" : "pressure";
}

}  // namespace

bool Shortcuts::is_wanted(LAMMPS_NS::LAMMPS* lmp, Shortcut shortcut) {
  const char* value = lmp->input->variable->retrieve("shf_without");
  unsigned unwanted = 0;
  for (const std::string& word : LAMMPS_NS::utils::split_words(value != nullptr ? value : "")) {
    unsigned named = word == "all" ? ~0U : 0;
    std::string known = "all";
    for (const ShortcutName& name : kShortcutNames) {
      if (word == name.word) named = name.shortcut;
      known.append(", ").append(name.word);
    }
    if (named == 0) lmp->error->all(FLERR, "Variable shf_without takes {}, not '{}'", known, word);
    unwanted |= named;
  }
  return (unwanted & shortcut) == 0;
}

bool Shortcuts::allow(LAMMPS_NS::LAMMPS* lmp, Shortcut shortcut) {
  if (!is_wanted(lmp, shortcut)) return false;
  auto& self = internal_fix<Shortcuts>(lmp);
  const std::string obstacle = self.obstacle_to(shortcut);
  if (!obstacle.empty()) self.refused_by_[obstacle] |= shortcut;
  return obstacle.empty();
}

std::string Shortcuts::obstacle_to(Shortcut shortcut) const {
  const auto forbids = [&](std::string_view category, std::string_view name) {
    return (shortcuts_allowed_by(category, name) & shortcut) == 0;
  };
  for (LAMMPS_NS::Pair* pair : pair_styles(force)) {
    const std::string name = force->pair_match_ptr(pair);
    if (dynamic_cast<PairShf*>(pair) == nullptr && forbids("pair", name)) return "pair " + name;
  }
  for (const Fix* fix : all_fixes(*modify)) {
    if (forbids("fix", fix->style)) return name_of(*fix);
  }
  for (int n = 0; n < modify->ncompute; ++n) {
    const LAMMPS_NS::Compute& compute = *modify->compute[n];
    if (forbids("compute", name_in_table(compute, *modify))) return name_of(compute);
  }
  return {};
}

// ---- The set-up of a run ----

int Shortcuts::setmask() {
  return Hook::PRE_EXCHANGE | Hook::PRE_FORCE | Hook::MIN_PRE_FORCE | Hook::PRE_REVERSE;
}

// The pair styles are initialised before any question is asked.
void Shortcuts::init_style(const PairShf& style) {
  refused_by_.clear();
  if (style.has_own_search()) PluginNeighbor::install(lmp);
}

void Shortcuts::init() {
  const PairShf* ours = first_of_our_pair_styles(force);
  // A `run ... pre no` may follow a command such as write_restart, for which whichflag is 0.
  const bool is_dynamics = ours != nullptr && ours->has_own_search() && update->whichflag != 2;
  are_other_styles_next_ = false;
  reneighborings_ = 0;
  keeps_pairs_ = is_dynamics && is_wanted(lmp, kKeptPairs);
  // The bonds' forces are added within the pair style's call, where hybrid/scaled would scale them.
  const bool is_plain_sum = ours != nullptr && (ours == force->pair ||
                                                is_among(force->pair_style, styles::kPlainHybrids));
  takes_bonds_ = is_plain_sum && has_bonded_styles(*atom, *force) && allow(lmp, kBondedKernel);
  makes_ghosts_ = is_dynamics && allow(lmp, kOwnGhosts);
  bonded_.forget();
  kspace_.init(ours != nullptr);
  sorter_.init(is_dynamics);
  if (ours != nullptr) bound_sort_bins(lmp, force->pair->cutforce);
}

void Shortcuts::setup(int /*vflag*/) {
  pair_seconds_ = 0;
  if (comm->me != 0) return;
  if (const StockLists* lists = PluginNeighbor::lists_of(lmp))
    LAMMPS_NS::utils::logmesg(lmp, lists->summary());
  for (const auto& [obstacle, refused] : std::exchange(refused_by_, {})) {
    std::string names;
    for (const ShortcutName& name : kShortcutNames) {
      if ((refused & name.shortcut) != 0)
        names.append(names.empty() ? "" : "; ").append(name.in_log);
    }
    LAMMPS_NS::utils::logmesg(lmp, "SHF: slower beside {}, which is not known to allow: {}\n",
                              obstacle, names);
  }
}

// ---- A step ----

// Handing the ghosts back costs a reneighboring, which a very short run would not make up for.
void Shortcuts::pre_exchange() {
  sorter_.sort_if_due();
  if (!makes_ghosts_ || ++reneighborings_ != 3) return;
  const std::size_t ours = pair_styles_of_type<PairShf>(force).size();
  const bool has_forces_on_ghosts =
      atom->molecular != LAMMPS_NS::Atom::ATOMIC || ours < pair_styles(force).size();
  OwnComm::install(lmp, has_forces_on_ghosts, [this](const Fix& fix) {
    if (auto* installed = dynamic_cast<PluginNeighbor*>(neighbor))
      installed->reaction_lists().fill_for(fix);
  });
}

void Shortcuts::min_pre_force(int /*vflag*/) {
  if (StockLists* lists = PluginNeighbor::lists_of(lmp)) lists->update();
}

void Shortcuts::pre_force(int vflag) {
  min_pre_force(vflag);
  has_virial_ = vflag != 0;
  are_other_styles_next_ = true;
}

void Shortcuts::before_forces(PairShf& style) {
  pair_seconds_ -= LAMMPS_NS::platform::walltime();
  sorter_.schedule();
  auto* installed = dynamic_cast<PluginNeighbor*>(neighbor);
  if (installed == nullptr) return;
  installed->stock_lists().read_adopted_laws();
  style.approach_per_step =
      keeps_pairs_ ? installed->approach_per_step() : std::numeric_limits<double>::infinity();
}

// Evaluations with an energy or a virial leave all bonds to LAMMPS. They include the trial moves of
// Monte Carlo fixes, after which no pre_reverse comes.
void Shortcuts::after_forces(bool has_energy) {
  if (std::exchange(are_other_styles_next_, false)) {
    if (takes_bonds_ && !has_energy && !has_virial_) bonded_.take_terms();
    kspace_.stand_in();
  }
  pair_seconds_ += LAMMPS_NS::platform::walltime();
}

void Shortcuts::pre_reverse(int /*eflag*/, int /*vflag*/) {
  are_other_styles_next_ = false;
  bonded_.give_back();
  KSpaceStandIn::withdraw_all(*force);
}

void Shortcuts::post_run() {
  reneighborings_ = 0;
  OwnComm::withdraw(lmp);
  if (auto* installed = dynamic_cast<PluginNeighbor*>(neighbor))
    installed->reaction_lists().hand_back();
  const PairShf* ours = first_of_our_pair_styles(force);
  if (ours == nullptr) return;
  RunFacts facts{std::exchange(pair_seconds_, 0), ours->list_reason(), {}};
  for (LAMMPS_NS::Pair* style : pair_styles(force)) {
    if (has_pairs_in_list(*style) && dynamic_cast<PairShf*>(style) == nullptr)
      facts.stock_styles.emplace_back(force->pair_match_ptr(style));
  }
  // A script of many runs hears each piece of advice once.
  const Advice advice = advice_after_run(lmp, facts);
  if (advice.subject.empty() || std::exchange(last_advice_, advice.subject) == advice.subject)
    return;
  if (comm->me != 0) return;
  LAMMPS_NS::utils::logmesg(lmp, "SHF: {:.0f}% of this run went to {}: {}\n", 100 * advice.share,
                            advice.subject, advice.remedy);
}

double Shortcuts::memory_usage() {
  const StockLists* lists = PluginNeighbor::lists_of(lmp);
  return static_cast<double>(sorter_.bytes() + (lists != nullptr ? lists->bytes() : 0));
}

}  // namespace shf
