#include "lammps/wall/missing_fluid.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/fingerprint.h"
#include "lammps/host/queries.h"
#include "lammps/wall/box_samples.h"
#include "lammps/wall/wall_checks.h"

namespace shf {

namespace {

constexpr double kDefaultLearningTime = 60;  // in the fluid's own unit

void sum_over_ranks(std::vector<double>& values, MPI_Comm world) {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                world);
}

}  // namespace

FluidKind::FluidKind(LAMMPS_NS::LAMMPS* lmp) : shortest_cutoff(std::numeric_limits<double>::max()) {
  for (LAMMPS_NS::Pair* style : pair_styles(lmp->force)) {
    if (style->compute_flag == 0 || lmp->force->pair->compute_flag == 0) continue;
    const std::string name = lmp->force->pair_match_ptr(style);
    auto* dpd = dynamic_cast<PairDpd*>(style);
    if (dpd != nullptr) dpd_styles.push_back(dpd);
    if (!is_among(name, "dpd* coul* zero")) {
      why_bare = "pair style " + name + " is not a soft repulsion";
    } else if (dpd == nullptr && is_among(name, "dpd*")) {
      stock_style = name;
    }
  }
  for (const PairDpd* style : dpd_styles) {
    for (int i = 1; i <= lmp->atom->ntypes; ++i) {
      for (int j = i; j <= lmp->atom->ntypes; ++j) {
        const Coefficients c = style->coefficients_between(i, j);
        if (c.cutoff == 0) continue;
        if (c.strength < 0 && why_bare.empty()) why_bare = "some types attract each other";
        cutoff = std::max(cutoff, c.cutoff);
        shortest_cutoff = std::min(shortest_cutoff, c.cutoff);
      }
    }
  }
  if (cutoff == 0 && stock_style.empty() && why_bare.empty()) why_bare = "there is no DPD style";
}

MissingFluid::MissingFluid(LAMMPS_NS::LAMMPS* lmp, const Wall& wall,
                           std::optional<double> learning_time)
    : lmp_(lmp),
      wall_(wall),
      learning_time_(learning_time),
      profile_(lmp->domain->dimension),
      pair_friction_(lmp->atom->ntypes),
      push_(lmp->atom->ntypes) {}

void MissingFluid::check_thermostats(const FluidKind& kind) const {
  const std::string name = wall_name(wall_.id);
  if (!kind.stock_style.empty() || kind.cutoff == 0) {
    lmp_->error->all(FLERR,
                     "{} needs the friction and temperature of the plugin's DPD styles, and finds "
                     "pair style '{}': use '-sf shf' or a style such as dpd/shf, or 'bare yes'",
                     name, kind.stock_style.empty() ? lmp_->force->pair_style : kind.stock_style);
  }
  for (const PairDpd* style : dpd_styles_) {
    if (style->temperature() > 0 && style->temperature() == dpd_styles_[0]->temperature()) continue;
    lmp_->error->all(
        FLERR, "{} needs one temperature above 0 in all DPD styles: set one, or use 'bare yes'",
        name);
  }
}

void MissingFluid::begin_run(const FluidKind& kind, const std::vector<Wall*>& walls) {
  dpd_styles_ = kind.dpd_styles;
  check_thermostats(kind);
  Fingerprint coefficients;
  for (const PairDpd* style : dpd_styles_) style->add_coefficients_to(coefficients);
  const bool is_stale = state_.age > 0 && coefficients.value() != state_.coefficients;
  if (is_stale) state_.age = 0;
  state_.coefficients = coefficients.value();
  if (state_.age == 0) measure_fluid(walls);
  duration_ = learning_time_.value_or(kDefaultLearningTime * state_.time_unit);

  if (lmp_->comm->me != 0 || !is_learning()) return;
  LAMMPS_NS::utils::logmesg(lmp_, "SHF: fix {} {} for {:.4g} more time units\n", wall_.id,
                            is_stale ? "finds new pair coefficients, and learns its push again"
                                     : "learns the push of its wall",
                            duration_ - state_.age);
  if (state_.age > 0 || kind.shortest_cutoff > kind.cutoff / 1.5) return;
  lmp_->error->warning(FLERR,
                       "{} spreads its drag over the longest DPD cutoff, {}, and the shortest is "
                       "{}: measure the slip before you rely on a flow",
                       wall_name(wall_.id), kind.cutoff, kind.shortest_cutoff);
}

// The paper's schemes correct the drag only after we have seen the forces. Before that, the drag
// has a mean along each pair that grows with the friction and the time step, and would be learned.
// The shadow scheme shows us that drag, and thins the fluid only at a far higher friction.
void MissingFluid::check_friction(bool is_under_shadow) const {
  const double most_damping = is_under_shadow ? 0.7 : 0.2;
  const LAMMPS_NS::Atom& atom = *lmp_->atom;
  // The integral of (1 - r)^2 cos^2 over the range of a pair.
  const double weight = lmp_->domain->dimension == 3 ? 2 * M_PI / 45 : M_PI / 12;
  double rate = 0;
  for (int i = 0; i < atom.nlocal; ++i) {
    if ((atom.mask[i] & wall_.group_bit) == 0) continue;
    rate = std::max(rate, weight * pair_friction_[atom.type[i] - 1] / mass_of(atom, i));
  }
  MPI_Allreduce(MPI_IN_PLACE, &rate, 1, MPI_DOUBLE, MPI_MAX, lmp_->world);
  rate *= lmp_->force->ftm2v;
  if (rate * lmp_->update->dt <= most_damping) return;
  if (is_under_shadow) {
    if (lmp_->comm->me != 0) return;
    return lmp_->error->warning(
        FLERR,
        "Fix shf: the timestep is too long for fix {}: the friction is so high that the fluid "
        "beside the wall thins by over 5%. Use a timestep of {:.2g} or less",
        wall_.id, 0.9 * most_damping / rate);
  }
  lmp_->error->all(FLERR,
                   "{} would learn too strong a push, because the friction is so high: use a "
                   "timestep below {:.3g}, or 'fix shf auto'",
                   wall_name(wall_.id), most_damping / rate);
}

