// LAMMPS tallies the energy at the hidden positions q of the shadow scheme. To first order, that at
// the reported x is less by the sum of (x - q) . C, over the forces C whose energy was tallied. The
// pair styles get their own share of this, and the bonded styles are evaluated again at x. The
// rest, from fixes and from charges, is the energy of fix shf.
#pragma once

#include <vector>

#include "fix.h"
#include "pointers.h"

#include "lammps/pair/pair_dpd.h"

namespace shf {

class ShadowEnergy : protected LAMMPS_NS::Pointers {
 public:
  using PairForceArrays =
      std::vector<std::vector<double>>;  // the conservative one of each DPD style

  ShadowEnergy(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Fix& fix) : Pointers(lmp), fix_(fix) {}

  // The stages of a step, in order. They do nothing unless LAMMPS tallies an energy.
  void begin(bool is_wanted) { is_wanted_ = is_wanted; }
  // Before any fix has changed LAMMPS's forces. If the bonded styles will be evaluated again,
  // `bonded` is set, and has their part.
  void note_forces(const double* thermal, const PairForceArrays& dpd,
                   const std::vector<double>* bonded);
  [[nodiscard]] bool counts(const LAMMPS_NS::Fix& other) const {
    return is_wanted_ && other.energy_global_flag != 0 && other.thermo_energy != 0;
  }
  void add_force_of_fix(int i, const Quad& added);
  // Returns this rank's share of the energy of fix shf.
  double correct(const double* offset, const std::vector<PairDpd*>& pairs,
                 const PairForceArrays& dpd);

  [[nodiscard]] bool is_wanted() const { return is_wanted_; }

 private:
  LAMMPS_NS::Fix& fix_;
  bool is_wanted_ = false;
  bool has_bonded_apart_ = false;
  std::vector<double> of_other_styles_;  // empty if there are none
  std::vector<double> of_fixes_;
};

}  // namespace shf
