// What we know by name about the stock styles whose work we speed up, or cannot.
#pragma once

#include <array>
#include <string_view>

#include "compute.h"

#include "lammps/host/style_table.h"
#include "lammps/host/styles.h"

namespace shf {

// Whether all that the style keeps for an atom is in plain per-atom arrays.
inline bool is_plain_atom_style(std::string_view atom_style) {
  constexpr std::array kStyles = {"atomic", "charge", "bond", "angle", "molecular", "full", "mdpd"};
  return std::find(kStyles.begin(), kStyles.end(), atom_style) != kStyles.end();
}

inline bool may_hide_neutral_atoms(std::string_view kspace_style) {
  return kspace_style == "pppm" || kspace_style == "ewald";
}

// Whether a longer real-space cutoff makes LAMMPS choose a cheaper long-range sum.
inline bool trades_with_cutoff(std::string_view kspace_style) {
  return is_any_of(kspace_style, {"pppm", "ewald", "msm"});
}

inline bool is_lennard_jones(std::string_view pair_style) {
  return pair_style == "lj/cut";
}

// Whether a pair with a neutral atom adds nothing to the style's forces and energy.
inline bool acts_only_between_charges(std::string_view pair_style) {
  constexpr std::array kStyles = {"coul/cut", "coul/debye", "coul/dsf", "coul/long", "coul/wolf"};
  return std::find(kStyles.begin(), kStyles.end(), pair_style) != kStyles.end();
}

// Whether a fix or a compute may change charges during a run.
inline bool may_change_charges(const LAMMPS_NS::Modify& modify) {
  const auto is_editor = [](const LAMMPS_NS::Fix* fix) { return may_edit_atoms(fix->style); };
  const auto is_fep = [](const LAMMPS_NS::Compute* compute) {
    return is_any_of(compute->style, {"fep"});
  };
  return has_fix(modify, {"adapt", "atom/swap", "bond/react", "gcmc", "mol/swap", "widom"}) ||
         std::any_of(modify.fix, modify.fix + modify.nfix, is_editor) ||
         std::any_of(modify.compute, modify.compute + modify.ncompute, is_fep);
}

// Whether a hybrid simply adds up its sub-styles.
inline bool is_plain_sum(std::string_view pair_style) {
  return is_any_of(pair_style, {"hybrid"}) && !hides_sub_style_weights(pair_style);
}

// Whether the compute may look at the energy or the stress of one sub-style. `compute pressure`
// does so with a keyword that we cannot see, but not if thermo or a fix has made it.
inline bool may_tell_sub_styles_apart(const LAMMPS_NS::Compute& compute,
                                      const LAMMPS_NS::Modify& modify) {
  const std::string_view style = compute.style;
  if (style == "pair" || style.find("/tally") != std::string_view::npos) return true;
  if (!is_any_of(style, {"pressure"})) return false;
  const std::string id = compute.id;
  const auto has_made_it = [&](const LAMMPS_NS::Fix* fix) {
    return id == std::string(fix->id) + "_press";
  };
  return id != "thermo_press" && std::none_of(modify.fix, modify.fix + modify.nfix, has_made_it);
}

// Whether the fix neither looks at ghosts nor minds that atoms are outside the box or their
// subdomain for a few steps more, as long as they are back when it samples.
inline bool allows_stray_atoms(std::string_view fix_style) {
  constexpr std::array kStyles = {
      "shf",      "shf/press", "SHF_GHOSTS", "SHF_NOISE",     "SHF_STOCK",   "SHF_RESTART",
      "nve",      "nve/limit", "langevin",   "enforce2d",     "gravity",     "viscous",
      "momentum", "ave/atom",  "ave/chunk",  "ave/correlate", "ave/histo",   "ave/time",
      "halt",     "print",     "vector",     "STORE/ATOM",    "STORE/GLOBAL"};
  return std::find(kStyles.begin(), kStyles.end(), fix_style) != kStyles.end();
}

// Whether the fix neither looks at ghosts nor adds forces to them.
inline bool ignores_ghosts(std::string_view fix_style) {
  constexpr std::array kStyles = {"addforce", "aveforce", "deform",
                                  "setforce", "shf/wall", "wall/reflect"};
  return allows_stray_atoms(fix_style) ||
         std::find(kStyles.begin(), kStyles.end(), fix_style) != kStyles.end();
}

// Whether the compute may use ghosts beyond the cutoff, though it asks for no neighbor list.
inline bool looks_beyond_cutoff(std::string_view compute_style) {
  return is_any_of(compute_style, {"voronoi", "born/matrix"});
}

// The DPD styles of LAMMPS of which the plugin has no version.
inline constexpr std::array<const char*, 5> kMissingDpdStyles = {
    "dpd/fdt", "dpd/fdt/energy", "edpd", "tdpd", "sdpd/taitwater/isothermal"};

}  // namespace shf
