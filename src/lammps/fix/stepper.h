// A scheme, as fix shf sees it. A stepper takes care of LAMMPS and its other styles, and leaves the
// arithmetic to src/step.
#pragma once

#include <cstddef>
#include <vector>

#include "atom.h"
#include "force.h"
#include "pointers.h"

#include "core/scheme_options.h"
#include "lammps/fix/bonded_forces.h"
#include "lammps/fix/drag.h"
#include "lammps/fix/history.h"
#include "lammps/fix/walls.h"
#include "lammps/host/ghost_exchange.h"
#include "lammps/host/group_atoms.h"
#include "lammps/host/other_fixes.h"
#include "lammps/host/per_atom_arrays.h"
#include "lammps/internals/force_totals.h"
#include "step/conjugate_gradient.h"
#include "step/motion.h"

namespace shf {

// All the virtual functions but `amend` are collective. The set-up of a run calls begin_run,
// prepare_forces, amend and finish_setup; a step calls those from `drift` to `kick`, in order.
class Stepper : protected LAMMPS_NS::Pointers {
 public:
  // What a stepper borrows from its fix.
  struct Context {
    LAMMPS_NS::LAMMPS* lmp;
    LAMMPS_NS::Fix& fix;
    const SchemeOptions& options;
    GhostExchange& ghosts;
    PerAtomArrays& arrays;
    const OtherFixes& others;
    History& history;
    BondedForces& bonded;
  };

  // Of the last step.
  struct Report {
    SolverReport solve;
    double energy = 0;  // this rank's share of what the fix adds to the potential energy
    bool has_reneighbored = false;     // in the place of LAMMPS
    Field langevin_force;              // on each atom; empty if there is no such thermostat
    bool has_uncentred_atoms = false;  // see OtherAtoms::finish_forces
  };

  explicit Stepper(const Context& context);

  virtual void begin_run(const std::vector<PairDpd*>& pairs);
  // The set-up's forces are computed, but those on ghosts not yet sent, and no fix has seen them.
  virtual void finish_setup() {}

  // Takes the atoms from the reported state to the positions of the force evaluation, and leaves
  // none behind a wall. LAMMPS may then reorder, add or delete atoms.
  virtual void drift() = 0;
  // The atoms and ghosts are now those of the force evaluation, and stay so until `kick`.
  virtual void prepare_forces() = 0;
  // For each DPD style. On entry, the job asks for the force that fix nve would get.
  virtual void amend(const PairDpd& pair, ForceJob& job) = 0;
  // Calls post_force of each of the fixes once. Other integrators then take the forces as they are.
  virtual void complete_forces(const std::vector<LAMMPS_NS::Fix*>& fixes, int vflag);
  // Leaves the state that LAMMPS reports, with energies to match.
  virtual void kick(int eflag, int vflag) = 0;
  // If nothing looks at the end of this step, this is tried first. It may do the work of `kick` and
  // of the next `drift`, and tells whether it has. `end_run` must then undo the drift.
  virtual bool kick_and_drift_on() { return false; }
  virtual void end_run() {}

  [[nodiscard]] const Report& report() const { return report_; }
  [[nodiscard]] IntegratedAtoms our_atoms() const { return atoms_in(lmp, group_bit_); }
  // Completes what the pair styles added up for each atom.
  void collect(Rows rows) { drag_.collect(rows); }
  [[nodiscard]] std::size_t bytes() const { return drag_.bytes(); }

 protected:
  // Kicks with LAMMPS's forces and then drifts, for these times. Stops a run that has blown up.
  void kick_and_drift(double kick_time, double drift_time, Motion motion = {});
  // Makes the post_force call of a fix, and notes any constraint that it puts on the forces.
  void call_and_watch(LAMMPS_NS::Fix& fix, int vflag);
  // Notes the constraints after a set-up, in which LAMMPS has called the fixes itself.
  void watch_constraints_again();

  // Lets the fixes' totals include the drag at this change of velocity, and any further force.
  void correct_totals(Field& velocity_change, const Field& further = {});

  // Solves M y = f + c D(y). Returns M y, and adds c D(y) to LAMMPS's forces f.
  const Field& solve_implicit_drag(double c, const Mobility& mobility);

  const int group_bit_;
  const SchemeOptions& options_;
  GhostExchange& ghosts_;
  const OtherFixes& others_;
  History& history_;
  std::vector<PairDpd*> pairs_;
  ForceConstraints constraints_;
  ForceTotals totals_;
  Drag drag_;
  Walls walls_;
  Report report_;

 private:
  ConjugateGradient solver_;
  Field solution_;
  Field correction_of_totals_;
};

}  // namespace shf
