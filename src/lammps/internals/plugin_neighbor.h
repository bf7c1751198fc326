// LAMMPS's Neighbor, but with the lists of stock sub-styles made by our search, with our own lists
// of bonds and angles, and with the skin that SkinChoice asks for.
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
// - a list's builder has a mask that tells what kind of list it makes;
// - a reneighboring follows whenever `check_distance` asks for one, and Comm::setup takes the reach
//   of the ghosts from `cutneighmax`. unittest/lammps/skin_test.cpp holds that to stock.
// A list whose mask we do not know stays with LAMMPS, and `build` stops with an error if LAMMPS has
// built a list that we took away. unittest/lammps/stock_lists_test.cpp holds the rest to stock.
#pragma once

#include <optional>
#include <vector>

#include "neighbor.h"

#include "lammps/bond/topology_lists.h"
#include "lammps/host/skin_choice.h"
#include "lammps/hybrid/stock_lists.h"

namespace shf {

class PluginNeighbor : public LAMMPS_NS::Neighbor {
 public:
  // Takes the place of a plain Neighbor, for good. Call it before Neighbor::init. Without one of
  // our pair styles on its own search, it then behaves as the plain one did.
  static void install(LAMMPS_NS::LAMMPS* lmp);
  // Null if it is not installed.
  static StockLists* lists_of(LAMMPS_NS::LAMMPS* lmp);
  static bool has_thick_skin(LAMMPS_NS::LAMMPS* lmp);

  void init() override;
  int check_distance() override;
  void build(int topoflag) override;
  void build_topology() override;

 private:
  explicit PluginNeighbor(LAMMPS_NS::LAMMPS* lmp)
      : Neighbor(*lmp->neighbor), ours_(lmp), topology_(lmp), skin_choice_(lmp) {}

  [[nodiscard]] std::optional<ListKind> kind_of(const LAMMPS_NS::NeighList& list) const;
  [[nodiscard]] bool can_measure_inroads() const;
  [[nodiscard]] bool may_ghosts_miss_a_pair() const;  // collective
  bool have_atoms_moved_too_far();
  void set_up_ghosts();
  void serve_pair_styles();
  void suspend_unused_lists();
  void resume_lists();

  StockLists ours_;
  TopologyLists topology_;
  bool has_own_topology_ = false;
  SkinChoice skin_choice_;
  bool may_have_other_ghosts_ = false;  // than those of the script's skin, from a run cut short
  // Indices into `lists`.
  std::vector<int> replaced_;
  std::vector<int> suspended_;
  std::vector<int> perpetual_;  // `plist` as LAMMPS made it
};

}  // namespace shf
