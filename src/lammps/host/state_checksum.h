// A summary of the state that a scheme's history belongs to. If anything differs when the next run
// starts, in this process or after a restart, the history is stale and is dropped.
#pragma once

#include <array>
#include <cstdint>

#include "lammps.h"

#include "core/fingerprint.h"

namespace shf {

struct StateChecksum {
  // A sum over the atoms, each with a weight that depends on its ID, and the size of its terms.
  struct Checksum {
    double sum = 0;
    double sum_of_squares = 0;
  };

  std::uint64_t settings = 0;
  std::array<Checksum, 3> atoms{};  // positions, velocities, and what kind of atom each is

  // Collective. `settings` has the scheme and the coefficients; the time step and more are added.
  static StateChecksum of(LAMMPS_NS::LAMMPS* lmp, int group_bit, Fingerprint settings);

  // Allows for rounding, which differs with the order of atoms and with wrapping into the box.
  [[nodiscard]] bool matches(const StateChecksum& other) const;
};

}  // namespace shf