// The densities are those in the space that is left by all the walls that hold this one's atoms.
void MissingFluid::measure_fluid(const std::vector<Wall*>& walls) {
  const LAMMPS_NS::Atom& atom = *lmp_->atom;
  const LAMMPS_NS::Domain& box = *lmp_->domain;
  int groups = ~0;
  for (int i = 0; i < atom.nlocal; ++i) {
    if ((atom.mask[i] & wall_.group_bit) != 0) groups &= atom.mask[i];
  }
  for (const Wall* wall : walls) {
    if (on_any_rank((groups & wall->group_bit) == 0, lmp_->world)) groups &= ~wall->group_bit;
  }
  const auto is_fluid = [&](const Quad& x) {
    return std::all_of(walls.begin(), walls.end(), [&](const Wall* wall) {
      return (groups & wall->group_bit) == 0 || wall->region->contains(x);
    });
  };

  enum : std::size_t { kSamples, kAtoms, kMass, kFirstType };
  std::vector<double> sums(kFirstType + atom.ntypes);
  for_each_box_sample(*lmp_, kBoxSamples, [&](const std::array<double, 3>& s) {
    sums[kSamples] += is_fluid(point_in_box(box, s)) ? 1 : 0;
  });
  for (int i = 0; i < atom.nlocal; ++i) {
    if (is_fluid(quad_at(atom.x[i], 0))) ++sums[kFirstType + atom.type[i] - 1];
    if ((atom.mask[i] & wall_.group_bit) == 0) continue;
    ++sums[kAtoms];
    sums[kMass] += mass_of(atom, i);
  }
  sum_over_ranks(sums, lmp_->world);
  if (sums[kAtoms] == 0 || sums[kSamples] < 100) {
    lmp_->error->all(FLERR,
                     "{} cannot measure the density, because its group is empty or its region is "
                     "a tiny part of the box: fill the region, shrink the box, or use 'bare yes'",
                     wall_name(wall_.id));
  }

  const double range = wall_.region->range();
  if (state_.age == 0) {
    state_.time_unit = range * std::sqrt(sums[kMass] / sums[kAtoms] / thermal_energy());
  }
  const double box_volume = box.xprd * box.yprd * (box.dimension == 3 ? box.zprd : 1);
  const double volume = box_volume * sums[kSamples] / kBoxSamples / std::pow(range, box.dimension);
  std::fill(pair_friction_.begin(), pair_friction_.end(), 0);
  for (const PairDpd* style : dpd_styles_) {
    for (int i = 1; i <= atom.ntypes; ++i) {
      for (int j = 1; j <= atom.ntypes; ++j) {
        const Coefficients c = style->coefficients_between(i, j);
        const double gamma = equivalent_gamma(c.gamma, c.exponent, c.transverse_gamma,
                                              c.transverse_exponent, box.dimension);
        pair_friction_[i - 1] += sums[kFirstType + j - 1] / volume * gamma *
                                 std::pow(c.cutoff / range, box.dimension + 2);
      }
    }
  }
}

void MissingFluid::learn(WallPush::Sums sample, const std::vector<Wall*>& walls) {
  sum_over_ranks(sample, lmp_->world);
  const double unit = state_.time_unit;
  const double h = lmp_->update->dt;
  push_.learn(sample, std::exp(-h / unit / memory_time(state_.age / unit, duration_ / unit)));
  state_.age += h;
  // Else rounding would decide whether there is one more step.
  if (duration_ - state_.age < 1e-6 * h) state_.age = std::max(state_.age, duration_);
  if (is_learning()) return;
  measure_fluid(walls);
  if (lmp_->comm->me != 0) return;
  LAMMPS_NS::utils::logmesg(lmp_, "SHF: fix {} has learned the push of its wall at step {}\n",
                            wall_.id, lmp_->update->ntimestep);
}

double MissingFluid::thermal_energy() const {
  return lmp_->force->boltz * dpd_styles_[0]->temperature() / lmp_->force->mvv2e;
}

RecordWriter MissingFluid::record() const {
  RecordWriter record(kWallFormat);
  record.put(static_cast<std::uint64_t>(pair_friction_.size()));
  record.put(state_);
  for (const double friction : pair_friction_) record.put(friction);
  for (const double sum : push_.sums()) record.put(sum);
  return record;
}

void MissingFluid::restore(const char* record) {
  RecordReader reader(record, kWallFormat);
  if (reader.get<std::uint64_t>() != pair_friction_.size()) RecordReader::damaged();
  state_ = reader.get<State>();
  for (double& friction : pair_friction_) friction = reader.get<double>();
  WallPush::Sums sums = push_.empty_sample();
  for (double& sum : sums) sum = reader.get<double>();
  push_.learn(sums, 0);
}

}  // namespace shf
