#include "lammps/pair/pair_dpd.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>

#include "kernel/search/extent.h"
#include "lammps/host/queries.h"
#include "lammps/host/stability.h"
#include "lammps/internals/unclaimed_records.h"
#include "lammps/pair/pair_tally.h"

namespace shf {

namespace {

std::string name_of(PairDpd::Variant variant) {
  return std::string("dpd") + (variant.extended ? "/ext" : "") +
         (variant.thermostat_only ? "/tstat" : "") + "/shf";
}

}  // namespace

PairDpd::PairDpd(LAMMPS_NS::LAMMPS* lmp, std::string name)
    : PairShf(lmp, std::move(name)), term_(lmp) {
  terms_.push_back(&term_);
  writedata = 1;
}

PairDpd::PairDpd(LAMMPS_NS::LAMMPS* lmp, Variant variant) : PairDpd(lmp, name_of(variant)) {
  variant_ = variant;
  single_enable = variant.thermostat_only ? 0 : 1;
}

std::vector<PairDpd::Parameter> PairDpd::parameters() const {
  std::vector<Parameter> list;
  if (!variant_.thermostat_only) list.push_back({"A", &Coefficients::strength, true});
  list.push_back({"gamma", &Coefficients::gamma, false});
  if (variant_.extended) {
    list.push_back({"gamma_perp", &Coefficients::transverse_gamma, false});
    list.push_back({"s", &Coefficients::exponent, true});
    list.push_back({"s_perp", &Coefficients::transverse_exponent, true});
  }
  return list;
}

void PairDpd::read_thermostat(char** words) {
  const int temperatures = variant_.thermostat_only ? 2 : 1;
  const double start = read_number("the temperature", words[0], false);
  const double stop = read_number("the temperature", words[temperatures - 1], false);
  const double cutoff = read_number("the cutoff", words[temperatures], false);
  const char* seed_word = words[temperatures + 1];
  const double seed = LAMMPS_NS::utils::is_integer(seed_word) ? std::strtod(seed_word, nullptr) : 0;
  if (seed <= 0 || seed > MAXSMALLINT) {
    error->all(FLERR, "Pair style {}: the seed must be a positive integer up to {}, not '{}'",
               name_, MAXSMALLINT, seed_word);
  }
  start_temperature_ = start;
  stop_temperature_ = stop;
  global_cutoff_ = cutoff;
  seed_ = static_cast<int>(seed);
  forget_tables();
}

void PairDpd::settings(int narg, char** arg) {
  check_settings(variant_.thermostat_only ? "Tstart Tstop cutoff seed" : "T cutoff seed", narg,
                 arg);
  read_thermostat(arg);
  for (Coefficients& c : coefficients_) c.cutoff = global_cutoff_;
}

Coefficients PairDpd::read_parameters(char** words) const {
  Coefficients c;
  for (const Parameter& parameter : parameters()) {
    c.*parameter.member = read_number(parameter.name, *words++, parameter.may_be_negative);
  }
  return c;
}

void PairDpd::coeff(int narg, char** arg) {
  const int needed = 2 + static_cast<int>(parameters().size());
  std::string form = "I J";
  for (const Parameter& parameter : parameters()) form.append(" ").append(parameter.name);
  check_coefficients(form + " [cutoff]", narg, arg);
  Coefficients c = read_parameters(arg + 2);
  c.cutoff = narg > needed ? read_number("the cutoff", arg[needed], false) : global_cutoff_;
  set_coefficients(arg, [&](int i, int j) { coefficients_.edit(i, j) = c; });
}

void PairDpd::init_style() {
  if (comm->ghost_velocity == 0) {
    error->all(FLERR,
               "Pair style {} requires ghost atoms store velocity: add 'comm_modify vel yes'",
               name_);
  }
  PairShf::init_style();
  is_virial_split_ = is_force_split_ = false;
  partner_laws = {};
  partner_ranges.clear();
  const std::vector<PairDpd*> siblings = pair_styles_of_type<PairDpd>(force);
  instance_ = static_cast<std::uint16_t>(std::find(siblings.begin(), siblings.end(), this) -
                                         siblings.begin());
  clock_ = &internal_fix<NoiseClock>(lmp);
  clock_->expect_setup();
  UnclaimedRecords::save(lmp);
}

// The thermostat's virial is set apart at once, since bonded styles may add to `virial` later.
void PairDpd::add_forces() {
  ForceJob job = whole_job();
  const bool splits_force = is_force_split_ && vflag_global != 0;
  const std::size_t pushed = atom->nlocal + (pushes_ghosts() ? atom->nghost : 0);
  const double* whole = job.main.force;
  if (splits_force) thermostat_force_.assign(whole, whole + 3 * pushed);
  if (const std::shared_ptr<DpdParts> parts = parts_.lock()) {
    parts->route(place_in_parts_, *clock_, job);
  } else if (update->whichflag == 1 && update->setupflag == 0) {  // fix shf checks its own atoms
    check_speeds(lmp, extent_of(job.atoms.velocity, job.atoms.owned));
  }
  job.atoms.value = values_of_atoms();
  if (splits_force && job.conservative_force == nullptr) {
    conservative_force_.assign(3 * pushed, 0);
    job.conservative_force = conservative_force_.data();
  }
  apply(term_, job);
  for (std::size_t k = 0; splits_force && k < 3 * pushed; ++k)
    thermostat_force_[k] = whole[k] - thermostat_force_[k] - job.conservative_force[k];
  if (!is_virial_split_ || vflag_global == 0) return;
  std::transform(virial, virial + 6, conservative_virial_.begin(), thermostat_virial_.begin(),
                 std::minus());
}

void PairDpd::update_dpd_table() {
  update_table(term_, [&](int i, int j) {
    const Coefficients c = coefficients_(i, j);
    return Interaction<SoftRepulsion>{c.cutoff, {c.strength}, c.friction()};
  });
}

ForceJob PairDpd::whole_job() {
  // A hybrid can give each sub-style its own weights, and sets them just before calling it.
  std::copy_n(force->special_lj, term_.bond_weights.size(), term_.bond_weights.begin());
  if (!term_.table) {
    update_dpd_table();
    for (const SearchRange& range : partner_ranges) term_.range = term_.range.joined_with(range);
  }
  ForceJob job = conservative_job(term_);
  if (!partner_ranges.empty()) job.partners = &partner_laws;
  job.image = term_.rules.image_labels(term_.range.cutoff());
  Channel& channel = job.main;
  channel.tally = tally_into(*this);
  if (is_virial_split_ && vflag_global != 0) {
    conservative_virial_ = {};
    channel.tally.conservative_virial = conservative_virial_.data();
  }
  // The tally computes know only forces along the pair.
  if (!variant_.extended) show_to_tally_computes(channel.tally, false);
  if (update->whichflag != 2) {  // a minimizer needs a force that is a gradient
    channel.drag = 1;
    channel.noise = std::sqrt(2 * force->boltz * temperature() / clock_->step());
    channel.draw = clock_->advance();
    channel.key = {static_cast<std::uint32_t>(seed_), Stream::kPair, instance_,
                   clock_->salt(channel.draw)};
  }

  return job;
}

double PairDpd::temperature() const {
  const auto elapsed = static_cast<double>(update->ntimestep - update->beginstep);
  const auto length = static_cast<double>(update->endstep - update->beginstep);
  if (length <= 0) return start_temperature_;
  return std::max(start_temperature_ + (stop_temperature_ - start_temperature_) * elapsed / length,
                  0.0);
}

double PairDpd::single(int /*i*/, int /*j*/, int itype, int jtype, double rsq,
                       double /*factor_coul*/, double factor_lj, double& fforce) {
  const Coefficients c = coefficients_(itype, jtype);
  const double r = std::sqrt(rsq);
  fforce = 0;
  if (r < kCoincident || r >= c.cutoff) return 0;
  const double push = factor_lj * c.strength * (1 - r / c.cutoff);
  fforce = push / r;
  return push * (c.cutoff - r) / 2;
}

// Restart files hold this hash, so it must not change. It covers a square of types from 0 on, in
// which only the pairs in use with i <= j have their values.
void PairDpd::add_coefficients_to(Fingerprint& fingerprint) const {
  fingerprint.add(start_temperature_);
  fingerprint.add(stop_temperature_);
  for (int i = 0; i <= atom->ntypes; ++i) {
    for (int j = 0; j <= atom->ntypes; ++j) {
      const bool counts = 0 < i && i <= j && acts_between(i, j);
      const Coefficients c = counts ? coefficients_(i, j) : Coefficients();
      fingerprint.add(std::array{c.strength, c.gamma, c.transverse_gamma, c.exponent,
                                 c.transverse_exponent, c.cutoff});
      if (counts) add_further_coefficients(i, j, fingerprint);
    }
  }
}

std::string PairDpd::data_line(int i, int j, bool has_both_types) const {
  const Coefficients c = coefficients_(i, j);
  std::string line;
  for (const Parameter& parameter : parameters()) line += data_field(c.*parameter.member);
  return has_both_types ? line + data_field(c.cutoff) : line;
}

void PairDpd::write_data(FILE* file) {
  for (int i = 1; i <= atom->ntypes; ++i) {
    std::fprintf(file, "%d%s\n", i, data_line(i, i, false).c_str());
  }
}

void PairDpd::write_data_all(FILE* file) {
  for (int i = 1; i <= atom->ntypes; ++i) {
    for (int j = i; j <= atom->ntypes; ++j) {
      std::fprintf(file, "%d %d%s\n", i, j, data_line(i, j, true).c_str());
    }
  }
}

}  // namespace shf
