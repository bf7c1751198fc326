// Tells whether the system is still as a run left it, in this process or after a restart.
#pragma once

#include <array>
#include <cstdint>

#include "lammps.h"

#include "core/fingerprint.h"
#include "core/state_sums.h"

namespace shf {

// What `fix deform ... remap v` adds to the velocities of atoms that cross the boundaries.
struct BoundaryFlow {
  std::array<double, 6> rate{};  // of the box matrix, in Voigt order
  std::int64_t group_bit = 0;

  static BoundaryFlow of(LAMMPS_NS::LAMMPS* lmp);
};

// Beside fix deform, a restart file has the atoms wrapped into the box with no change of image
// flags.
enum class AtomsAs : std::uint8_t { kTheyAre, kWritten };

// Collective. Wrapping atoms into the box does not change the sums; leaving the marked group does.
StateSums sum_up_atoms(LAMMPS_NS::LAMMPS* lmp, const BoundaryFlow& flow,
                       AtomsAs as = AtomsAs::kTheyAre, int marked_group_bit = 0);

// The state that a scheme's history belongs to. If anything differs when the next run starts, the
// history is stale.
struct StateChecksum {
  std::uint64_t settings = 0;
  StateSums atoms;

  // Collective. `settings` has the scheme and the coefficients; the time step and more are added.
  static StateChecksum of(LAMMPS_NS::LAMMPS* lmp, int group_bit, Fingerprint settings, AtomsAs as);

  [[nodiscard]] bool matches(const StateChecksum& other) const {
    return settings == other.settings && atoms.matches(other.atoms);
  }
};

}  // namespace shf
