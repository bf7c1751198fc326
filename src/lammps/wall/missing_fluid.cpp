#include "lammps/wall/missing_fluid.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "core/fingerprint.h"
#include "core/scheme_options.h"
#include "lammps/host/queries.h"
#include "lammps/host/stability.h"

namespace shf {

MissingFluid::MissingFluid(LAMMPS_NS::LAMMPS* lmp, Wall& wall, std::optional<double> memory)
    : lmp_(lmp),
      wall_(wall),
      memory_(memory),
      profile_(lmp->domain->dimension),
      pair_friction_(lmp->atom->ntypes) {}

void MissingFluid::check_styles() const {
  const FluidKind& kind = sampler_->kind();
  const std::string name = wall_name(wall_.id);
  if (!kind.stock_style.empty() || kind.cutoff == 0) {
    lmp_->error->all(FLERR,
                     "{} needs the friction and temperature of the plugin's DPD styles, and finds "
                     "pair style '{}': use '-sf shf' or a style such as dpd/shf, or 'bare yes'",
                     name, kind.stock_style.empty() ? lmp_->force->pair_style : kind.stock_style);
  }
  for (const PairDpd* style : kind.dpd_styles) {
    const double temperature = style->temperature();
    if (temperature > 0 && temperature == kind.dpd_styles[0]->temperature()) continue;
    lmp_->error->all(
        FLERR, "{} needs one temperature above 0 in all DPD styles: set one, or use 'bare yes'",
        name);
  }
  const auto refuse = [&](const std::string& style) {
    lmp_->error->all(FLERR, "{} cannot measure the force of pair style '{}': use 'bare yes'", name,
                     style);
  };
  if (is_among(lmp_->force->pair_style, styles::kHybridsWithHiddenWeights))
    refuse(lmp_->force->pair_style);
  for (LAMMPS_NS::Pair* style : kind.other_styles) {
    const std::string its_name = lmp_->force->pair_match_ptr(style);
    const bool has_no_single = style->single_enable == 0 || style->manybody_flag != 0 ||
                               is_among(its_name, styles::kPairsWithEmptySingle);
    if (has_no_single && dynamic_cast<PairDpd*>(style) == nullptr) refuse(its_name);
  }
}

std::uint64_t MissingFluid::coefficients() const {
  Fingerprint hash;
  hash.add(range_);
  for (const PairDpd* style : sampler_->kind().dpd_styles) style->add_coefficients_to(hash);
  return hash.value();
}

void MissingFluid::begin_run(BulkSampler& sampler, double range) {
  sampler_ = &sampler;
  range_ = range;
  check_styles();
  if (state_.coefficients == coefficients() && state_.mean.interval > 0) return update_push();

  state_ = {coefficients(), 0, {}};
  take_sample();
  const FluidKind& kind = sampler.kind();
  if (lmp_->comm->me != 0 || kind.shortest_cutoff > kind.cutoff / 1.5) return;
  lmp_->error->warning(FLERR,
                       "{} spreads its drag over the cutoff {}, and many pairs have only "
                       "{}: measure the slip before you rely on a flow",
                       wall_name(wall_.id), kind.cutoff, kind.shortest_cutoff);
}

void MissingFluid::follow_step() {
  state_.mean.since_sample += lmp_->update->dt;
  if (state_.mean.is_due()) take_sample();
}

void MissingFluid::take_sample() {
  const BulkSample& sample = sampler_->sample(wall_.group_bit);
  if (sample.atoms == 0 || thermal_energy() == 0) return;
  state_.thermal_force = thermal_energy() * lmp_->force->mvv2e / range_;
  state_.mean.add(sample.shells, sample.atoms,
                  range_ * std::sqrt(sample.mean_mass / thermal_energy()), memory_);
  update_push();

  const int dimension = lmp_->domain->dimension;
  std::fill(pair_friction_.begin(), pair_friction_.end(), 0);
  for (const PairDpd* style : sampler_->kind().dpd_styles) {
    for (int i = 1; i <= lmp_->atom->ntypes; ++i) {
      for (int j = 1; j <= lmp_->atom->ntypes; ++j) {
        const Coefficients c = style->coefficients_between(i, j);
        const double gamma = equivalent_gamma(c.gamma, c.exponent, c.transverse_gamma,
                                              c.transverse_exponent, dimension) *
                             std::pow(c.cutoff / range_, dimension + 2);
        pair_friction_[i - 1] += sample.fractions[j] * wall_.push.density() * gamma;
      }
    }
  }
}

void MissingFluid::update_push() {
  const int dimension = lmp_->domain->dimension;
  wall_.push = WallPush(state_.mean.shells, state_.thermal_force, dimension);
  friction_of_push_ = state_.thermal_force *
                      drag_of_push(wall_.push.repulsion(), wall_.push.bond_pull(), dimension);
}

// An explicit drag has a mean along each pair, which grows with the friction and the timestep. It
// adds to the pressure, which the push then no longer holds.
void MissingFluid::check_friction() const {
  constexpr double kMostDamping = 0.25;  // the first layer is then 5% too dense
  const auto* scheme = extract_from_fix_shf<SchemeOptions>(*lmp_->modify, kSchemeOptionsKey);
  if (scheme != nullptr && (scheme->is_shadow || scheme->implicit_drag)) return;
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
  if (rate * lmp_->update->dt <= kMostDamping) return;
  lmp_->error->all(FLERR,
                   "{}: the friction is so high that this integrator would press the fluid against "
                   "the wall. Use a timestep below {:.3g}, or 'fix shf auto'",
                   wall_name(wall_.id), kMostDamping / rate);
}

double MissingFluid::thermal_energy() const {
  return lmp_->force->boltz * sampler_->kind().dpd_styles[0]->temperature() / lmp_->force->mvv2e;
}

RecordWriter MissingFluid::record() const {
  RecordWriter record(kWallFormat);
  record.put(static_cast<std::uint64_t>(pair_friction_.size()));
  record.put(state_);
  for (const double friction : pair_friction_) record.put(friction);
  return record;
}

// Before version 3 it held a push for each type, of which nothing is needed: the next run starts
// with a sample.
void MissingFluid::restore(const char* record) {
  RecordReader reader(record, kWallFormat);
  if (reader.get<std::uint64_t>() != pair_friction_.size()) RecordReader::damaged();
  if (reader.version() < 3) return;
  state_ = reader.get<State>();
  for (double& friction : pair_friction_) friction = reader.get<double>();
}

}  // namespace shf
