#include "lammps/integrate/stepper.h"

#include "lammps/host/queries.h"
#include "lammps/host/stability.h"

namespace shf {

void Stepper::begin_run() {
  forces_.fixes.constraints.clear();
  forces_.fixes.totals.begin_run();
  walls_.survey(others_);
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

const Field& Stepper::solve_implicit_drag(double c) {
  double* f = flat(atom->f);
  mobility_.assign(our_atoms());
  forces_.drag.fit(solution_);
  for (int i = 0; i < atom->nlocal; ++i) solution_[i] = quad_at(f, i);
  forces_.drag.solve(mobility_, c, options_, solution_);
  const Field& residual = forces_.drag.residual();
  for (int i = 0; i < atom->nlocal; ++i) {
    solution_[i] += quad_at(f, i);
    set_at(f, i, solution_[i] + residual[i]);
  }
  return solution_;
}

void Stepper::correct_totals(Field& velocity_change, const Field& further) {
  if (!forces_.fixes.totals.are_due()) return;
  Field correction;
  forces_.drag.whole_drag(velocity_change, correction);
  for (std::size_t i = 0; i < further.size(); ++i) correction[i] += further[i];
  forces_.fixes.totals.add(correction);
}

}  // namespace shf
