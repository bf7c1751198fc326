// The conservative, drag and random forces of DPD, for pairs from our search or from any list.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "core/noise.h"
#include "kernel/atoms.h"
#include "kernel/laws/force_table.h"
#include "kernel/laws/partner_laws.h"
#include "kernel/pair/friction_list.h"
#include "kernel/pair/pair_weights.h"
#include "kernel/pair/tally.h"
#include "kernel/search/pair_search.h"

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
  const PartnerLaws* partners = nullptr;  // if set, they count as part of the conservative force
  Channel main;
  std::vector<Channel> extra;
  FrictionList* friction = nullptr;  // filled, if set
  double* own_friction = nullptr;    // if set, each atom's gains the trace of its pairs' friction

  // If set, these get parts of the main channel's force: its drag and noise, and the rest.
  double* thermal_force = nullptr;
  double* conservative_force = nullptr;
  Tally thermal_tally;  // for the virials of its drag and noise

  // For LucyDensity, which has no channels: added to, one number for each atom.
  double* density = nullptr;

  PairWeights weights;
  // If set, tells apart the periodic images of a pair, so that each has noise of its own.
  std::function<std::uint16_t(Index, Index)> image;

  [[nodiscard]] bool has_parts() const {
    return thermal_force != nullptr || conservative_force != nullptr;
  }
  [[nodiscard]] std::size_t channels() const { return 1 + extra.size(); }
  [[nodiscard]] const Channel& channel(std::size_t n) const { return n == 0 ? main : extra[n - 1]; }
  // Any other sum must count a pair with an image in full, and half of one with a foreign atom.
  [[nodiscard]] bool may_use_own_images() const {
    const auto is_idle = [](const Tally& tally) {
      return !tally.wants_forces() && tally.conservative_virial == nullptr;
    };
    return is_idle(main.tally) && is_idle(thermal_tally) && own_friction == nullptr &&
           std::all_of(extra.begin(), extra.end(),
                       [&](const Channel& c) { return is_idle(c.tally); });
  }
};

class PairForces : private PairVisitor {
 public:
  // For pairs from a search: the visitor that adds the job's forces to the owned atoms. The job
  // must outlive the search, and the search must reach as far as the job's cutoffs.
  PairVisitor& visitor_for(const ForceJob& job);

  // For pairs from a list: begin, apply any number of queues of atom indices, and end.
  void begin_listed(const ForceJob& job);
  void apply_listed(PairQueue& pairs, double root_weight);
  void end_listed(bool with_ghosts);

  [[nodiscard]] std::size_t bytes() const;

  struct Workspace {
    const ForceJob* job = nullptr;

    // The forces of a channel, a Quad for each slot. If the main channel's thermal force is kept
    // apart, that follows each of its Quads, and the two share a cache line.
    Quad* totals(std::size_t channel) { return reinterpret_cast<Quad*>(force[channel].data()); }

    struct alignas(64) CacheLine : std::array<Quad, 2> {};
    std::vector<std::vector<CacheLine>> force;

    // For each slot.
    std::vector<double> density;
    std::vector<double> values;
    std::vector<double> bodies;
    std::vector<PairWeights::Signature> signatures;
    std::vector<std::uint32_t> partner_keys;
  };

 private:
  [[nodiscard]] Arrays arrays() const override;
  void enter(const Slots& slots, Range range) override;
  void visit(const Slots& slots, PairQueue& pairs) override;
  void leave(const Slots& slots, Range range) override;

  Slots listed_;
  Workspace work_;
};

}  // namespace shf
