// Finds the pairs of atoms within a cutoff, afresh and with no neighbour list.
//
// The search sweeps through the grid and keeps only a few planes of atoms in slots at a time,
// so its working memory stays in cache and hardly grows with the system. Each pair of owned atoms
// is found once. A pair with a ghost is found by both owners, and is one-sided for each: there is
// no tie to break at a subdomain's face, and no force to send back. Given OwnImages, the search
// leaves out the needless ones.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernel/atoms.h"
#include "kernel/search/cell_grid.h"
#include "kernel/search/search_range.h"

namespace shf {

class PairVisitor {
 public:
  virtual ~PairVisitor() = default;

  // The arrays that are used for an atom when it enters and when it leaves. Those of a large system
  // are not in the cache, so the search fetches them while it works on the atoms before.
  struct Arrays {
    std::array<AtomArray, 2> entering;
    std::array<AtomArray, 3> leaving;
  };
  [[nodiscard]] virtual Arrays arrays() const { return {}; }

  // These slots have just been given new atoms.
  virtual void enter(const Slots& /*slots*/, Range /*range*/) {}
  // Distances are tested in single precision, so a few pairs are just beyond the cutoff.
  virtual void visit(const Slots& slots, PairQueue& pairs) = 0;
  // The owned atoms in these slots have no more pairs to come. Given OwnImages, ghosts leave too.
  virtual void leave(const Slots& /*slots*/, Range /*range*/) {}
};

// Calls function(first atom, second atom) for each pair.
template <class Function>
class EachPair : public PairVisitor {
 public:
  explicit EachPair(Function function) : function_(function) {}

  void visit(const Slots& slots, PairQueue& pairs) override {
    for (std::size_t k = 0; k < pairs.count; ++k) {
      function_(slots.atom[pairs.first[k]], slots.atom[pairs.second[k]]);
    }
  }

 private:
  Function function_;
};

// What the search knows of each slot. Slots a and b are close if half the square of their distance,
// a.a / 2 + b.b / 2 - a.b, is below a limit; written so, a test takes only three operations.
struct FloatPositions {
  std::array<std::vector<float>, 3> position;
  std::vector<float> half_square;
  std::vector<float> allowance;  // the limit less half the square; both allow for the SearchRange
  std::vector<std::int32_t> slice;

  void resize(std::size_t count) {
    for (auto& coordinate : position) coordinate.resize(count);
    half_square.resize(count);
    allowance.resize(count);
    slice.resize(count);
  }

  [[nodiscard]] std::size_t bytes() const {
    return slice.capacity() * (5 * sizeof(float) + sizeof(std::int32_t));
  }
};

class PairSearch {
 public:
  // See CellGrid::sort for which atoms are left out, and for what is thrown.
  void run(const Atoms& atoms, const SearchRange& range, PairVisitor& visitor);

  [[nodiscard]] std::size_t bytes() const;

  // A few neighbouring ghosts that search together, and the part of a plane that they can reach.
  struct GhostCluster {
    Range slots;
    Range rows;
    Range slices;
  };

  struct Workspace {
    CellGrid grid;
    Slots slots;  // room for three planes of ghosts, then for two of owned atoms
    FloatPositions approximate;
    std::array<std::vector<GhostCluster>, 3> ghosts;  // of the planes in slots
    std::vector<std::uint32_t> hits;                  // beside the queue; see HitQueue
    PairQueue queue;
  };

 private:
  Workspace work_;
};

}  // namespace shf
