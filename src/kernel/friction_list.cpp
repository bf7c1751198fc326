#include "kernel/friction_list.h"

#include <algorithm>
#include <utility>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/friction_list.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/tally-inl.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

using Block = FrictionList::Block;

void drag_block(const Block& pairs, const Block& upcoming, bool has_transverse,
                FrictionList::Slot* slots, const Index* atom, const Tally& tally) {
  const Doubles d;
  const std::size_t count = pairs.count;
  const std::array separation = {pairs.separation[0].data(), pairs.separation[1].data(),
                                 pairs.separation[2].data()};
  alignas(64) std::byte room[Block::kSize * sizeof(Quad)];
  Quad* drag = reinterpret_cast<Quad*>(room);
  for (std::size_t k = 0; k < count; k += kLanes) {
    if (k % 8 == 0) upcoming.prefetch<false>(k);
    const Quads against = collect_quads([&](std::size_t n, std::size_t lane) HWY_ATTR {
      return Sub(Load(QuadPart(), numbers(&at_offset(slots, pairs.second[k + n])->velocity) + lane),
                 Load(QuadPart(), numbers(&at_offset(slots, pairs.first[k + n])->velocity) + lane));
    });
    const Quads r{Load(d, separation[0] + k), Load(d, separation[1] + k),
                  Load(d, separation[2] + k), Zero(d)};
    Quads f = scaled(Mul(Load(d, &pairs.radial[k]), dot(r, against)), r);
    if (has_transverse) f = scaled_add(Load(d, &pairs.isotropic[k]), against, f);
    store_quads(f, &drag[k]);
  }
  scatter(drag, pairs.first.data(), pairs.second.data(), count,
 [slots](Offset slot) { return &at_offset(slots, slot)->drag; });

  const PairResults results{count, separation, drag, pairs.one_sided};
  if (tally.wants_sums()) tally_sums(results, tally);
  if (tally.wants_pairs()) {
    tally_pairs(results, tally, [&](std::size_t k) {
      return std::pair(atom[pairs.first[k] >> kOffsetShift], atom[pairs.second[k] >> kOffsetShift]);
    });
  }
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(drag_block);

void FrictionList::clear(bool has_transverse) {
  has_transverse_ = has_transverse;
  count_ = 0;
  events_.clear();
  entrants_.clear();
}

void FrictionList::enter(const Slots& slots, Range range) {
  events_.push_back({count_, range, true});
  entrants_.insert(entrants_.end(), slots.atom.begin() + range.begin,
                   slots.atom.begin() + range.end);
  atom_.resize(slots.atom.size());
  slots_.resize(slots.atom.size());
}

void FrictionList::leave(Range range) {
  events_.push_back({count_, range, false});
}

FrictionList::Block& FrictionList::next(std::size_t ahead) {
  while (count_ + ahead >= blocks_.size()) blocks_.emplace_back();
  return blocks_[count_ + ahead];
}

// Calls enter(slot), visit(the number of a block) and leave(slot), and keeps `atom_` up to date.
template <class Enter, class Visit, class Leave>
void FrictionList::play(Enter enter, Visit visit, Leave leave) {
  const Index* entrant = entrants_.data();
  std::size_t block = 0;
  for (const auto [blocks_before, slots, is_entry] : events_) {
    while (block < blocks_before) visit(block++);
    if (is_entry) {
      std::copy_n(entrant, slots.size(), atom_.data() + slots.begin);
      entrant += slots.size();
      enter(slots);
    } else {
      leave(slots);
    }
  }
}

void FrictionList::mute(const std::vector<bool>& atoms) {
  const auto is_flagged = [&](Offset slot) { return atoms[atom_[slot >> kOffsetShift]]; };
  const auto visit = [&](std::size_t n) {
    Block& pairs = blocks_[n];
    for (std::size_t k = 0; k < pairs.count; ++k) {
      if (is_flagged(pairs.first[k]) || is_flagged(pairs.second[k])) {
        pairs.radial[k] = pairs.isotropic[k] = 0;
      }
    }
  };
  play([](Range) {}, visit, [](Range) {});
}

void FrictionList::add_drag(const Field& velocity, Field& force, const Tally& tally) {
  const auto enter = [&](Range range) {
    for (Index slot = range.begin; slot < range.end; ++slot) slots_[slot] = {velocity[atom_[slot]], {}};
  };
  const auto visit = [&](std::size_t n) {
    const Block& upcoming = blocks_[std::min(n + 1, count_ - 1)];
    HWY_DYNAMIC_DISPATCH(drag_block)
    (blocks_[n], upcoming, has_transverse_, slots_.data(), atom_.data(), tally);
  };
  const auto leave = [&](Range range) {
    for (Index slot = range.begin; slot < range.end; ++slot) force[atom_[slot]] += slots_[slot].drag;
  };
  play(enter, visit, leave);
}

std::size_t FrictionList::bytes() const {
  return blocks_.size() * sizeof(Block) + slots_.capacity() * sizeof(Slot) +
         (entrants_.capacity() + atom_.capacity()) * sizeof(Index);
}

}  // namespace shf
#endif
