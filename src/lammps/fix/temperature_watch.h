// Fix shf/press takes the kinetic pressure to be N kT / V. This measures whether the atoms have
// that temperature, apart from any flow.
#pragma once

#include <array>
#include <optional>

#include "pointers.h"

namespace shf {

class TemperatureWatch : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Collective. Takes a sample of the groups' atoms, which stands for so many steps. Gives their
  // temperature over kT, if that has long been far from 1 and is not coming closer.
  std::optional<double> lasting_ratio(int groups, double kT, int steps);

 private:
  static constexpr double kFirstWindow = 4;  // times are in that of a flight of one spacing

  struct Sums {
    double twice_kinetic = 0;
    double freedoms = 0;
    double mass = 0;
    double atoms = 0;
  };

  [[nodiscard]] Sums sample(int groups) const;

  // Of the present window of time.
  double window_ = kFirstWindow;
  double age_ = 0;
  double ratios_ = 0;
  int samples_ = 0;

  std::array<double, 2> earlier_errors_{};  // of the last two windows; 0 where it was small
};

}  // namespace shf
