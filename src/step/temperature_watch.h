// Fix shf/press takes the kinetic pressure to be N kT / V. This measures whether the atoms have
// that temperature, apart from any flow.
#pragma once

#include <array>
#include <optional>
#include <vector>

namespace shf {

// Each velocity counts relative to those of the few atoms in its cell.
class RelativeMotion {
 public:
  struct Sums {
    double twice_kinetic = 0;
    double freedoms = 0;
    double mass = 0;
    double atoms = 0;
  };

  // For about so many atoms in a block of these lengths.
  RelativeMotion(const std::array<double, 3>& lengths, int dimension, int atoms);
  // The place is in fractions of the lengths.
  void add(const std::array<double, 3>& place, double mass, const double* velocity);

  Sums sums;

 private:
  struct Cell {
    std::array<double, 3> momentum{};
    std::array<double, 3> mass{};
  };

  int dimension_;
  std::array<int, 3> counts_ = {1, 1, 1};
  std::vector<Cell> cells_;
};

class TemperatureWatch {
 public:
  // Takes a sample of all atoms, which stands for so long a time. Gives their temperature over kT,
  // if that has long been far from 1 and is not coming closer.
  std::optional<double> lasting_ratio(const RelativeMotion::Sums& sums, double volume,
                                      int dimension, double kT, double time);

 private:
  static constexpr double kFirstWindow = 4;  // times are in that of a flight of one spacing

  // Of the present window of time.
  double window_ = kFirstWindow;
  double age_ = 0;
  double ratios_ = 0;
  int samples_ = 0;

  std::array<double, 2> earlier_errors_{};  // of the last two windows; 0 where it was small
};

}  // namespace shf
