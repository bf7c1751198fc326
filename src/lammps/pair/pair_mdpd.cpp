#include "lammps/pair/pair_mdpd.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <random>

#include "lammps/host/queries.h"

namespace shf {

PairMdpd::PairMdpd(LAMMPS_NS::LAMMPS* lmp) : PairDpd(lmp, "mdpd/shf") {}

void PairMdpd::settings(int narg, char** arg) {
  check_settings("T cutoff seed", narg, arg);
  std::string seed = arg[2];
  if (LAMMPS_NS::utils::is_integer(seed) &&
      std::strtod(arg[2], nullptr) <= 0) {  // asks for any seed
    int any = static_cast<int>(std::random_device()() % MAXSMALLINT) + 1;
    MPI_Bcast(&any, 1, MPI_INT, 0, world);
    seed = std::to_string(any);
  }
  std::array words = {arg[0], arg[1], seed.data()};
  read_thermostat(words.data());
  // As in the stock style, this resets the cutoffs of unlike types alone.
  for (int i = 1; allocated != 0 && i <= atom->ntypes; ++i) {
    for (int j = i + 1; j <= atom->ntypes; ++j) coefficients_.edit(i, j).cutoff = global_cutoff_;
  }
}

void PairMdpd::coeff(int narg, char** arg) {
  check_coefficients("I J A B gamma cutoff_A cutoff_B", narg, arg);
  Coefficients c;
  DensityForce density_force;
  c.strength = read_number("A", arg[2], true);
  density_force.strength = read_number("B", arg[3], true);
  c.gamma = read_number("gamma", arg[4], false);
  c.cutoff = read_number("cutoff_A", arg[5], false);
  density_force.cutoff = read_number("cutoff_B", arg[6], false);
  if (density_force.cutoff > c.cutoff) {
    error->all(FLERR, "Pair coeff for {}: cutoff_B, '{}', must not be longer than cutoff_A, '{}'",
               name_, arg[6], arg[5]);
  }
  set_coefficients(arg, [&](int i, int j) {
    coefficients_.edit(i, j) = c;
    density_forces_.edit(i, j) = density_force;
  });
}

void PairMdpd::init_style() {
  if (atom->rho_flag == 0) {
    error->all(FLERR, "Pair style {} requires atom attribute rho: use atom_style mdpd", name_);
  }
  PairDpd::init_style();
  find_density_styles();
}

void PairMdpd::find_density_styles() {
  density_styles_.clear();
  bool is_ahead = true;
  for (LAMMPS_NS::Pair* style : pair_styles(force)) {
    is_ahead &= style != this;
    if (style->compute_flag == 0 || !is_among(force->pair_match_ptr(style), styles::kDensitySums))
      continue;
    density_styles_.push_back(style);
    if (!is_ahead && comm->me == 0 && update->whichflag != 0) {
      error->warning(FLERR,
                     "Pair style {} uses the densities of the step before: put mdpd/rhosum first "
                     "in pair_style",
                     name_);
    }
  }
  const auto needs_density = [](const DensityForce& f) { return f.strength != 0; };
  if (density_styles_.empty() && update->whichflag != 0 &&
      std::any_of(density_forces_.begin(), density_forces_.end(), needs_density)) {
    error->all(FLERR,
               "Pair style {} has no style to sum its densities: use 'pair_style hybrid/overlay "
               "mdpd/rhosum mdpd ...'",
               name_);
  }
}

void PairMdpd::update_dpd_table() {
  update_table(term_, [&](int i, int j) {
    const Coefficients c = coefficients_(i, j);
    const DensityForce density_force = density_forces_(i, j);
    return Interaction<ManyBody>{
        c.cutoff,
        {c.strength, density_force.strength, inverse_of_cutoff(density_force.cutoff)},
        c.friction()};
  });
}

void PairMdpd::evaluate_energy_again() {
  for (LAMMPS_NS::Pair* style : density_styles_) style->compute(0, 0);
  if (eflag_either == 0) return;
  update_dpd_table();
  ForceJob job = conservative_job(term_);
  std::vector<double> unused_forces(3 * job.atoms.all);
  std::vector<double> energies(eflag_atom != 0 ? job.atoms.all : 0);
  double energy = 0;
  job.main.force = unused_forces.data();
  job.main.tally.energy = &energy;
  if (eflag_atom != 0) job.main.tally.atom_energy = energies.data();
  job.atoms.value = atom->rho;
  apply(term_, job);

  // A hybrid has added up its parts already.
  LAMMPS_NS::Pair& whole = *force->pair;
  if (eflag_global != 0) {
    whole.eng_vdwl += energy - eng_vdwl;
    eng_vdwl = energy;
  }
  const std::size_t tallied = pushes_ghosts() ? job.atoms.all : job.atoms.owned;
  for (std::size_t i = 0; eflag_atom != 0 && i < tallied; ++i) {
    whole.eatom[i] += energies[i] - eatom[i];
    eatom[i] = energies[i];
  }
}

double PairMdpd::single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                        double factor_lj, double& fforce) {
  const double energy = PairDpd::single(i, j, itype, jtype, rsq, factor_coul, factor_lj, fforce);
  const auto [strength, cutoff] = density_forces_(itype, jtype);
  const double r = std::sqrt(rsq);
  if (r < kCoincident || r >= cutoff) return energy;
  const double push = factor_lj * strength * (atom->rho[i] + atom->rho[j]) * (1 - r / cutoff);
  fforce += push / r;
  return energy + push * (cutoff - r) / 2;
}

void PairMdpd::add_further_coefficients(int i, int j, Fingerprint& fingerprint) const {
  const auto [strength, cutoff] = density_forces_(i, j);
  if (cutoff != 0) fingerprint.add(std::array{strength, cutoff});
}

std::string PairMdpd::data_line(int i, int j, bool has_both_types) const {
  std::vector<double> numbers = to_restart(i, j);
  if (!has_both_types) numbers.resize(3);  // without the cutoffs
  std::string line;
  for (const double number : numbers) line += data_field(number);
  return line;
}

std::vector<double> PairMdpd::to_restart(int i, int j) const {
  const Coefficients c = coefficients_(i, j);
  const DensityForce density_force = density_forces_(i, j);
  return {c.strength, density_force.strength, c.gamma, c.cutoff, density_force.cutoff};
}

void PairMdpd::from_restart(int i, int j, const std::vector<double>& numbers) {
  Coefficients c{numbers[0], numbers[2]};
  c.cutoff = numbers[3];
  restore(i, j, c);
  density_forces_.edit(i, j) = {numbers[1], numbers[4]};
}

}  // namespace shf
