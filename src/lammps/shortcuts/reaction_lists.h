// The neighbor list of fix bond/create, from our search. LAMMPS would list all pairs of all atoms,
// where the fix wants those of two types within its own cutoff. The choices of
// bond/create/angle and bond/swap depend on the order of the list, so they keep LAMMPS's.
//
// This assumes that the fix sends its counts of bonds to the ghosts between sending the positions
// and building its list, and that LAMMPS does not build an occasional list twice for one set of
// ghosts. Were either untrue, LAMMPS would only build the list as it always did.
#pragma once

#include <vector>

#include "kernel/search/neighbor_rows.h"
#include "lammps/pair/pair_rules.h"

namespace shf {

class ReactionLists : protected LAMMPS_NS::Pointers {
 public:
  explicit ReactionLists(LAMMPS_NS::LAMMPS* lmp) : Pointers(lmp), rules_(lmp) {}

  // The fix keeps its types and its cutoff to itself, so we read them from its command.
  static void watch_commands(LAMMPS_NS::LAMMPS* lmp);

  // When LAMMPS has set up its lists.
  void forget() { reactions_.clear(); }
  [[nodiscard]] static bool can_serve(const LAMMPS_NS::NeighList& list);
  // `built` is the list itself, or the one that it is a copy of. It must serve only such fixes.
  void serve(const LAMMPS_NS::NeighList& list, LAMMPS_NS::NeighList& built, ListKind kind);

  // After any fix has sent numbers to the ghosts.
  void fill_for(const LAMMPS_NS::Fix& fix);
  // Has LAMMPS build the lists again, when they are next needed.
  void hand_back();

 private:
  struct Reaction {
    const LAMMPS_NS::Fix* fix = nullptr;
    LAMMPS_NS::NeighList* list = nullptr;
    ListKind kind = ListKind::kFull;
    SearchRange range;
    LAMMPS_NS::bigint filled_at = -1;
  };

  void mark_as_built(LAMMPS_NS::NeighList& list, LAMMPS_NS::bigint step);

  PairRules rules_;
  std::vector<Reaction> reactions_;
  PairSearch search_;
  NeighborRows rows_;
};

}  // namespace shf
