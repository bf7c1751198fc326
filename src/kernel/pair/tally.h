#pragma once

#include <array>
#include <functional>

#include "core/quad.h"
#include "kernel/atoms.h"

namespace shf {

// Where the energy and the virial of pair forces are added up. Anything left unset is not computed.
// A virial is xx, yy, zz, xy, xz, yz, with the separation's axis first and the force's second.
struct Tally {
  double* energy = nullptr;
  double* virial = nullptr;
  double* conservative_virial = nullptr;  // without drag and noise
  double* atom_energy = nullptr;
  double* atom_virial = nullptr;
  double virial_weight = 1;
  // Sees every pair: its atoms, its separation, the force on the first atom, and its energy.
  std::function<void(Index, Index, const Quad&, const Quad&, double)> observer;

  [[nodiscard]] bool wants_energy() const {
    return energy != nullptr || atom_energy != nullptr || observer;
  }
  [[nodiscard]] bool wants_sums() const { return energy != nullptr || virial != nullptr; }
  [[nodiscard]] bool wants_pairs() const {
    return atom_energy != nullptr || atom_virial != nullptr || observer;
  }
  [[nodiscard]] bool wants_forces() const { return wants_sums() || wants_pairs(); }
};

}  // namespace shf
