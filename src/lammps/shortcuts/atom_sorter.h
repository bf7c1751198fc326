// Keeps atoms that are close in space close in memory. That changes no result beyond rounding.
//
// By default LAMMPS sorts every 1000 steps, in which DPD particles wander so far that a large
// system falls out of the cache. Its sort moves one atom at a time, and costs nearly as much as a
// step. Where we know every per-atom array, we sort them one by one instead, which is cheap enough
// to do often. Elsewhere we only bring LAMMPS's sort forward.
//
// This assumes that:
// - all that the plain atom styles keep for an atom is in Atom::peratom, with its rows end to end;
// - from `pre_exchange` until LAMMPS clears the forces, nothing reads them.
// Each sort checks the first on one atom.
#pragma once

#include <cstddef>

#include "core/reordering.h"
#include "kernel/search/cell_grid.h"
#include "lammps/host/queries.h"

namespace shf {

class AtomSorter : protected LAMMPS_NS::Pointers {
 public:
  AtomSorter(LAMMPS_NS::Fix& owner, LAMMPS_NS::LAMMPS* lmp) : Pointers(lmp), owner_(owner) {}

  // Before each run. Unless `is_wanted`, the sorting is left to LAMMPS.
  void init(bool is_wanted);
  // On each step.
  void schedule();
  // In the owner's `pre_exchange`.
  void sort_if_due();

  [[nodiscard]] std::size_t bytes() const { return grid_.bytes(); }

 private:
  [[nodiscard]] bool knows_all_arrays() const;
  void reorder_atom_arrays(const Reordering& reordering) const;

  LAMMPS_NS::Fix& owner_;
  bool is_wanted_ = false;
  bool sorts_by_arrays_ = false;
  CellGrid grid_;
};

// LAMMPS sorts atoms in bins that fill the box, which would take gigabytes in a huge empty one.
void bound_sort_bins(LAMMPS_NS::LAMMPS* lmp, double cutoff);

}  // namespace shf
