// How long a step is, for the friction and the forces that the atoms feel. None of the measures
// needs equilibrium, or a frame at rest. doc/theory.md defines them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace shf {

// For one atom, or the mean over some.
struct Measures {
  double friction = 0;   // g: h times the friction along an axis, over the mass
  double stiffness = 0;  // s: h^2 |S(k) - S(k - 1)|^2 / (m kT), for an axis
  double bonded = 0;     // b: (h omega)^2 of the bonded forces; atoms without any do not count
  double force = 0;      // f: h^2 |S|^2 / (m kT), for an axis
  double travel = 0;     // h sqrt(kT / m), in cutoffs
  double langevin = 0;   // h over the damping time of a Langevin thermostat

  // At a step that is `factor` times as long.
  [[nodiscard]] Measures scaled(double factor) const {
    const double square = factor * factor;
    return {friction * factor, stiffness * square * square,
            bonded * square,   force * square,
            travel * factor,   langevin * factor};
  }
};

// Who moves an atom: fix shf, or another fix that moves it alone or in a rigid body.
enum class Mover : std::uint8_t { kOurs, kFree, kRigid };

// The measures of each type of atom, and of the worst of our atoms whatever their type. Row 0 has
// all our atoms, and the next have those of each type. The types of the other movers follow.
class Census {
 public:
  static constexpr double kWorstShare = 0.03;

  explicit Census(int types = 0);

  void add(int type, const Measures& atom, Mover mover = Mover::kOurs);
  // All the sums, to be added over ranks or kept in a file.
  [[nodiscard]] std::vector<double>& numbers() { return numbers_; }
  [[nodiscard]] const std::vector<double>& numbers() const { return numbers_; }

  // Takes in a later census. The earlier ones count only as far as is needed to quiet the noise.
  void absorb(const Census& later);

  // To a step that is `factor` times as long.
  void scale(double factor);

  [[nodiscard]] int types() const { return types_; }
  [[nodiscard]] int rows() const { return 3 * types_; }
  [[nodiscard]] int type_in(int row) const { return (row - 1) % types_ + 1; }
  [[nodiscard]] Mover mover_in(int row) const { return static_cast<Mover>((row - 1) / types_); }
  [[nodiscard]] double count(int row) const { return numbers_[start_of(row) + kAtoms]; }
  [[nodiscard]] double count() const { return count(0); }
  [[nodiscard]] bool is_steady(int row) const;  // whether it has enough atoms to judge by

  [[nodiscard]] Measures mean(int row) const;
  // For the first three measures, the mean over the atoms in which it is largest.
  [[nodiscard]] Measures worst() const;
  // The types that have most of those atoms.
  [[nodiscard]] int type_with_most_friction() const { return type_with_most(kFrictionPeaks); }
  [[nodiscard]] int type_with_stiffest_forces() const { return type_with_most(kStiffnessPeaks); }

 private:
  // The peaks are sums of high powers, in which the largest values count most.
  enum Sum : std::size_t {
    kAtoms,
    kBondedAtoms,
    kFriction,
    kStiffness,
    kBonded,
    kForce,
    kTravel,
    kLangevin,
    kFrictionPeaks,
    kStiffnessPeaks,
    kSums
  };
  // A histogram has a count and a sum for each bin. Its bins grow by a factor of the root of 2.
  static constexpr std::size_t kBins = 48;
  static constexpr std::size_t kHistograms = 3;

  static std::size_t start_of(int row) { return 2 * kBins * kHistograms + kSums * row; }
  void add_to_histogram(std::size_t histogram, double value, double atoms = 1);
  [[nodiscard]] double worst_of(std::size_t histogram, double atoms) const;
  [[nodiscard]] int type_with_most(Sum sum) const;

  int types_;
  std::vector<double> numbers_;  // the histograms, and then the sums of each row
};

}  // namespace shf
