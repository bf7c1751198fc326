#include "lammps/shortcuts/srp_bonds.h"

#include <string_view>

#include "lammps/internals/restart_settings.h"
#include "lammps/shortcuts/shortcuts.h"

namespace shf {

namespace {

struct SrpSettings {
  std::array<char, sizeof(double)> cutoff;
  int marker_type;
  int bond_type;
  // These two are written as a bool and the three bytes that happen to follow it.
  std::array<char, sizeof(int)> is_min;
  std::array<char, sizeof(int)> is_mid;
  int skips_adjacent;
};

}  // namespace

SrpBonds::SrpBonds(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& fix, int marker_type,
                   bool skips_adjacent)
    : Pointers(lmp), fix_(fix), marker_type_(marker_type), skips_adjacent_(skips_adjacent) {}

std::optional<SrpBonds> SrpBonds::of(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Pair& style) {
  if (std::string_view(lmp->force->pair_match_ptr(&style)) != "srp" ||
      !Shortcuts::is_wanted(lmp, kSrpMidpoints))
    return {};
  const auto fixes = lmp->modify->get_fix_by_style("^SRP");
  const auto settings = restart_settings_of<SrpSettings>(style);
  if (fixes.size() != 1 || fixes[0]->size_peratom_cols != 2 || !settings ||
      settings->is_min[0] != 0 || settings->is_mid[0] != 1 || settings->marker_type < 1 ||
      settings->marker_type > lmp->atom->ntypes || (settings->skips_adjacent & ~1) != 0) {
    return {};
  }
  return std::optional<SrpBonds>(std::in_place, lmp, *fixes[0], settings->marker_type,
                                 settings->skips_adjacent != 0);
}

void SrpBonds::find_ends() {
  const int all = atom->nlocal + atom->nghost;
  const double* x = flat(atom->x);
  markers_.clear();
  is_marker_.assign(all, 0);
  ends_.resize(all);
  midpoints_.resize(3 * ends_.size() + 1);
  for (int i = 0; i < all; ++i) {
    if (atom->type[i] != marker_type_) continue;
    const auto find = [&](int end) {
      const auto id = static_cast<LAMMPS_NS::tagint>(fix_.array_atom[i][end]);
      const bool is_id = id > 0 && id <= atom->map_tag_max;
      return is_id ? domain->closest_image(i, atom->map(id)) : -1;
    };
    const auto [a, b] = ends_[i] = {find(0), find(1)};
    // At the edge of the ghosts, a marker's atom may be missing, or there only as another image.
    const auto is_at_hand = [&](int end) {
      if (end < 0) return false;
      const Quad r = quad_at(x, end) - quad_at(x, i);
      return domain->minimum_image_check(r.x, r.y, r.z) == 0;
    };
    if (!is_at_hand(a) || !is_at_hand(b)) continue;
    markers_.push_back(i);
    is_marker_[i] = 1;
  }
}

void SrpBonds::move_to_midpoints(Atoms& atoms) {
  for (const int i : markers_) {
    const auto [a, b] = ends_[i];
    set_at(midpoints_.data(), i, 0.5 * (quad_at(atoms.position, a) + quad_at(atoms.position, b)));
  }
  atoms.position = midpoints_.data();
  atoms.value = is_marker_.data();
  atoms.only_with_value = true;
}

}  // namespace shf
