// The weights of bonded pairs that `pair_modify pair ... special` gives to one sub-style. A hybrid
// shows them only in its part of a restart file.
//
// This assumes that part's layout, which old restart files keep from changing, and checks it.
#pragma once

#include <array>
#include <vector>

#include "lammps/host/queries.h"

namespace shf {

struct SubStyleWeights {
  LAMMPS_NS::Pair* style;
  // For pairs that are no bonds apart, or one, two or three.
  std::array<double, 4> lj;
  std::array<double, 4> coul;
};

// For the pair style, or for each sub-style of a hybrid. Most have those of `special_bonds`.
std::vector<SubStyleWeights> sub_style_weights(LAMMPS_NS::LAMMPS* lmp);

}  // namespace shf
