// Which of our shortcuts each of LAMMPS's styles is known to allow. A style that the table lacks
// allows none. unittest/lammps/shortcuts_test.cpp holds every entry to stock.
#pragma once

#include <string_view>
#include <vector>

namespace shf {

// Each changes how LAMMPS's own code meets its data, in a way that some style could notice.
enum Shortcut : unsigned {
  kOwnLists = 1U << 0U,       // stock sub-styles get our lists, trimmed for each pair of types
  kChargeLists = 1U << 1U,    // those of Coulomb styles leave out the neutral atoms
  kStockLaws = 1U << 2U,      // our kernel takes on lj/cut and table, with their energy and stress
  kChargedKSpace = 1U << 3U,  // the long-range solver sees only the charged atoms
  kThinSkin = 1U << 4U,       // ghosts reach hardly beyond the cutoff
  kThickSkin = 1U << 5U,      // atoms stray further from their subdomains between two samples
  kFrequentSort = 1U << 6U,   // atoms are sorted in memory sooner
  kBondedKernel = 1U << 7U,   // our kernel takes most terms off the lists of bonds and angles
  kOwnGhosts = 1U << 8U,      // our own Comm stands in for LAMMPS's

  // No style need allow these. The first four refine one of those above.
  kSortByArrays = 1U << 9U,
  kInroads = 1U << 10U,
  kSrpMidpoints = 1U << 11U,
  kReactionLists = 1U << 12U,
  kKeptPairs = 1U << 13U,
};

struct ShortcutRow {
  std::string_view category;  // "fix", "compute" or "pair"
  std::string_view styles;    // as in a StyleRow
  unsigned allowed;           // bits of Shortcut
};

const std::vector<ShortcutRow>& shortcut_table();

unsigned shortcuts_allowed_by(std::string_view category, std::string_view style);

}  // namespace shf
