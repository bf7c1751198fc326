#include "lammps/fix/friction_check.h"

#include <algorithm>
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
  if (!is_due_) return;
  thermal_energy_ = 0;
  traces_.assign(atom->nlocal + atom->nghost, 0);
  if (!limit_.depends_on_stiffness()) return;
  repulsion_.assign(3 * traces_.size(), 0);
  unused_.resize(repulsion_.size());
}

void FrictionCheck::amend(const PairDpd& pair, ForceJob& job) {
  if (!is_due_) return;
  thermal_energy_ = std::max(thermal_energy_, force->boltz * pair.temperature());
  job.own_friction = traces_.data();
  if (!limit_.depends_on_stiffness()) return;
  job.thermal_force = unused_.data();
  job.conservative_force = repulsion_.data();
}

void FrictionCheck::finish_step(Stepper& stepper) {
  if (!std::exchange(is_due_, false)) return;
  steps_to_wait_ = kStepsBetweenChecks;
  stepper.collect({traces_.data(), 1, 1});
  if (limit_.depends_on_stiffness()) stepper.collect({repulsion_.data(), 3, 3});
  const Movers movers = stepper.movers();
  std::array<double, 3> sums{};  // of the atoms, their rates of damping, and their C^2 / m
  for (std::size_t i = 0; i < movers.owned; ++i) {
    const double rate = movers.rate(i);
    if (rate == 0) continue;
    const Quad push = limit_.depends_on_stiffness() ? quad_at(repulsion_.data(), i) : Quad();
    sums = {sums[0] + 1, sums[1] + rate * traces_[i], sums[2] + rate * dot(push, push)};
  }
  for (std::vector<double>* array : {&traces_, &repulsion_, &unused_})
    *array = std::vector<double>();
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), sums.size(), MPI_DOUBLE, MPI_SUM, world);
  if (sums[0] == 0 || thermal_energy_ == 0) return;

  const double h = update->dt;
  const double components = sums[0] * domain->dimension;
  const double drag_per_step = h * sums[1] / components;
  // In equilibrium, the mean square of a force is kT times its stiffness.
  has_warned_ = limit_.is_passed(drag_per_step, h * h * sums[2] / components / thermal_energy_);
  if (!has_warned_ || comm->me != 0) return;
  error->warning(FLERR,
                 "The friction is too strong for this scheme of fix shf: at a drag per step of "
                 "{:.3g}, the temperature is off by about 3% or more. Use a timestep of {:.3g} or "
                 "less, or 'fix shf shadow drag implicit'",
                 drag_per_step, h * limit_.safe_drag_per_step() / drag_per_step);
}

}  // namespace shf
