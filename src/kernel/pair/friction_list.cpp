#include "kernel/pair/friction_list.h"

#include <utility>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/pair/friction_list.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/pair/scatter-inl.h"
#include "kernel/pair/tally-inl.h"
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
  RawQuads<Block::kSize> separations;
  RawQuads<Block::kSize> drag;
  Block::Column<double> central;
  const bool needs_vectors = has_transverse || tally.wants_forces();
  for (std::size_t k = 0; k < count; k += kLanes) {
    if (k % 8 == 0) upcoming.prefetch<false>(k);
    const auto [r, u] = differences(packed, &pairs.first[k], &pairs.second[k], &separations[k]);
    const Real factor = Mul(Neg(Load(d, &pairs.radial[k])), dot(r, u));
    Store(factor, d, &central[k]);
    if (!needs_vectors) continue;
    Quads f = scaled(factor, r);
    if (has_transverse) f = scaled_add(Neg(Load(d, &pairs.isotropic[k])), u, f);
    store_quads(f, &drag[k]);
    Store(r.x, d, &separation[0][k]);
    Store(r.y, d, &separation[1][k]);
    Store(r.z, d, &separation[2][k]);
  }
  const PairSlots targets{pairs.first.data(), pairs.second.data(), count, pairs.one_sided};
  has_transverse ? scatter<1>({drag.data()}, targets, total)
                 : scatter_central<1>({central.data()}, separations.data(), targets, total);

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

void FrictionList::clear(const Atoms& atoms, bool has_transverse) {
  position_ = atoms.position;
  images_ = atoms.images;
  has_transverse_ = has_transverse;
  sweep_.clear();
}

void FrictionList::enter(const Slots& slots, Range range) {
  sweep_.enter(slots, range);
  drag_.resize(slots.atom.size());
}

void FrictionList::mute(const std::vector<bool>& atoms) {
  const auto is_flagged = [&](Offset slot) { return atoms[sweep_.slots().atom_at(slot)]; };
  const auto visit = [&](Block& pairs, const Block& /*next*/) {
    for (std::size_t k = 0; k < pairs.count; ++k) {
      if (is_flagged(pairs.first[k]) || is_flagged(pairs.second[k])) {
        pairs.radial[k] = pairs.isotropic[k] = 0;
      }
    }
  };
  sweep_.play([](Range) {}, visit, [](Range) {});
}

// Calls add(atom, its drag).
template <class Add>
void FrictionList::take_drag(const Field& velocity, const Tally& tally, Add add) {
  Slots& slots = sweep_.slots();
  const auto enter = [&](Range range) {
    slots.load(position_, velocity, range);
    zero(drag_.data() + range.begin, range.size());
  };
  const auto visit = [&](const Block& pairs, const Block& upcoming) {
    HWY_DYNAMIC_DISPATCH(drag_block)(pairs, upcoming, has_transverse_, slots, drag_.data(), tally);
  };
  const auto leave = [&](Range range) {
    images_.for_each_receiver(slots.atom.data(), range.begin, range.end,
                              [&](Index slot, Index atom) { add(atom, drag_[slot]); });
  };
  sweep_.play(enter, visit, leave);
}

void FrictionList::add_drag(const Field& velocity, Field& force, const Tally& tally) {
  take_drag(velocity, tally, [&](Index atom, const Quad& drag) { force[atom] += drag; });
}

void FrictionList::add_drag(const Field& velocity, double* force) {
  take_drag(velocity, {}, [=](Index atom, const Quad& drag) { add_at(force, atom, drag); });
}

std::size_t FrictionList::bytes() const {
  return sweep_.bytes() + drag_.capacity() * sizeof(Quad);
}

}  // namespace shf
#endif
