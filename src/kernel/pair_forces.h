// The conservative, drag and random forces of DPD, for pairs from our search or from any list.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include "core/noise.h"
#include "kernel/atoms.h"
#include "kernel/force_table.h"
#include "kernel/friction_list.h"
#include "kernel/pair_cache.h"
#include "kernel/pair_recording.h"
#include "kernel/pair_search.h"
#include "kernel/pair_weights.h"
#include "kernel/tally.h"

namespace shf {

// One weighted sum of the three forces, and where it goes. Several can share a pass over the pairs.
struct Channel {
  double conservative = 0;
  double drag = 0;
  double noise = 0;  // sqrt(2 kT / dt) gives the usual random force
  NoiseKey key;
  std::uint64_t draw = 0;
  double* force = nullptr;  // added to: x, y, z for each atom
  Tally tally;
};

struct ForceJob {
  Atoms atoms;
  const ForceTable* table = nullptr;
  Channel main;
  std::vector<Channel> extra;
  FrictionList* friction = nullptr;  // filled, if set
  double* own_friction = nullptr;    // if set, each atom's gains the trace of its pairs' friction

  // If set, the main channel's drag and noise are added here as well; and then, if that is set too,
  // its conservative force there.
  double* thermal_force = nullptr;
  double* conservative_force = nullptr;

  // For Law::kSlaterCoulomb: the Ewald splitting, and the decay length of the charges.
  double ewald_rate = 0;
  double slater_length = 0;
  // For Law::kDensity, which has no channels: added to, one number for each atom.
  double* density = nullptr;

  double pace = std::numeric_limits<double>::infinity();  // see PairCache::run

  PairWeights weights;
  // If set, tells apart the periodic images of a pair, so that each has noise of its own.
  std::function<std::uint16_t(Index, Index)> image;

  [[nodiscard]] std::size_t channels() const { return 1 + extra.size(); }
  [[nodiscard]] const Channel& channel(std::size_t n) const { return n == 0 ? main : extra[n - 1]; }
};

class PairForces : public PairVisitor {
 public:
  // Finds the pairs and adds the forces on owned atoms. Throws what PairSearch::run throws.
  void search_and_apply(const ForceJob& job, const SearchRange& range,
                        PairRecording* recording = nullptr);
  // The same for the pairs of an earlier search, which must have reached as far as this job does.
  void apply_recorded(const ForceJob& job, PairRecording& recording);

  // For pairs from a list: begin, apply any number of queues of atom indices, and end.
  void begin_listed(const ForceJob& job);
  void apply_listed(PairQueue& pairs, double root_weight);
  void end_listed(bool with_ghosts);

  [[nodiscard]] std::size_t bytes() const;

  struct Workspace {
    const ForceJob* job = nullptr;

    // For each slot.
    std::vector<Field> force;  // of each channel; a thermal force follows the main one's
    std::vector<double> density;
    std::vector<double> values;
    std::vector<double> bodies;
    std::vector<PairWeights::Signature> signatures;
  };

 private:
  void begin(const ForceJob& job);
  void add_main_force_in_parts(const Slots& slots, Range range) const;
  void enter(const Slots& slots, Range range) override;
  void visit(const Slots& slots, PairQueue& pairs) override;
  void leave(const Slots& slots, Range range) override;

  PairCache search_;
  Slots listed_;
  Workspace work_;
};

}  // namespace shf
