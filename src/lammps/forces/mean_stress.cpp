#include "lammps/forces/mean_stress.h"

#include <array>
#include <utility>

namespace shf {

void MeanStress::begin_step(int vflag) {
  vflag_ = vflag;
  has_begun_ = false;
}

// The styles tally the last inner step in full, so the sum is of what the mean differs from that.
void MeanStress::plan(const StepDivision& division, ForceWork& work) {
  if (vflag_ == 0 || division.steps == 1) return;
  if (!std::exchange(has_begun_, true)) forces_.dpd.clear_thermal_tally(vflag_);
  work.dpd.thermal_weight = 1 / static_cast<double>(division.steps) - (division.is_last() ? 1 : 0);
}

void MeanStress::finish(const StepDivision& division, const ForceWork& work) {
  if (work.dpd.thermal_weight == 0) return;
  DpdParts& parts = forces_.dpd;
  if (parts.thermal_atom_virial.is_allocated()) parts.collect(parts.thermal_atom_virial.rows());
  if (!division.is_last()) return;

  LAMMPS_NS::Pair& whole = *force->pair;
  for (std::size_t k = 0; k < parts.of_style.size(); ++k) {
    LAMMPS_NS::Pair& style = *forces_.dpd_styles()[k];
    for (std::size_t c = 0; c < 6; ++c) {
      style.virial[c] += parts.of_style[k].thermal_virial[c];
      if (&whole != &style) whole.virial[c] += parts.of_style[k].thermal_virial[c];
    }
  }
  if (parts.thermal_atom_virial.is_allocated()) add_to_atoms(whole);
  parts.thermal_atom_virial.release();
}

void MeanStress::add_to_atoms(LAMMPS_NS::Pair& pair) const {
  constexpr std::array kOfCentroid = {0, 1, 2, 3, 4, 5, 3, 4, 5};
  const Rows sums = forces_.dpd.thermal_atom_virial.rows();
  for (int i = 0; i < atom->nlocal; ++i) {
    for (int c = 0; pair.vflag_atom != 0 && c < 6; ++c) pair.vatom[i][c] += sums[i][c];
    for (int c = 0; pair.cvflag_atom != 0 && c < 9; ++c)
      pair.cvatom[i][c] += sums[i][kOfCentroid[c]];
  }
}

}  // namespace shf
