#include "lammps/fix/friction_check.h"

#include <array>
#include <utility>

#include "comm.h"
#include "domain.h"
#include "error.h"
#include "update.h"

namespace shf {

namespace {

// Atoms at random positions have more friction than the fluid that they settle into.
constexpr int kStepsToSettle = 30;
constexpr int kStepsBetweenChecks = 500;

}  // namespace

void FrictionCheck::expect(std::uint64_t settings) {
  is_due_ = false;
  if (std::exchange(settings_, settings) != settings) steps_to_wait_ = kStepsToSettle;
}

void FrictionCheck::before_forces() {
  if (is_due_) traces_.assign(atom->nlocal + atom->nghost, 0);
}

void FrictionCheck::amend(ForceJob& job) {
  if (is_due_) job.own_friction = traces_.data();
}

void FrictionCheck::finish_step(Stepper& stepper) {
  if (!std::exchange(is_due_, false)) return;
  steps_to_wait_ = kStepsBetweenChecks;
  stepper.collect({traces_.data(), 1, 1});
  const Movers movers = stepper.movers();
  std::array<double, 2> sums{};  // of the rates of damping, and of the atoms
  for (std::size_t i = 0; i < movers.owned; ++i) {
    if (movers.rate(i) != 0) sums = {sums[0] + movers.rate(i) * traces_[i], sums[1] + 1};
  }
  traces_ = {};
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), sums.size(), MPI_DOUBLE, MPI_SUM, world);
  if (sums[1] == 0) return;
  const double drag_per_step = update->dt * sums[0] / sums[1] / domain->dimension;
  has_warned_ = drag_per_step > limit_;
  if (!has_warned_ || comm->me != 0) return;
  error->warning(
      FLERR,
      "The friction is too strong for this scheme of fix shf: the drag per step is {:.3g}, "
      "and beyond {:.3g} the temperature is off by 3% or more. Use a timestep below "
      "{:.3g}, or 'fix shf shadow drag implicit'",
      drag_per_step, limit_, update->dt * limit_ / drag_per_step);
}

}  // namespace shf
