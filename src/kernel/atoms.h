// The plain arrays that the kernel works on.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace shf {

// An index into the atoms or into their slots.
using Index = std::uint32_t;

// Some ghosts are periodic images of the rank's own atoms. Each pair with one of those has a twin
// across the box, so half of them are enough, if their forces go to the atoms that they are of.
struct OwnImages {
  static constexpr Index kForeign = ~Index{0};  // another rank owns it
  static constexpr Index kNeedless = kForeign - 1;

  std::size_t first_ghost = 0;
  const Index* originals = nullptr;  // for each ghost; if null, none is told apart

  explicit operator bool() const { return originals != nullptr; }
  [[nodiscard]] Index original_of(std::size_t ghost) const {
    return originals[ghost - first_ghost];
  }

  [[nodiscard]] bool is_needless(std::size_t atom) const {
    return originals != nullptr && atom >= first_ghost && original_of(atom) == kNeedless;
  }

  // Calls add(k, the atom that gets the sum of atoms[k]), leaving out other ranks' atoms. If there
  // are images, the atoms are either all owned or all ghosts.
  template <class Add>
  void for_each_receiver(const Index* atoms, Index begin, Index end, Add add) const {
    const bool are_ghosts = originals != nullptr && begin < end && atoms[begin] >= first_ghost;
    for (Index k = begin; !are_ghosts && k < end; ++k) add(k, atoms[k]);
    for (Index k = begin; are_ghosts && k < end; ++k) {
      if (const Index original = original_of(atoms[k]); original != kForeign) add(k, original);
    }
  }
};

// A rank's own atoms come first, then its ghosts. Vectors are x, y, z for each atom in turn.
struct Atoms {
  std::size_t owned = 0;
  std::size_t all = 0;
  int dimension = 3;
  const double* position = nullptr;
  const double* velocity = nullptr;
  const double* drag_offset = nullptr;  // if set, drag acts at velocity + drag_offset
  const std::int32_t* id = nullptr;
  const int* type = nullptr;
  const double* value = nullptr;  // if set, what the force law needs of each atom: a charge, say
  bool only_with_value = false;   // atoms whose value is 0 have no pairs
  OwnImages images = {};
};

// An array with an entry for each owned atom, of any kind.
struct AtomArray {
  const void* data = nullptr;
  std::size_t bytes_per_atom = 0;

  template <class T>
  static AtomArray of(const T* entries, std::size_t per_atom = 1) {
    return {entries, per_atom * sizeof(T)};
  }
};

// An Index times 8, which an address can scale to 32 or 64 bytes at no cost.
using Offset = std::uint32_t;
constexpr int kOffsetShift = 3;

// Pairs of slots, waiting to be worked on. The second of a pair is always an owned atom.
struct PairQueue {
  static constexpr std::size_t kEnough = 8192;  // to be worth a pass, and still in cache
  static constexpr std::size_t kPadding = 16;   // the widest vector may overrun by this much

  std::vector<Index> first;
  std::vector<Index> second;
  std::size_t count = 0;
  // The first atoms are ghosts, whose owners work out their side of these pairs for themselves.
  bool one_sided = false;

  void reserve(std::size_t pairs) {
    if (first.size() >= pairs + kPadding) return;
    for (std::vector<Index>* side : {&first, &second}) {
      side->reserve(pairs + pairs / 8 + kPadding);  // kept queues are too many to double
      side->resize(side->capacity());
    }
  }

  // Copies the pairs, but not the unused room.
  void assign(const PairQueue& other) {
    reserve(other.count);
    count = other.count;
    one_sided = other.one_sided;
    std::copy_n(other.first.begin(), count, first.begin());
    std::copy_n(other.second.begin(), count, second.begin());
  }

  [[nodiscard]] std::size_t bytes() const { return 2 * first.capacity() * sizeof(Index); }
};

}  // namespace shf
