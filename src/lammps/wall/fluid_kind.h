// What kind of fluid the pair styles make, as far as a wall must know.
#pragma once

#include <string>
#include <vector>

#include "lammps/pair/pair_dpd.h"

namespace shf {

struct FluidKind {
  explicit FluidKind(LAMMPS_NS::LAMMPS* lmp);  // collective

  std::vector<PairDpd*> dpd_styles;
  std::vector<LAMMPS_NS::Pair*> other_styles;  // that are not for Coulomb forces
  std::string stock_style;  // a DPD style that does not tell its friction, if there is one
  std::string why_bare;     // empty for a fluid of soft repulsion, which fills any container

  // Of the DPD styles. The longest and the shortest tenth of the pairs do not count, so that a few
  // large particles leave the wall as it is for their solvent.
  double cutoff = 0;
  double shortest_cutoff = 0;

 private:
  void read_coefficients(LAMMPS_NS::LAMMPS* lmp);
};

}  // namespace shf
