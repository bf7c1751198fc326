// LAMMPS tallies the energy at the hidden positions q of the shadow scheme. That at the reported x
// is less by the sum of (x - q) . C, over the forces C whose energy was tallied. The DPD styles get
// their own share of this, and the rest is the energy of the fix. A style whose force is no
// gradient is left out.
#pragma once

#include <cstddef>
#include <vector>

#include "fix.h"
#include "pointers.h"

#include "lammps/fix/drag.h"
#include "lammps/pair/pair_dpd.h"

namespace shf {

class ShadowEnergy : protected LAMMPS_NS::Pointers {
 public:
  ShadowEnergy(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Fix& fix) : Pointers(lmp), fix_(fix) {}

  // The stages of a step, in order. They do nothing unless LAMMPS tallies an energy.
  void reset();
  void before_forces(const std::vector<PairDpd*>& pairs);
  // For ForceJob::conservative_force of the pair style in that place.
  [[nodiscard]] double* conservative_force(std::size_t place);
  // Before any fix has changed LAMMPS's forces, of which `thermal` is the drag and noise.
  void note_plain_forces(const double* thermal, Drag& drag);
  [[nodiscard]] bool counts(const LAMMPS_NS::Fix& other) const {
    return is_wanted_ && other.energy_global_flag != 0 && other.thermo_energy != 0;
  }
  void add_force(int i, const Quad& added) { add_at(counted_.data(), i, added); }
  void correct(const double* shift);

  [[nodiscard]] bool is_wanted() const { return is_wanted_; }
  // Collective.
  [[nodiscard]] double of_fix() const;

 private:
  LAMMPS_NS::Fix& fix_;
  bool is_wanted_ = false;
  std::vector<PairDpd*> pairs_;
  std::vector<std::vector<double>> pair_forces_;
  std::vector<double> counted_;
  double rest_ = 0;
};

}  // namespace shf
