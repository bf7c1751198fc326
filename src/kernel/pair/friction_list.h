// The pairs of one force evaluation, kept so that drag can be taken again at other velocities.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/quad.h"
#include "kernel/atoms.h"
#include "kernel/pair/tally.h"
#include "kernel/search/sweep_recording.h"

namespace shf {

class FrictionList {
 public:
  // With r the separation and u the relative velocity, the drag on the first atom of a pair is
  // -(radial (r . u) r + isotropic u).
  struct alignas(64) Block {
    static constexpr std::size_t kSize = 128;
    template <class T>
    struct alignas(64) Column : std::array<T, kSize> {};

    Column<Offset> first;
    Column<Offset> second;
    Column<double> radial;
    Column<double> isotropic;  // unset without transverse friction
    std::size_t count;         // a multiple of PairQueue::kPadding
    bool one_sided;

    // The list is far larger than the cache. Call this for every eighth pair, to fetch the block.
    template <bool kToWrite>
    void prefetch(std::size_t k) const {
      __builtin_prefetch(k % 16 == 0 ? &first[k] : &second[k], kToWrite);
      __builtin_prefetch(&radial[k], kToWrite);
    }
    static constexpr std::size_t bytes() { return sizeof(Block); }
  };

  // Recording; see PairVisitor for `enter` and `leave`. Separations are not kept but taken from
  // the positions again, so the atoms must stay where they are for as long as the list is used.
  void clear(const Atoms& atoms, bool has_transverse);
  void enter(const Slots& slots, Range range);
  void leave(Range range) { sweep_.leave(range); }
  // The block that `commit` will add to the list, for the caller to fill.
  Block& next() { return sweep_.next(); }
  void commit() { sweep_.commit(); }

  // Takes the friction away from the pairs of the flagged atoms.
  void mute(const std::vector<bool>& atoms);

  // Adds the drag at `velocity` to `force`. Both fields cover ghosts too.
  void add_drag(const Field& velocity, Field& force, const Tally& tally);
  // The same for a force that is x, y, z for each atom in turn.
  void add_drag(const Field& velocity, double* force);

  [[nodiscard]] std::size_t bytes() const;

 private:
  template <class Add>
  void take_drag(const Field& velocity, const Tally& tally, Add add);

  SweepRecording<Block> sweep_;
  const double* position_ = nullptr;
  OwnImages images_;
  bool has_transverse_ = false;
  Field drag_;  // for each slot
};

}  // namespace shf
