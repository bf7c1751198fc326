// The forces of the commonest bonds and angles, a vector of them at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace shf {

// The parameters are those of LAMMPS's styles, in the order given here.
enum class BondedLaw : std::uint8_t {
  kHarmonicBond,        // K, r0:  U = K (r - r0)^2
  kFeneBond,            // K, R0, epsilon, sigma:  U = -K R0^2 ln(1 - r^2 / R0^2) / 2, and repulsion
  kCosineAngle,         // K:  U = K (1 + cos theta)
  kCosineSquaredAngle,  // K, cos theta0:  U = K (cos theta - cos theta0)^2
  kHarmonicAngle,       // K, theta0:  U = K (theta - theta0)^2
};

struct BondedJob {
  BondedLaw law = BondedLaw::kHarmonicBond;
  std::array<std::vector<double>, 4> parameters;  // each by type

  // For each bond its two atoms and its type; for each angle its three atoms and its type.
  const int* list = nullptr;
  std::size_t count = 0;

  const double* position = nullptr;
  double* force = nullptr;  // added to
  // Atoms from here on get no force, and their shares of the energy are left out.
  int first_without_force = 0;
  bool wants_energy = false;
};

struct BondedSums {
  std::size_t done = 0;
  double energy = 0;
};

// Does the first `done` terms of the list. It leaves those that do not fill a vector, and stops
// early at a FENE bond that is too long.
BondedSums add_bonded_forces(const BondedJob& job);

}  // namespace shf
