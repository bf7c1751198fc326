// What the two styles with smeared charges share.
#pragma once

#include <string>

#include "kernel/pair/pair_forces.h"
#include "lammps/host/queries.h"

namespace shf {

struct SlaterCharges {
  double length = 0;  // lambda
  double cutoff = 0;

  // Both stop with an error if the style of that name cannot run.
  void check_settings(LAMMPS_NS::LAMMPS* lmp, const std::string& name) const;
  static void check_system(LAMMPS_NS::LAMMPS* lmp, const std::string& name);

  // For a pair of types whose force is scaled by that factor.
  [[nodiscard]] Interaction<SlaterCoulomb> interaction(LAMMPS_NS::LAMMPS* lmp, double scale) const;
  // Gives a conservative job the charges, and the style's tally of Coulomb energy.
  static void complete(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Pair& pair, ForceJob& job);

  // As Pair::single, for the product of two charges.
  double single(LAMMPS_NS::LAMMPS* lmp, double product, double square, double weight,
                double& force_over_distance) const;
  // As Pair::extract.
  void* extract(const std::string& name, int& dimension);
};

}  // namespace shf
