// Drag and noise change from one inner step to the next, with no memory. Their stress in one inner
// step would stand for the whole step in any time integral, and make a Green-Kubo viscosity too
// high. So the pair styles report its mean over the inner steps.
#pragma once

#include "lammps/forces/evaluator.h"

namespace shf {

class MeanStress : protected LAMMPS_NS::Pointers {
 public:
  MeanStress(LAMMPS_NS::LAMMPS* lmp, ForceEvaluator& forces) : Pointers(lmp), forces_(forces) {}

  // With LAMMPS's flag of the virials that the step is to tally.
  void begin_step(int vflag);
  // Before and after the forces of each inner step. The second is collective.
  void plan(const StepDivision& division, ForceWork& work);
  void finish(const StepDivision& division, const ForceWork& work);

 private:
  void add_to_atoms(LAMMPS_NS::Pair& pair) const;

  ForceEvaluator& forces_;
  int vflag_ = 0;
  bool has_begun_ = false;
};

}  // namespace shf
