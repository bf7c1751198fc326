#include "lammps/pair/pair_dpd_slater.h"

#include <array>
#include <cmath>

#include "lammps/host/queries.h"

namespace shf {

PairDpdSlater::PairDpdSlater(LAMMPS_NS::LAMMPS* lmp)
    : PairDpd(lmp, "dpd/coul/slater/long/shf"), coulomb_(lmp) {
  terms_.push_back(&coulomb_);
  ewaldflag = pppmflag = 1;
}

void PairDpdSlater::settings(int narg, char** arg) {
  check_settings("T cutoff seed lambda cutoff_coul", narg, arg);
  const SlaterCharges charges{read_number("lambda", arg[3], false),
                              read_number("the Coulomb cutoff", arg[4], false)};
  charges.check_settings(lmp, name_);
  read_thermostat(arg);
  charges_ = charges;
  // As in the stock style, where a pair_style without new coefficients lengthens the DPD cutoff.
  for (Coefficients& c : coefficients_) c.cutoff = std::max(global_cutoff_, charges_.cutoff);
}

void PairDpdSlater::coeff(int narg, char** arg) {
  check_coefficients("I J A gamma [yes|no [cutoff]]", narg, arg);
  Coefficients c = read_parameters(arg + 2);
  const bool is_charged = narg > 4 && LAMMPS_NS::utils::logical(FLERR, arg[4], false, lmp) != 0;
  c.cutoff = narg > 5 ? read_number("the cutoff", arg[5], false) : global_cutoff_;
  set_coefficients(arg, [&](int i, int j) {
    coefficients_.edit(i, j) = c;
    coulomb_cutoffs_.edit(i, j) = is_charged ? charges_.cutoff : 0;
  });
}

void PairDpdSlater::init_style() {
  SlaterCharges::check_system(lmp, name_);
  PairDpd::init_style();
}

void PairDpdSlater::add_forces() {
  PairDpd::add_forces();
  std::copy_n(force->special_coul, coulomb_.bond_weights.size(), coulomb_.bond_weights.begin());
  update_table(coulomb_, [&](int i, int j) { return charges_between(i, j).interaction(lmp, 1); });
  ForceJob job = conservative_job(coulomb_);
  SlaterCharges::complete(lmp, *this, job);
  show_to_tally_computes(job.main.tally, true);
  apply(coulomb_, job);
}

double PairDpdSlater::single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                             double factor_lj, double& fforce) {
  double coulomb = 0;
  const SlaterCharges charges = charges_between(itype, jtype);
  const double energy = charges.single(lmp, atom->q[i] * atom->q[j], rsq, factor_coul, coulomb) +
                        PairDpd::single(i, j, itype, jtype, rsq, factor_coul, factor_lj, fforce);
  fforce += coulomb;
  return energy;
}

void* PairDpdSlater::extract(const char* name, int& dimension) {
  const std::string word = name;
  if (word != "a0" && word != "gamma") return charges_.extract(word, dimension);
  dimension = 2;
  const auto member = word == "a0" ? &Coefficients::strength : &Coefficients::gamma;
  return expose(
      word, [this, member](int i, int j) -> double& { return coefficients_.edit(i, j).*member; });
}

void PairDpdSlater::add_coefficients_to(Fingerprint& fingerprint) const {
  PairDpd::add_coefficients_to(fingerprint);
  fingerprint.add(charges_);
}

// The 0 is part of the hash in restart files.
void PairDpdSlater::add_further_coefficients(int i, int j, Fingerprint& fingerprint) const {
  if (coulomb_cutoffs_(i, j) != 0) fingerprint.add(std::array{0.0, coulomb_cutoffs_(i, j)});
}

std::string PairDpdSlater::data_line(int i, int j, bool /*has_both_types*/) const {
  return PairDpd::data_line(i, j, false) + (coulomb_cutoffs_(i, j) > 0 ? " yes" : " no") +
         data_field(coefficients_(i, j).cutoff);
}

std::vector<double> PairDpdSlater::to_restart(int i, int j) const {
  const Coefficients c = coefficients_(i, j);
  const double coulomb_cutoff = coulomb_cutoffs_(i, j);
  return {c.strength, c.gamma, reach(i, j), c.cutoff, coulomb_cutoff * coulomb_cutoff};
}

void PairDpdSlater::from_restart(int i, int j, const std::vector<double>& numbers) {
  Coefficients c{numbers[0], numbers[1]};
  c.cutoff = numbers[3];
  restore(i, j, c);
  coulomb_cutoffs_.edit(i, j) = std::sqrt(numbers[4]);
}

void PairDpdSlater::put_last_settings(RecordWriter& record) const {
  record.put(charges_.length);
  record.put(charges_.cutoff);
}

void PairDpdSlater::get_last_settings(RestartFields& fields) {
  charges_.length = fields.get<double>();
  charges_.cutoff = fields.get<double>();
  if (!(charges_.cutoff > 0 && charges_.length > 0)) RecordReader::damaged();
}

}  // namespace shf
