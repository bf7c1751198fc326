#include "lammps/integrate/kspace_impulses.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "step/impulses.h"

namespace shf {

namespace {

// The square of a frequency times the time between two impulses, over the error that is allowed.
constexpr double kAllowance = 24;

}  // namespace

KSpaceImpulses::KSpaceImpulses(const StepContext& context)
    : StepPart(context),
      stand_in_(lmp, [this](int eflag, int vflag) { call_solver(eflag, vflag); }) {
  forces_.dpd.before_styles = [this] { stand_in(); };
}

// With the OPENMP package, the last style of a step adds up the forces of all.
void KSpaceImpulses::begin_run() {
  may_skip_ = options_.is_auto && force->kspace != nullptr &&
              is_among(force->kspace_style, styles::kSolversOfPointCharges) &&
              force->kspace->compute_flag != 0 && !has_fix(*modify, "OMP");
  weight_ = 1;
}

// The density of q^2 / m that a charge has around it, from a grid of about that spacing. A large
// grid is folded onto a small one, where distant cells add only their mean.
double KSpaceImpulses::density_around_charges(double spacing) const {
  constexpr double kMostCells = 32;          // along an axis
  constexpr double kOffLattice = 0.0031416;  // lest rounding choose the cell of a frozen atom
  const std::array<Quad, 3> normals = face_normals(*domain);
  std::array<double, 3> cells{};
  std::array<double, 3> folded{};
  for (std::size_t k = 0; k < 3; ++k) {
    cells[k] = std::max(std::floor(1 / (length(normals[k]) * spacing)), 1.0);
    folded[k] = std::min(cells[k], kMostCells);
  }
  const double folded_cells = folded[0] * folded[1] * folded[2];

  // The sum in each cell, and then the sum of all squares.
  std::vector<double> sums(static_cast<std::size_t>(folded_cells) + 1);
  for (int i = 0; i < atom->nlocal; ++i) {
    const double own = response_of(i);
    if (own == 0) continue;
    const Quad place = quad_at(flat(atom->x), i) - quad_at(domain->boxlo, 0);
    double cell = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const double along = dot(normals[k], place) + kOffLattice;
      cell = cell * folded[k] +
             std::fmod(std::floor((along - std::floor(along)) * cells[k]), folded[k]);
    }
    if (std::isfinite(cell)) sums[static_cast<std::size_t>(cell)] += own;
    sums.back() += own * own;
  }
  sum_over_ranks(sums, world);
  const double total = std::accumulate(sums.begin(), sums.end() - 1, 0.0);
  const double pairs = std::inner_product(sums.begin(), sums.end() - 1, sums.begin(), -sums.back());
  const double excess = std::max(pairs / total - total / folded_cells, 0.0);  // in a cell
  return (total + excess * cells[0] * cells[1] * cells[2]) /
         (domain->xprd * domain->yprd * domain->zprd);
}

double KSpaceImpulses::response_of(int i) const {
  return atom->q[i] != 0 ? atom->q[i] * atom->q[i] / mass_of(*atom, i) : 0;
}

double KSpaceImpulses::find_longest_gap() const {
  double largest = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    // Another integrator could not keep its half of an impulse from one run to the next.
    const bool is_of_other = atom->q[i] != 0 && (atom->mask[i] & others_.integrated_groups()) != 0;
    largest = is_of_other ? INFINITY : std::max(largest, response_of(i));
  }
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, world);
  if (largest == 0) return INFINITY;

  // The squares of two frequencies, over the Coulomb constant.
  const double splitting = force->kspace->g_ewald;
  const double of_plasma = 4 * M_PI * density_around_charges(2 / splitting);
  const double in_own_cloud = 3 * std::pow(splitting, 3) * largest;
  return std::sqrt(kAllowance * options_.accuracy /
                   (force->qqrd2e * force->ftm2v * (of_plasma + in_own_cloud)));
}

void KSpaceImpulses::plan() {
  const StepDivision& now = division();
  weight_ = 1;
  has_acted_ = false;
  if (!may_skip_ || now.steps == 1) return;
  const LAMMPS_NS::bigint step = now.steps - now.steps_left;
  if (step == 1) longest_gap_ = find_longest_gap();
  const Impulses impulses(now.steps, longest_gap_ / now.h());
  weight_ = impulses.weight(step);
  if (weight_ != 1) evaluations_ = {impulses.count(), now.steps};
}

// A fix may read an energy or a pressure in any inner step.
void KSpaceImpulses::stand_in() {
  if (weight_ != 1)
    stand_in_.take_place(weight_ == 0 && forces_.work().eflag == 0 && forces_.work().vflag == 0);
}

// Another stand-in may be showing us the charged atoms alone.
void KSpaceImpulses::call_solver(int eflag, int vflag) {
  has_acted_ = true;
  of_charges_.clear();
  for (int i = 0; i < atom->nlocal; ++i) {
    if (atom->q[i] != 0) of_charges_.push_back(quad_at(flat(atom->f), i));
  }
  force->kspace->compute(eflag, vflag);
  auto before = of_charges_.begin();
  for (int i = 0; i < atom->nlocal; ++i) {
    if (atom->q[i] == 0) continue;
    *before = quad_at(flat(atom->f), i) - *before;
    ++before;
  }
}

// Whether the solver was called in an early inner step may depend on output, so no fix may notice.
// In the last one its force stays a part of C, which must be the force that a set-up would find.
void KSpaceImpulses::set_apart() {
  impulse_.assign(has_acted_ ? 3 * static_cast<std::size_t>(atom->nlocal) : 0, 0.0);
  if (!has_acted_) return;
  const double left_in = division().is_last() ? 1 : 0;
  auto of_charge = of_charges_.begin();
  for (int i = 0; i < atom->nlocal; ++i) {
    if (atom->q[i] == 0) continue;
    add_at(flat(atom->f), i, (left_in - 1) * *of_charge);
    set_at(impulse_.data(), i, (weight_ - left_in) * *of_charge++);
  }
}

// An impulse is too rough to be extrapolated.
void KSpaceImpulses::add_to_forces() {
  if (!has_acted_) return;
  constrain(Rows::of_vectors(impulse_.data()));
  for (double* sum : {flat(atom->f), forces_.dpd.thermal.data()})
    std::transform(impulse_.begin(), impulse_.end(), sum, sum, std::plus());
}

void KSpaceImpulses::take_from_forces() {
  double* whole = flat(atom->f);
  std::transform(whole, whole + impulse_.size(), impulse_.begin(), whole, std::minus());
}

void KSpaceImpulses::end_run() {
  if (std::exchange(told_, evaluations_) == evaluations_ || comm->me != 0) return;
  LAMMPS_NS::utils::logmesg(lmp, "SHF: auto let kspace act in {} of {} inner steps\n",
                            evaluations_[0], evaluations_[1]);
}

}  // namespace shf
