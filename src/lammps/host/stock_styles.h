// What we know by name about the stock styles whose work we speed up, or cannot.
#pragma once

#include <array>
#include <string_view>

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

// Whether a hybrid simply adds up its sub-styles.
inline bool is_plain_sum(std::string_view pair_style) {
  return is_any_of(pair_style, {"hybrid"}) && !hides_sub_style_weights(pair_style);
}

// The DPD styles of LAMMPS of which the plugin has no version.
inline constexpr std::array<const char*, 5> kMissingDpdStyles = {
    "dpd/fdt", "dpd/fdt/energy", "edpd", "tdpd", "sdpd/taitwater/isothermal"};

}  // namespace shf
