#include "lammps/pair/slater_charges.h"

#include <cmath>

#include "kspace.h"

#include "lammps/pair/pair_tally.h"

namespace shf {

void SlaterCharges::check_settings(LAMMPS_NS::LAMMPS* lmp, const std::string& name) const {
  if (length > 0 && cutoff > 0) return;
  lmp->error->all(FLERR,
                  "Pair style {}: lambda and the Coulomb cutoff must be positive, not {} and {}",
                  name, length, cutoff);
}

void SlaterCharges::check_system(LAMMPS_NS::LAMMPS* lmp, const std::string& name) {
  if (lmp->atom->q_flag == 0) {
    lmp->error->all(FLERR, "Pair style {} requires atom attribute q: use atom_style charge or full",
                    name);
  }
  if (lmp->force->kspace == nullptr) {
    lmp->error->all(
        FLERR, "Pair style {} requires a KSpace style: add one, such as 'kspace_style pppm 1e-4'",
        name);
  }
}

Interaction<SlaterCoulomb> SlaterCharges::interaction(LAMMPS_NS::LAMMPS* lmp, double scale) const {
  return {cutoff, {lmp->force->qqrd2e * scale, lmp->force->kspace->g_ewald, 1 / length}};
}

void SlaterCharges::complete(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Pair& pair, ForceJob& job) {
  job.atoms.value = lmp->atom->q;
  job.atoms.only_with_value = true;
  job.main.tally = tally_into(pair);
  if (job.main.tally.energy != nullptr) job.main.tally.energy = &pair.eng_coul;
}

// The equations are those of SlaterCoulomb in kernel/laws/laws-inl.h.
double SlaterCharges::single(LAMMPS_NS::LAMMPS* lmp, double product, double square, double weight,
                             double& force_over_distance) const {
  force_over_distance = 0;
  const double r = std::sqrt(square);
  if (r < kCoincident || r >= cutoff) return 0;
  const double x = lmp->force->kspace->g_ewald * r;
  const double s = r / length;
  const double unscreened = std::erfc(x) - (1 - weight);
  const double cloud = weight * std::exp(-2 * s);
  const double bare = lmp->force->qqrd2e * product / r;
  force_over_distance =
      bare / square *
      (unscreened + M_2_SQRTPI * x * std::exp(-x * x) - cloud * (1 + 2 * s * (1 + s)));
  return bare * (unscreened - cloud * (1 + s));
}

void* SlaterCharges::extract(const std::string& name, int& dimension) {
  dimension = 0;
  if (name == "cut_coul") return &cutoff;
  return name == "lamda" ? &length : nullptr;  // as LAMMPS spells it
}

}  // namespace shf
