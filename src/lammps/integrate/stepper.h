// A scheme, as fix shf sees it. A stepper takes care of LAMMPS and its other styles, and leaves the
// arithmetic to src/step.
#pragma once

#include "core/scheme_options.h"
#include "lammps/forces/evaluator.h"
#include "lammps/host/group_atoms.h"
#include "lammps/integrate/history.h"
#include "lammps/integrate/step_work.h"
#include "lammps/integrate/walls.h"

namespace shf {

// What the parts of fix shf borrow from it.
struct StepContext {
  PerAtomFix& fix;
  SchemeOptions& options;
  const OtherFixes& others;
  ForceEvaluator& forces;
  History& history;
};

// A base for those parts.
class StepPart : protected LAMMPS_NS::Pointers {
 public:
  explicit StepPart(const StepContext& context)
      : Pointers(context.fix.host()),
        fix_(context.fix),
        options_(context.options),
        others_(context.others),
        forces_(context.forces),
        history_(context.history) {}

 protected:
  [[nodiscard]] IntegratedAtoms our_atoms() const { return atoms_in(lmp, fix_.groupbit); }
  [[nodiscard]] const StepDivision& division() const { return forces_.turns.clock.division; }
  [[nodiscard]] NoiseClock& noise_clock() const { return forces_.dpd_styles()[0]->noise_clock(); }
  // Does to a part or a change of the force what the fixes have done to the whole.
  void constrain(Rows forces) const { forces_.fixes.constraints.apply(forces); }

  PerAtomFix& fix_;
  SchemeOptions& options_;
  const OtherFixes& others_;
  ForceEvaluator& forces_;
  History& history_;
};

// All calls but `plan` are collective. They are in the order of a run.
class Stepper : public StepPart {
 public:
  explicit Stepper(const StepContext& context) : StepPart(context), walls_(lmp) {}

  virtual void begin_run();
  // Adds what the scheme needs of the forces, in a set-up or a step.
  virtual void plan(StepWork& work) const = 0;
  // The set-up's forces are computed, but those on ghosts not yet sent, and no fix has seen them.
  virtual void finish_setup() {}

  // Takes the atoms from the reported state to the positions of the force evaluation, and leaves
  // none behind a wall. LAMMPS may then reorder, add or delete atoms.
  virtual void drift() = 0;
  // The styles' forces are in. Other integrators take the forces as this leaves them.
  virtual void complete_forces(const StepWork& work) { forces_.fixes.call(work.forces); }
  // Leaves the state that LAMMPS reports, with energies to match. A seamless step needs none.
  virtual void kick(const StepWork& work) = 0;

  virtual void end_run(const StepWork& /*last*/) {}

  // Of the last step. This rank's share of what the fix adds to the potential energy.
  [[nodiscard]] virtual double energy() const { return 0; }
  [[nodiscard]] bool has_solid_wall() const { return walls_.solid_count() > 0; }
  [[nodiscard]] bool has_wall_with_drag() const { return walls_.have_drag(); }
  // What implicit drag would do less well; see OtherAtoms.
  [[nodiscard]] virtual bool has_uncentred_atoms() const { return false; }
  [[nodiscard]] virtual bool has_unfollowed_bodies() const { return false; }

 protected:
  // Kicks with LAMMPS's forces and then drifts, for these times. Stops a run that has blown up.
  void kick_and_drift(double kick_time, double drift_time, Motion motion = {});
  // Solves M y = f + c D(y) for our atoms, with LAMMPS's forces f, to which it adds c D(y). Returns
  // M y.
  const Field& solve_implicit_drag(double c);
  // Lets the fixes' totals include the drag at this change of velocity, and any further force.
  void correct_totals(Field& velocity_change, const Field& further = {});

  Walls walls_;
  Mobility mobility_;
  Field solution_;  // M y
};

}  // namespace shf
