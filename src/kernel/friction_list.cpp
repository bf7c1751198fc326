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

void drag_block(const Block& pairs, const Block& upcoming, bool has_transverse, const Slots& slots,
                Quad* total, const Tally& tally) {
  const DoubleTag d;
  const std::size_t count = pairs.count;
  const PackedAtom* packed = slots.packed.data();
  std::array<Block::Column<double>, 3> separation;
  RawQuads<Block::kSize> drag;
  for (std::size_t k = 0; k < count; k += kLanes) {
    if (k % 8 == 0) upcoming.prefetch<false>(k);
    const auto [r, u] = differences(packed, &pairs.first[k], &pairs.second[k]);
    Quads f = scaled(Mul(Neg(Load(d, &pairs.radial[k])), dot(r, u)), r);
    if (has_transverse) f = scaled_add(Neg(Load(d, &pairs.isotropic[k])), u, f);
    store_quads(f, &drag[k]);
    Store(r.x, d, &separation[0][k]);
    Store(r.y, d, &separation[1][k]);
    Store(r.z, d, &separation[2][k]);
  }
  scatter<1>({drag.data()}, pairs.first.data(), pairs.second.data(), count, total);

  const PairResults results{count,
                            {separation[0].data(), separation[1].data(), separation[2].data()},
                            drag.data(),
                            pairs.one_sided};
  add_to_tally(results, tally, [&](std::size_t k) {
    return std::pair(slots.atom_at(pairs.first[k]), slots.atom_at(pairs.second[k]));
  });
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(drag_block);

void FrictionList::clear(const double* position, bool has_transverse) {
  position_ = position;
  has_transverse_ = has_transverse;
  count_ = 0;
  events_.clear();
  entrants_.clear();
}

void FrictionList::enter(const Slots& slots, Range range) {
  events_.push_back({count_, range, true});
  entrants_.insert(entrants_.end(), slots.atom.begin() + range.begin,
                   slots.atom.begin() + range.end);
  slots_.resize(slots.atom.size());
  drag_.resize(slots.atom.size());
}

void FrictionList::leave(Range range) {
  events_.push_back({count_, range, false});
}

FrictionList::Block& FrictionList::next() {
  if (count_ == blocks_.size()) blocks_.emplace_back();
  return blocks_[count_];
}

// Calls enter(slots), visit(the number of a block) and leave(slots), and keeps `slots_.atom`
// current.
template <class Enter, class Visit, class Leave>
void FrictionList::play(Enter enter, Visit visit, Leave leave) {
  const Index* entrant = entrants_.data();
  std::size_t block = 0;
  for (const auto [blocks_before, slots, is_entry] : events_) {
    while (block < blocks_before) visit(block++);
    if (is_entry) {
      std::copy_n(entrant, slots.size(), slots_.atom.data() + slots.begin);
      entrant += slots.size();
      enter(slots);
    } else {
      leave(slots);
    }
  }
}

void FrictionList::mute(const std::vector<bool>& atoms) {
  const auto is_flagged = [&](Offset slot) { return atoms[slots_.atom_at(slot)]; };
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

// Calls add(atom, its drag).
template <class Add>
void FrictionList::take_drag(const Field& velocity, const Tally& tally, Add add) {
  const auto enter = [&](Range range) {
    slots_.load(position_, velocity, range);
    zero(drag_.data() + range.begin, range.size());
  };
  const auto visit = [&](std::size_t n) {
    const Block& upcoming = blocks_[std::min(n + 1, count_ - 1)];
    HWY_DYNAMIC_DISPATCH(drag_block)
    (blocks_[n], upcoming, has_transverse_, slots_, drag_.data(), tally);
  };
  const auto leave = [&](Range range) {
    for (Index slot = range.begin; slot < range.end; ++slot) add(slots_.atom[slot], drag_[slot]);
  };
  play(enter, visit, leave);
}

void FrictionList::add_drag(const Field& velocity, Field& force, const Tally& tally) {
  take_drag(velocity, tally, [&](Index atom, const Quad& drag) { force[atom] += drag; });
}

void FrictionList::add_drag(const Field& velocity, double* force) {
  take_drag(velocity, {}, [=](Index atom, const Quad& drag) { add_at(force, atom, drag); });
}

std::size_t FrictionList::bytes() const {
  return blocks_.size() * sizeof(Block) + slots_.bytes() + drag_.capacity() * sizeof(Quad) +
         entrants_.capacity() * sizeof(Index);
}

}  // namespace shf
#endif
