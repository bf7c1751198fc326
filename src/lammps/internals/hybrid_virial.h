// A hybrid sums its virial as x . f over atoms and ghosts, once all sub-styles have added their
// forces. Some stock styles tally another virial pair by pair, so we must leave that sum in place,
// although our forces do not belong in it.
//
// This assumes that after each sub-style, a hybrid adds that style's `virial` to its own, with any
// factor of hybrid/scaled, if its `vflag_global` is set then. A run cannot check that, since
// the hybrid keeps only the total. unittest/lammps/stock_lists_test.cpp holds it to stock.
#pragma once

#include <algorithm>
#include <array>

#include "lammps/host/queries.h"
#include "lammps/internals/protected_members.h"

namespace shf {

// During its `compute`: whether it will take its virial from the forces.
inline bool is_summing_forces(const LAMMPS_NS::Pair& hybrid) {
  return hybrid.*PairMembers::kSumsVirialFromForces != 0;
}

inline std::array<double, 6> virial_from_forces(const LAMMPS_NS::Atom& atom, int atoms) {
  std::array<double, 6> sum{};
  for (int i = 0; i < atoms; ++i) {
    const Quad x = quad_at(flat(atom.x), i);
    const Quad f = quad_at(flat(atom.f), i);
    const std::array terms = {x.x * f.x, x.y * f.y, x.z * f.z, x.x * f.y, x.x * f.z, x.y * f.z};
    for (std::size_t c = 0; c < sum.size(); ++c) sum[c] += terms[c];
  }
  return sum;
}

// `add_forces` must tally the style's virial, and touch only the first `atoms` forces. That virial
// is then reduced by what the hybrid's sum will find.
template <class AddForces>
void add_to_hybrid_virial(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Pair& style, int atoms,
                          AddForces add_forces) {
  LAMMPS_NS::Pair& hybrid = *lmp->force->pair;
  if (hybrid.vflag_global == 0) {
    hybrid.vflag_global = hybrid.vflag_either = hybrid.evflag = 1;
    // The stock ones are not asked for theirs, and may hold an old one.
    for (LAMMPS_NS::Pair* sub_style : pair_styles(lmp->force)) std::fill_n(sub_style->virial, 6, 0);
  }
  const std::array before = virial_from_forces(*lmp->atom, atoms);
  add_forces();
  const std::array after = virial_from_forces(*lmp->atom, atoms);
  for (std::size_t c = 0; c < after.size(); ++c) style.virial[c] -= after[c] - before[c];
}

}  // namespace shf
