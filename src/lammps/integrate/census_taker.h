// Takes the measures of step/measures.h from one evaluation of the forces.
#pragma once

#include <cstdint>
#include <vector>

#include "lammps/integrate/stepper.h"
#include "step/measures.h"

namespace shf {

class CensusTaker : public StepPart {
 public:
  using StepPart::StepPart;

  void plan(ForceWork& work) const;
  // These two are collective. The first needs atoms and ghosts where the forces were evaluated.
  void probe(std::uint64_t draw);
  // After the kick, if there is one. A set-up gives no stiffness.
  Census finish();

  // Of the last census.
  double thermal_energy = 0;  // kT
  double stiffest_bond = 0;   // the largest `bonded` of any atom

 private:
  double cutoff_ = 0;                   // of the thermostat
  std::vector<double> bond_stiffness_;  // a force over a length, for each atom
};

}  // namespace shf
