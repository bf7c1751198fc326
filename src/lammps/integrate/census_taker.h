// Takes the measures of step/measures.h from one evaluation of the forces.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "lammps/integrate/stepper.h"
#include "step/governor.h"

namespace shf {

// Those of a fix gcmc so far. A translation or a rotation heats a third as much as an insertion or
// a deletion, and counts for that.
double accepted_moves(LAMMPS_NS::Fix& gcmc);

class CensusTaker : public StepPart {
 public:
  using StepPart::StepPart;

  void plan(ForceWork& work) const;
  // These two are collective. The first needs atoms and ghosts where the forces were evaluated.
  void probe(std::uint64_t draw);
  // After the kick, if there is one. A set-up gives no stiffness. The heat is left out.
  Survey finish();

  double thermal_energy = 0;  // kT, at the last census

 private:
  void find_scales();
  [[nodiscard]] std::array<double, 2> motion_of_atoms() const;
  template <class Displacement>
  std::vector<double> change_in_bonded_forces(Displacement displacement);
  [[nodiscard]] Measures measures_of(int i, Mover mover);

  double cutoff_ = 0;  // of the thermostat
  double energy_of_travel_ = 0;
  // For each atom.
  std::vector<double> bond_stiffness_;  // a force over a length
  std::vector<double> bonded_;          // B, and its change in this step, if C includes them
  std::vector<double> bonded_change_;
};

}  // namespace shf
