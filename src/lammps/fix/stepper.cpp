#include "lammps/fix/stepper.h"

#include <algorithm>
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
      arrays_(context.arrays),
      others_(context.others),
      constraints_(context.lmp),
      drag_(context.lmp, context.ghosts, constraints_) {}

void Stepper::init(const std::vector<PairDpd*>& pairs) {
  pairs_ = pairs;
  drag_.init(pairs, others_.foreign_groups());
  constraints_.clear();
  const auto fixes = all_fixes(*modify);
  has_constraints_ = std::any_of(fixes.begin(), fixes.end(), [&](const LAMMPS_NS::Fix* fix) {
    return ForceConstraints::covers(others_.role_of(*fix));
  });
}

void Stepper::begin_run(bool is_history_stale) {
  if (!is_history_stale) return;
  for (PerAtomArrays::Array* array : history()) array->zero();
}

void Stepper::add_settings_to(Fingerprint& settings) const {
  settings.add(options_.ab);
  settings.add(options_.independent_noise);
}

void Stepper::call_fix(LAMMPS_NS::Fix& fix, int vflag) {
  const Role role = others_.role_of(fix);
  if (ForceConstraints::covers(role)) {
    constraints_.call_and_watch(fix, role, vflag);
  } else {
    fix.post_force(vflag);
  }
}

Movers Stepper::movers() const {
  Movers movers{static_cast<std::size_t>(atom->nlocal),
                atom->mask,
                group_bit_,
                atom->type,
                {},
                atom->rmass,
                force->ftm2v};
  if (atom->rmass == nullptr) {
    movers.rate_of_type.resize(atom->ntypes + 1);
    for (int type = 1; type <= atom->ntypes; ++type) {
      movers.rate_of_type[type] = movers.unit / atom->mass[type];
    }
  }
  return movers;
}

void Stepper::kick_and_drift(double kick_time, double drift_time, Motion motion) const {
  motion.velocity = flat(atom->v);
  motion.force = kick_time != 0 ? flat(atom->f) : nullptr;
  motion.kick_time = kick_time;
  motion.position = drift_time != 0 ? flat(atom->x) : nullptr;
  motion.drift_time = drift_time;
  if (!move(movers(), motion, runaway_speed(lmp))) stop_runaway(lmp);
}

const Field& Stepper::solve_implicit_drag(double c) {
  double* f = flat(atom->f);
  rates_.resize(atom->nlocal);
  drag_.fit(solution_);
  for_each_atom([&](std::size_t i, double rate) {
    rates_[i] = rate;
    solution_[i] = quad_at(f, i);
  });
  last_solve_ = solver_.solve(drag_, rates_, c, options_.limits, solution_);
  if (!std::isfinite(last_solve_.residual)) stop_unstable(lmp, "a force is not a finite number");
  if (!last_solve_.converged) {
    error->all(
        FLERR,
        "Fix shf: the implicit drag did not converge at step {}: the residual is {:.3g} "
        "after {} iterations, and tol is {}. Raise maxiter or tol, or use a smaller timestep",
        update->ntimestep, last_solve_.residual, last_solve_.iterations, options_.limits.tolerance);
  }
  const Field& residual = solver_.residual();
  for (std::size_t i = 0; i < rates_.size(); ++i) set_at(f, i, solution_[i] + residual[i]);
  return solution_;
}

}  // namespace shf
