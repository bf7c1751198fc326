// Measures the heat that the integration puts into the system: the change in the styles' potential
// energy over some steps, plus the work that the kicks have drawn from it. For an exact integrator
// that sum is 0, whatever else acts on the atoms.
#pragma once

#include "lammps/integrate/stepper.h"

namespace shf {

class HeatMeter : public StepPart {
 public:
  using StepPart::StepPart;

  // Whether the styles have a potential, which only the motion of atoms changes.
  [[nodiscard]] bool is_possible() const;

  // As it stands in a restart file.
  struct State {
    double energy = 0;  // this rank's share of the work, less the first potential
    double steps = -1;  // negative while nothing is measured
  };
  State state;

  // For a step that ends one stretch of the measurement, and begins the next.
  void plan(ForceWork& work);
  // After each evaluation of the styles, and before any fix has added to their forces.
  void note_step();
  void note_substep();
  // Collective, at the end of a step that was planned for. Gives the heat of all atoms.
  State read();
  void stop();

  // Collective, before the state goes into a restart file.
  void gather();

 private:
  template <class Force>
  void note(Force force);
};

}  // namespace shf
