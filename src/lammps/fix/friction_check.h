// Warns when the friction is too strong for the scheme, which can then settle at a wrong
// temperature.
#pragma once

#include <cstdint>
#include <vector>

#include "pointers.h"

#include "core/friction_limit.h"
#include "lammps/fix/stepper.h"

namespace shf {

class FrictionCheck : protected LAMMPS_NS::Pointers {
 public:
  FrictionCheck(LAMMPS_NS::LAMMPS* lmp, const SchemeOptions& options)
      : Pointers(lmp), limit_(options) {}

  // Before a run, with a hash of the time step and the coefficients.
  void expect(std::uint64_t settings);

  // The stages of a step, in order.
  void start_step() { is_due_ = !has_warned_ && --steps_to_wait_ <= 0; }
  void before_forces();
  void amend(const PairDpd& pair, ForceJob& job);
  void finish_step(Stepper& stepper);

 private:
  FrictionLimit limit_;
  std::uint64_t settings_ = 0;
  int steps_to_wait_ = 0;
  bool is_due_ = false;
  bool has_warned_ = false;

  double thermal_energy_ = 0;  // kT
  std::vector<double> traces_;
  std::vector<double> repulsion_;
  std::vector<double> unused_;
};

}  // namespace shf
