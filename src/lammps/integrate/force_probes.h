// Asks the pair styles and the fixes about forces that a census may not have seen yet. Hard
// collisions may be rare, and a step that is too long for them does not survive the first.
#pragma once

#include <vector>

#include "lammps/host/queries.h"

namespace shf {

// All calls are collective.
class ForceProbes : protected LAMMPS_NS::Pointers {
 public:
  // Only the atoms of these groups move. The length is the thermostat's cutoff.
  ForceProbes(LAMMPS_NS::LAMMPS* lmp, int moved_groups, double thermal_energy, double length);

  // The largest squares of a frequency, in a collision with 10 kT. Where a style cannot be asked,
  // it is taken to be as hard as a Lennard-Jones atom of that length. The walls may be asked only
  // before LAMMPS sets them up, since they forget their totals.
  [[nodiscard]] double hardest_pair() const;
  [[nodiscard]] double hardest_wall() const;
  // The largest rate at which fix viscous slows an atom.
  [[nodiscard]] double strongest_damping() const;

 private:
  struct Approach {
    double curvature;
    bool was_stopped;  // before the end of the path
  };

  template <class Force>
  [[nodiscard]] Approach approach(double path, Force force_at) const;
  [[nodiscard]] double curvature_of_pair(LAMMPS_NS::Pair& style, int i, int j) const;
  [[nodiscard]] double curvature_of_wall(LAMMPS_NS::Fix& wall) const;
  [[nodiscard]] double unknown_curvature() const;

  int moved_groups_;
  double thermal_energy_;
  double length_;
  std::vector<double> inverse_mass_;  // the largest of each type; negative if it has no atoms
};

}  // namespace shf
