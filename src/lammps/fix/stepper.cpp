#include "lammps/fix/stepper.h"

#include <cmath>

#include "error.h"
#include "update.h"

#include "lammps/host/stability.h"
#include "lammps/host/styles.h"

namespace shf {

Stepper::Stepper(const Context& context)
    : Pointers(context.lmp),
      group_bit_(context.fix.groupbit),
      options_(context.options),
      ghosts_(context.ghosts),
      others_(context.others),
      history_(context.history),
      constraints_(context.lmp),
      totals_(context.lmp, constraints_),
      drag_(context.lmp, context.ghosts, constraints_),
      walls_(context.lmp) {}

void Stepper::begin_run(const std::vector<PairDpd*>& pairs) {
  pairs_ = pairs;
  drag_.init(pairs);
  constraints_.clear();
  totals_.begin_run();
  walls_.survey(others_);
  report_.energy = 0;
}

void Stepper::complete_forces(const std::vector<LAMMPS_NS::Fix*>& fixes, int vflag) {
  constraints_.clear();
  // A scheme with one pass never changes a force after the fixes have acted.
  const bool watches = options_.kind() != kOnePass;
  totals_.begin_step(watches, others_.is_step_observed());
  for (LAMMPS_NS::Fix* fix : fixes) watches ? call_and_watch(*fix, vflag) : fix->post_force(vflag);
}

void Stepper::call_and_watch(LAMMPS_NS::Fix& fix, int vflag) {
  const Role role = others_.role_of(fix);
  totals_.note_call(fix);
  if (ForceConstraints::covers(role)) {
    constraints_.call_and_watch(fix, role, vflag);
  } else {
    fix.post_force(vflag);
  }
}

void Stepper::watch_constraints_again() {
  constraints_.clear();
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    const Role role = others_.role_of(*fix);
    if (ForceConstraints::covers(role)) constraints_.watch_again(*fix, role);
  }
}

void Stepper::kick_and_drift(double kick_time, double drift_time, Motion motion) {
  const IntegratedAtoms atoms = our_atoms();
  motion.velocity = flat(atom->v);
  motion.force = kick_time != 0 ? flat(atom->f) : nullptr;
  motion.kick_time = kick_time;
  motion.position = drift_time != 0 ? flat(atom->x) : nullptr;
  motion.drift_time = drift_time;
  if (!move(atoms, motion, runaway_speed(lmp))) stop_runaway(lmp);
  if (drift_time == 0) return;
  // After a kick, `ba` is in the second half of its step.
  const double start = kick_time != 0 ? update->dt - drift_time : 0;
  walls_.collide_with_solids(
      {&atoms, motion.position, motion.velocity, drift_time, start, update->dt});
}

void Stepper::correct_totals(Field& velocity_change, const Field& further) {
  drag_.whole_drag(velocity_change, correction_of_totals_, [](std::size_t) { return Tally(); });
  for (std::size_t i = 0; i < further.size(); ++i) correction_of_totals_[i] += further[i];
  totals_.add(correction_of_totals_);
}

const Field& Stepper::solve_implicit_drag(double c, const Mobility& mobility) {
  double* f = flat(atom->f);
  drag_.fit(solution_);
  for (int i = 0; i < atom->nlocal; ++i) solution_[i] = quad_at(f, i);
  const SolverReport& solve = report_.solve =
      solver_.solve(drag_, mobility, c, options_.limits, solution_);
  if (!std::isfinite(solve.residual)) stop_unstable(lmp, "a force is not a finite number");
  if (!solve.converged) {
    const char* limits = solve.residual > options_.limits.tolerance ? "maxiter or tol" : "maxiter";
    error->all(FLERR,
               "Fix shf: the implicit drag did not converge at step {}: the residual is {:.3g} "
               "after {} iterations. {} a smaller timestep",
               update->ntimestep, solve.residual, solve.iterations,
               options_.is_auto ? "Use" : std::string("Raise ") + limits + ", or use");
  }
  const Field& residual = solver_.residual();
  for (int i = 0; i < atom->nlocal; ++i) set_at(f, i, solution_[i] + residual[i]);
  return solution_;
}

}  // namespace shf
