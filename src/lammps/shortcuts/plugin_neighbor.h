// LAMMPS's Neighbor, but with the lists of stock sub-styles made by our search, and with SkinChoice
// to say when the ghosts are too old.
//
// Many commands and fixes call Neighbor::build and then ask for forces, with no hook in between. So
// we override `init` and `build`, as the KOKKOS package does. LAMMPS still sets up every list that
// was asked for. We give a sub-style a list of our own in its place, and turn LAMMPS's into an
// occasional one, which is built only if a compute or a fix derives its own from it.
//
// This assumes that:
// - LAMMPS reaches its Neighbor only through LAMMPS::neighbor, and that `copymode` keeps a
//   destructor from freeing what a copy has taken over;
// - `build` builds the lists in `plist`, and marks those in `olist` as out of date;
// - a list's builder has a mask that tells what kind of list it makes.
// A list whose mask we do not know stays with LAMMPS, and `build` stops with an error if LAMMPS has
// built a list that we took away.
#pragma once

#include <optional>
#include <vector>

#include "lammps/shortcuts/reaction_lists.h"
#include "lammps/shortcuts/skin_choice.h"
#include "lammps/shortcuts/stock_lists.h"

namespace shf {

class PluginNeighbor : public LAMMPS_NS::Neighbor {
 public:
  // Takes the place of a plain Neighbor, for good. Call it before Neighbor::init. Without one of
  // our pair styles on its own search, it then behaves as the plain one did.
  static void install(LAMMPS_NS::LAMMPS* lmp);
  // Null if it is not installed.
  static StockLists* lists_of(LAMMPS_NS::LAMMPS* lmp);
  StockLists& stock_lists() { return ours_; }
  ReactionLists& reaction_lists() { return reactions_; }
  [[nodiscard]] double approach_per_step() const { return skin_.approach_per_step(); }

  void init() override;
  int check_distance() override { return skin_.needs_new_ghosts() ? 1 : 0; }
  void build(int topoflag) override;

 private:
  explicit PluginNeighbor(LAMMPS_NS::LAMMPS* lmp)
      : Neighbor(*lmp->neighbor), ours_(lmp), reactions_(lmp), skin_(lmp) {}

  [[nodiscard]] std::optional<ListKind> kind_of(const LAMMPS_NS::NeighList& list) const;
  void serve_pair_styles();
  void serve_reactions();
  void suspend_unused_lists();
  void resume_lists();

  StockLists ours_;
  ReactionLists reactions_;
  SkinChoice skin_;

  // Indices into `lists`.
  std::vector<int> replaced_;
  std::vector<int> suspended_;
  std::vector<int> perpetual_;  // `plist` as LAMMPS made it
};

}  // namespace shf
