#include "lammps/host/shortcuts.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "comm.h"
#include "compute.h"
#include "utils.h"

#include "lammps/host/styles.h"
#include "lammps/pair/pair_shf.h"

namespace shf {

namespace {

constexpr std::array<std::pair<Shortcut, const char*>, 9> kShortcutNames = {{
    {kOwnLists, "the plugin's lists for stock styles"},
    {kChargeLists, "lists of charged atoms"},
    {kStockLaws, "stock laws in the plugin's kernel"},
    {kChargedKSpace, "kspace on charged atoms alone"},
    {kBondedKernel, "the plugin's bonds and angles"},
    {kThinSkin, "a thinner skin"},
    {kThickSkin, "a thicker skin"},
    {kUnsentForces, "fewer messages"},
    {kOwnSort, "more frequent sorting"},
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

bool Shortcuts::allow(LAMMPS_NS::LAMMPS* lmp, Shortcut shortcut) {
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

void Shortcuts::setup(int /*vflag*/) {
  for (const auto& [obstacle, refused] : std::exchange(refused_by_, {})) {
    std::string names;
    for (const auto& [shortcut, name] : kShortcutNames) {
      if ((refused & shortcut) != 0) names.append(names.empty() ? "" : "; ").append(name);
    }
    if (comm->me != 0) return;
    LAMMPS_NS::utils::logmesg(lmp, "SHF: slower beside {}, which is not known to allow: {}\n",
                              obstacle, names);
  }
}

}  // namespace shf
