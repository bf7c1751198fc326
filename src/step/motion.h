// The kicks and drifts of an integrator, in one pass over the atoms.
#pragma once

#include <cstddef>
#include <vector>

namespace shf {

// The atoms that an integrator moves: those whose mask has the bit.
struct IntegratedAtoms {
  std::size_t owned = 0;
  const int* mask = nullptr;
  int bit = 0;
  const int* type = nullptr;
  std::vector<double> inverse_mass_of_type;
  const double* mass = nullptr;  // if set, inverse masses are unit / mass, and not by type
  double unit = 1;

  // A force F changes the atom's velocity by inverse_mass * F in unit time. It is 0 for all other
  // atoms.
  [[nodiscard]] double inverse_mass(std::size_t i) const {
    if ((mask[i] & bit) == 0) return 0;
    return mass != nullptr ? unit / mass[i] : inverse_mass_of_type[type[i]];
  }
};

// A kick and then a drift. A part whose array is null is left out.
struct Motion {
  double* velocity = nullptr;

  const double* force = nullptr;
  double kick_time = 0;

  double* position = nullptr;
  double drift_time = 0;

  // prediction = prediction_kept * prediction + prediction_gain * (the change of velocity)
  double* prediction = nullptr;
  double prediction_kept = 0;
  double prediction_gain = 0;
};

// Returns whether all components of their velocities are within the limit.
bool move(const IntegratedAtoms& atoms, const Motion& motion, double speed_limit);

}  // namespace shf
