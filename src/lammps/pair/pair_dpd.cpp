// The pair styles' commands and their set-up for a run.
#include "lammps/pair/pair_dpd.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <stdexcept>

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "force.h"
#include "memory.h"
#include "neighbor.h"
#include "update.h"
#include "utils.h"

#include "kernel/simd.h"
#include "lammps/host/neighbor_settings.h"
#include "lammps/host/styles.h"

namespace shf {

namespace utils = LAMMPS_NS::utils;

PairDpd::PairDpd(LAMMPS_NS::LAMMPS* lmp, Variant variant)
    : Pair(lmp), variant_(variant), rules_(lmp) {
  writedata = 1;
  single_enable = variant.thermostat_only ? 0 : 1;
  no_virial_fdotr_compute = 1;  // that needs the forces on ghosts, which we do not compute
}

PairDpd::~PairDpd() {
  if (allocated == 0) return;
  memory->destroy(setflag);
  memory->destroy(cutsq);
}

std::string PairDpd::name() const {
  return fmt::format("dpd{}{}/shf", variant_.extended ? "/ext" : "",
                     variant_.thermostat_only ? "/tstat" : "");
}

std::vector<PairDpd::Parameter> PairDpd::parameters() const {
  std::vector<Parameter> list;
  if (!variant_.thermostat_only) list.push_back({"A", &Coefficients::repulsion, true});
  list.push_back({"gamma", &Coefficients::gamma, false});
  if (variant_.extended) {
    list.push_back({"gamma_perp", &Coefficients::transverse_gamma, false});
    list.push_back({"s", &Coefficients::exponent, true});
    list.push_back({"s_perp", &Coefficients::transverse_exponent, true});
  }
  return list;
}

std::size_t PairDpd::index(int i, int j) const {
  return static_cast<std::size_t>(std::min(i, j)) * (atom->ntypes + 1) + std::max(i, j);
}

void PairDpd::allocate() {
  const int size = atom->ntypes + 1;
  memory->create(setflag, size, size, "pair:setflag");
  memory->create(cutsq, size, size, "pair:cutsq");
  coefficients_.resize(index(atom->ntypes, atom->ntypes) + 1);
  in_use_.resize(coefficients_.size());
  std::fill_n(setflag[0], coefficients_.size(), 0);
  std::fill_n(cutsq[0], coefficients_.size(), 0.0);
  allocated = 1;
}

double PairDpd::read_number(const char* what, const char* word, bool may_be_negative) const {
  char* end = nullptr;
  const double value = std::strtod(word, &end);
  if (end == word || *end != '\0' || !std::isfinite(value) || (value < 0 && !may_be_negative)) {
    error->all(FLERR, "Pair style {}: {} must be a number{}, not '{}'", name(), what,
               may_be_negative ? "" : " that is not negative", word);
  }
  return value;
}

void PairDpd::settings(int narg, char** arg) {
  const int temperatures = variant_.thermostat_only ? 2 : 1;
  if (narg != temperatures + 2) {
    error->all(FLERR, "Pair style {} takes '{} cutoff seed', not '{}'", name(),
               variant_.thermostat_only ? "Tstart Tstop" : "T", joined(arg, narg));
  }
  const double start = read_number("the temperature", arg[0], false);
  const double stop = read_number("the temperature", arg[temperatures - 1], false);
  const double cutoff = read_number("the cutoff", arg[temperatures], false);
  const char* seed_word = arg[temperatures + 1];
  const double seed = utils::is_integer(seed_word) ? std::strtod(seed_word, nullptr) : 0;
  if (seed <= 0 || seed > MAXSMALLINT) {
    error->all(FLERR, "Pair style {}: the seed must be a positive integer up to {}, not '{}'",
               name(), MAXSMALLINT, seed_word);
  }
  start_temperature_ = start;
  stop_temperature_ = stop;
  global_cutoff_ = cutoff;
  seed_ = static_cast<int>(seed);
  for (Coefficients& c : coefficients_) c.cutoff = cutoff;
  table_.reset();
}

void PairDpd::coeff(int narg, char** arg) {
  const std::vector<Parameter> list = parameters();
  const int needed = 2 + static_cast<int>(list.size());
  if (narg != needed && narg != needed + 1) {
    std::string names;
    for (const Parameter& parameter : list) names += fmt::format(" {}", parameter.name);
    error->all(FLERR, "Pair coeff for {} takes 'I J{} [cutoff]', not '{}'", name(), names,
               joined(arg, narg));
  }
  Coefficients c;
  for (std::size_t k = 0; k < list.size(); ++k) {
    c.*list[k].member = read_number(list[k].name, arg[2 + k], list[k].may_be_negative);
  }
  c.cutoff = narg > needed ? read_number("the cutoff", arg[needed], false) : global_cutoff_;

  std::array<int, 2> low{};
  std::array<int, 2> high{};
  for (int k = 0; k < 2; ++k) utils::bounds(FLERR, arg[k], 1, atom->ntypes, low[k], high[k], error);
  if (low[0] > high[0] || std::max(low[0], low[1]) > high[1]) {
    error->all(FLERR, "Pair coeff for {}: '{}' has no pair of types I <= J", name(),
               joined(arg, 2));
  }
  if (allocated == 0) allocate();
  for (int i = low[0]; i <= high[0]; ++i) {
    for (int j = std::max(i, low[1]); j <= high[1]; ++j) {
      coefficients_[index(i, j)] = c;
      setflag[i][j] = 1;
    }
  }
  table_.reset();
}

void PairDpd::init_style() {
  if (comm->ghost_velocity == 0) {
    error->all(FLERR,
               "Pair style {} requires ghost atoms store velocity: add 'comm_modify vel yes'",
               name());
  }
  if (atom->tag_enable == 0) {
    error->all(FLERR, "Pair style {} draws its noise from atom IDs: remove 'atom_modify id no'",
               name());
  }
  if (const char* target = std::getenv("SHF_SIMD"); target != nullptr && *target != '\0') {
    try {
      use_simd_target(target);
    } catch (const std::invalid_argument& problem) {
      error->one(FLERR, "Environment variable SHF_SIMD: {}", problem.what());
    }
  }

  const std::vector<PairDpd*> siblings = pair_styles_of_type<PairDpd>(force);
  instance_ = static_cast<std::uint16_t>(std::find(siblings.begin(), siblings.end(), this) -
                                         siblings.begin());
  if (allocated == 0) allocate();
  clock_ = &internal_fix<NoiseClock>(lmp);
  in_use_.assign(in_use_.size(), false);  // a hybrid calls init_one only for our types

  list_reason_ = rules_.reason_for_lammps_list();
  if (!list_reason_.empty()) neighbor->add_request(this);
  guard_ = &internal_fix<GhostGuard>(lmp);
  guard_->serve(list_reason_.empty());
}

double PairDpd::init_one(int i, int j) {
  if (setflag[i][j] == 0) {
    error->all(FLERR, "All pair coeffs are not set: {} does not mix, so add 'pair_coeff {} {} ...'",
               name(), i, j);
  }
  in_use_[index(i, j)] = true;
  table_.reset();
  const double cutoff = coefficients_[index(i, j)].cutoff;
  bound_sort_bins(lmp, cutoff);
  return cutoff;
}

void PairDpd::setup() {
  if (comm->me != 0) return;
  utils::logmesg(lmp, "SHF: pair {} on {}, with {}\n", name(), simd_target(),
                 list_reason_.empty() ? "its own pair search"
                                      : "LAMMPS's neighbor list, because of " + list_reason_);
}

void PairDpd::add_coefficients_to(Fingerprint& fingerprint) const {
  fingerprint.add(start_temperature_);
  fingerprint.add(stop_temperature_);
  for (std::size_t k = 0; k < coefficients_.size(); ++k) {
    fingerprint.add(in_use_[k] ? coefficients_[k] : Coefficients());
  }
}

std::string PairDpd::data_line(int i, int j) const {
  std::string line;
  for (const Parameter& parameter : parameters()) {
    line += fmt::format(" {:g}", coefficients_[index(i, j)].*parameter.member);
  }
  return line;
}

void PairDpd::write_data(FILE* file) {
  for (int i = 1; i <= atom->ntypes; ++i) std::fprintf(file, "%d%s\n", i, data_line(i, i).c_str());
}

void PairDpd::write_data_all(FILE* file) {
  for (int i = 1; i <= atom->ntypes; ++i) {
    for (int j = i; j <= atom->ntypes; ++j) {
      std::fprintf(file, "%d %d%s %g\n", i, j, data_line(i, j).c_str(),
                   coefficients_[index(i, j)].cutoff);
    }
  }
}

double PairDpd::memory_usage() {
  return Pair::memory_usage() + static_cast<double>(forces_.bytes());
}

}  // namespace shf
