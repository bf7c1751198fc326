// Copies of the atoms being worked on, one cache line each, in an order that suits the cache.
#pragma once

#include <cstddef>
#include <vector>

#include "core/quad.h"
#include "kernel/atoms.h"

namespace shf {

struct Range {
  Index begin = 0;
  Index end = 0;

  [[nodiscard]] Index size() const { return end - begin; }
};

// The fourth number of both Quads holds the atom's identity: its ID and type as one exact number.
// Subtracting two positions and adding the fourth numbers of two velocities then gives the kernel
// the difference and the sum of two identities, with no extra loads.
struct alignas(64) PackedAtom {
  static constexpr int kTypeBits = 20;

  Quad position;
  Quad velocity;  // at which drag acts
};

struct Slots {
  std::vector<Index> atom;
  std::vector<PackedAtom> packed;

  void resize(std::size_t count) {
    atom.resize(count);
    packed.resize(count);
  }

  // Packs into these slots the atoms that they name.
  void load(const Atoms& atoms, Range range);
  // The same, without their identities.
  void load(const double* position, const Field& velocity, Range range);

  [[nodiscard]] Index atom_at(Offset slot) const { return atom[slot >> kOffsetShift]; }
  [[nodiscard]] std::size_t bytes() const {
    return atom.capacity() * sizeof(Index) + packed.capacity() * sizeof(PackedAtom);
  }
};

}  // namespace shf
