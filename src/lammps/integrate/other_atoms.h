// The atoms that other fixes move, as the shadow scheme must treat them: they take part in its
// substeps and in its implicit drag, and momentum is conserved. step/coupling.h has the equations.
#pragma once

#include <vector>

#include "lammps/integrate/stepper.h"
#include "lammps/internals/rigid_fixes.h"
#include "step/conjugate_gradient.h"
#include "step/shadow.h"

namespace shf {

class OtherAtoms : public StepPart {
 public:
  explicit OtherAtoms(const StepContext& context)
      : StepPart(context), earlier_bonded_(fix_.arrays.declare(3)), rigid_(lmp) {}

  // Whether there are any that another fix integrates from their forces.
  [[nodiscard]] bool exist() const { return others_.integrated_groups() != 0; }
  [[nodiscard]] IntegratedAtoms integrated() const;

  // The stages of a run and of its steps, in order.
  void begin_run();
  void finish_setup();
  // Their fixes have taken them to the end of the step; these two take them back, and on again.
  void begin_substeps(StepSize step);
  void after_substep(const double* bonded, StepSize step);
  // Before any fix acts. With substeps, it gives them, and notes in `bonded`, their mean B.
  void note_forces(double* bonded, StepSize step);
  // Once the fixes have acted. They become a part of T.
  void note_wall_forces(const std::vector<SolidWall::ForceOnAtom>& forces);
  // Collective.
  void add_to(Mobility& mobility);
  // For a force that a set-up cannot find again.
  void note_added_force(std::size_t i, const Quad& added);
  // Collective, once the forces are final.
  void finish_forces(const ShadowForces& forces);
  // Collective, after our kick. Gives our atoms the velocity that makes the reported momentum
  // exact.
  void balance_momentum();

  // Whether all their fixes let us give them the right reported velocity under implicit drag.
  [[nodiscard]] bool can_centre_all() const {
    return centred_.size() == others_.integrators().size();
  }

  // Under `auto`: whether there are rigid bodies that cannot take part in the implicit solve.
  [[nodiscard]] bool has_unfollowed_bodies() const { return has_unfollowed_bodies_; }

 private:
  template <class Visit>
  void for_each_integrated(Visit visit) const;
  void advance(double time);

  PerAtomArrays::Array& earlier_bonded_;  // see mean_bonded_force
  Quad unreported_;                       // their momentum; the spare is their mass
  Field from_walls_;                      // empty if there are none in this step
  std::vector<LAMMPS_NS::Fix*> rigid_fixes_;
  RigidFixes rigid_;
  std::vector<LAMMPS_NS::Fix*> centred_;
  bool has_unfollowed_bodies_ = false;
  bool has_warned_ = false;
};

}  // namespace shf
