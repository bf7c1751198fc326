// Takes the measures of step/measures.h from one evaluation of the forces.
#pragma once

#include <cstdint>
#include <vector>

#include "pointers.h"

#include "lammps/fix/stepper.h"
#include "step/measures.h"

namespace shf {

class CensusTaker : protected LAMMPS_NS::Pointers {
 public:
  CensusTaker(LAMMPS_NS::LAMMPS* lmp, const SchemeOptions& options, Stepper& stepper,
              History& history, BondedForces& bonded)
      : Pointers(lmp), options_(options), stepper_(stepper), history_(history), bonded_(bonded) {}

  // The stages of a step or of a set-up, in order. All but `amend` are collective.
  void prepare_forces();
  void amend(const PairDpd& pair, ForceJob& job);
  // While atoms and ghosts are still where the forces were evaluated.
  void finish_forces(std::uint64_t draw);
  // After the kick, if there is one. A set-up gives no stiffness.
  Census finish();

  // Of the last census.
  [[nodiscard]] double thermal_energy() const { return thermal_energy_; }
  // The largest `bonded` of any atom.
  [[nodiscard]] double stiffest_bond() const { return stiffest_bond_; }

 private:
  void probe_bonds(std::uint64_t draw);

  const SchemeOptions& options_;
  Stepper& stepper_;
  History& history_;
  BondedForces& bonded_;

  double thermal_energy_ = 0;  // kT
  double cutoff_ = 0;          // of the thermostat
  double stiffest_bond_ = 0;
  // For each atom, and only during a census.
  std::vector<double> friction_;        // the trace of its matrix
  std::vector<double> bond_stiffness_;  // a force over a length
  std::vector<double> repulsion_;       // for the schemes that do not keep C apart
  std::vector<double> unused_;
};

}  // namespace shf
