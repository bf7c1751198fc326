// The pairs of the stock sub-styles that stand beside ours in a hybrid.
//
// LAMMPS would list all pairs of all atoms out to the longest cutoff, and then pick each
// sub-style's from those. We search only the types that a sub-style acts on, at its own cutoffs
// plus the skin. A sub-style whose law one of our styles takes on gets an empty list.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "kernel/search/neighbor_rows.h"
#include "kernel/search/shared_search.h"
#include "lammps/pair/pair_rules.h"
#include "lammps/shortcuts/partner_styles.h"
#include "lammps/shortcuts/srp_bonds.h"

namespace shf {

class StockLists : protected LAMMPS_NS::Pointers {
 public:
  explicit StockLists(LAMMPS_NS::LAMMPS* lmp) : Pointers(lmp), rules_(lmp) {}

  // Forgets all lists. False if the coming run leaves the lists to LAMMPS.
  bool start_anew();
  // The list to give the style in place of `original`, or null if it must keep that. `kind` is
  // empty for a list that is more than the neighbors of owned atoms.
  LAMMPS_NS::NeighList* serve(LAMMPS_NS::Pair& style, const LAMMPS_NS::NeighList& original,
                              std::optional<ListKind> kind);

  // When LAMMPS reneighbors.
  void build();
  // Before the forces of each step.
  void update();

  // Before each evaluation.
  void read_adopted_laws() {
    for (PartnerStyles& partners : partners_) partners.read_laws();
  }

  // For the log: a line for each sub-style.
  [[nodiscard]] const std::string& summary() const { return summary_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  struct List {
    List(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Pair& its_style, const LAMMPS_NS::NeighList& original);

    LAMMPS_NS::Pair& style;
    LAMMPS_NS::NeighList view;  // of the members below
    std::vector<int> atoms;
    NeighborRows rows;

    const LAMMPS_NS::Pair* adopter = nullptr;  // if set, the list stays empty
    std::optional<SrpBonds> srp;               // if set, it is made anew on each step
    bool is_of_charges = false;                // if so, it leaves out the pairs of neutral atoms
    ListKind kind = ListKind::kFull;
    SharedSearch::Ticket ticket = 0;
    SearchRange range;
  };

  [[nodiscard]] std::vector<double> cutoffs_of(const LAMMPS_NS::Pair& style,
                                               const LAMMPS_NS::NeighList& list, double skin) const;
  [[nodiscard]] bool is_multi_faster(const std::vector<double>& cutoffs) const;
  [[nodiscard]] std::vector<double> populations() const;
  [[nodiscard]] NeighborRows::Marker marker_for(const List& list) const;
  const LAMMPS_NS::Pair* find_adopter(LAMMPS_NS::Pair& style, const std::vector<double>& cutoffs);
  void choose_atoms(List& list) const;
  void fill(List& list);

  PairRules rules_;
  SharedSearch search_;
  std::deque<List> lists_;
  std::deque<PartnerStyles> partners_;  // for each DPD style
  std::string summary_;
};

}  // namespace shf
