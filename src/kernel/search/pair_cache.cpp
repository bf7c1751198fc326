#include "kernel/search/pair_cache.h"

#include <algorithm>
#include <array>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/pair_cache.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// False too if a position is not a number.
bool are_all_within(const double* now, const double* then, std::size_t count, double distance) {
  const DoubleTag d;
  const double limit = distance * distance;
  auto are_within = FirstN(d, kLanes);
  std::size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    Quads a{};
    Quads b{};
    LoadInterleaved3(d, now + 3 * i, a.x, a.y, a.z);
    LoadInterleaved3(d, then + 3 * i, b.x, b.y, b.z);
    const Quads moved = scaled_add(Set(d, -1), b, a);
    are_within = And(are_within, Lt(dot(moved, moved), Set(d, limit)));
  }
  for (; i < count; ++i) {
    const Quad moved = quad_at(now, i) - quad_at(then, i);
    if (!(dot(moved, moved) < limit)) return false;
  }
  return AllTrue(d, are_within);
}

// The end of a queue, with room for more. It is a copy, which no store can alias.
struct Tail {
  static Tail of(PairQueue& queue, std::size_t more) {
    queue.reserve(queue.count + more);
    return {queue.first.data(), queue.second.data(), queue.count};
  }

  HWY_INLINE void append(Vec<IndexTag> firsts, Vec<IndexTag> seconds, Mask<IndexTag> chosen) {
    store_chosen(firsts, chosen, first + count);
    count += store_chosen(seconds, chosen, second + count);
  }

  Index* first;
  Index* second;
  std::size_t count;
};

// Appends each pair to `near` if it is within the cutoff, or else to `far`, if that is set.
void sift(const PackedAtom* packed, PairQueue& pairs, double cutoff, PairQueue& near,
          PairQueue* far) {
  const DoubleTag d;
  const IndexTag u;
  std::fill_n(&pairs.first[pairs.count], PairQueue::kPadding, 0);
  std::fill_n(&pairs.second[pairs.count], PairQueue::kPadding, 0);
  const Real limit = Set(d, cutoff * cutoff * (1 + 1e-12));

  // Two short loops, since the processor cannot overlap enough turns of one long one.
  constexpr std::size_t kBatch = 256;
  alignas(64) std::array<double, kBatch> squares;
  for (std::size_t begin = 0; begin < pairs.count; begin += kBatch) {
    const Index* first = &pairs.first[begin];
    const Index* second = &pairs.second[begin];
    const std::size_t count = std::min(pairs.count - begin, kBatch);
    for (std::size_t k = 0; k < hwy::RoundUpTo(count, Lanes(u)); k += kLanes) {
      Store(square_of_distance(packed, first + k, second + k), d, &squares[k]);
    }

    Tail near_tail = Tail::of(near, count);
    Tail far_tail = far != nullptr ? Tail::of(*far, count) : Tail{};
    const auto near_lanes = [&](std::size_t k) HWY_ATTR {
      return BitCast(u, VecFromMask(d, Lt(Load(d, &squares[k]), limit)));
    };
    for (std::size_t k = 0; k < count; k += Lanes(u)) {
      const auto is_near = MaskFromVec(ConcatEven(u, near_lanes(k + kLanes), near_lanes(k)));
      const auto is_pair = FirstN(u, std::min(count - k, Lanes(u)));
      const auto firsts = LoadU(u, first + k);
      const auto seconds = LoadU(u, second + k);
      near_tail.append(firsts, seconds, And(is_near, is_pair));
      if (far != nullptr) far_tail.append(firsts, seconds, AndNot(is_near, is_pair));
    }
    near.count = near_tail.count;
    if (far != nullptr) far->count = far_tail.count;
  }
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(are_all_within);
HWY_EXPORT(sift);

namespace {

constexpr double kBufferInCutoffs = 0.15;
constexpr double kLeastUses = 4;  // of one search, for it to make up for the buffer

// Passes on the slots as they are, and leaves the queues to a function.
template <class Visit>
class Relay : public PairVisitor {
 public:
  Relay(PairVisitor& next, Visit visit) : next_(next), visit_(visit) {}

  void enter(const Slots& slots, Range range) override { next_.enter(slots, range); }
  void visit(const Slots& slots, PairQueue& pairs) override { visit_(slots, pairs); }
  void leave(const Slots& slots, Range range) override { next_.leave(slots, range); }

 private:
  PairVisitor& next_;
  Visit visit_;
};

}  // namespace

bool PairCache::holds_for(const Atoms& atoms, double cutoff) const {
  return atoms.owned == owned_ && 3 * atoms.all == positions_.size() && cutoff < reach_ &&
         HWY_DYNAMIC_DISPATCH(are_all_within)(atoms.position, positions_.data(), atoms.all,
                                              (reach_ - cutoff) / 2);
}

void PairCache::run(const Atoms& atoms, const SearchRange& range, double approach_per_step,
                    PairVisitor& visitor) {
  const double cutoff = range.cutoff();
  const double buffer = kBufferInCutoffs * cutoff;
  // Types and values may change at any time.
  const bool treats_all_alike =
      range.idle_types().empty() && range.limit_reductions().empty() && !atoms.only_with_value;
  if (!treats_all_alike || !(kLeastUses * approach_per_step < buffer))
    return search_.run(atoms, range, visitor);

  // Without the needless images the pairs might not outlast the ghosts.
  Atoms all = atoms;
  all.images = {};
  holds_for(all, cutoff) ? play(all, cutoff, visitor) : record(all, cutoff, buffer, visitor);
}

void PairCache::record(const Atoms& atoms, double cutoff, double buffer, PairVisitor& visitor) {
  std::size_t queues = 0;
  Relay splitter(inner_, [&](const Slots& slots, PairQueue& found) {
    near_.count = far_.count = 0;
    near_.one_sided = found.one_sided;
    HWY_DYNAMIC_DISPATCH(sift)(slots.packed.data(), found, cutoff, near_, &far_);
    if (queues == outer_.size()) outer_.emplace_back();
    outer_[queues++].assign(far_);
    inner_.visit(slots, near_);
  });
  reach_ = 0;  // in case the search throws
  inner_.begin(visitor);
  search_.run(atoms, SearchRange(cutoff + buffer), splitter);
  positions_.assign(atoms.position, atoms.position + 3 * atoms.all);
  owned_ = atoms.owned;
  reach_ = cutoff + buffer;
}

void PairCache::play(const Atoms& atoms, double cutoff, PairVisitor& visitor) {
  auto far = outer_.begin();
  Relay joiner(visitor, [&](const Slots& slots, PairQueue& near) {
    const std::size_t kept = near.count;
    HWY_DYNAMIC_DISPATCH(sift)(slots.packed.data(), *far++, cutoff, near, nullptr);
    visitor.visit(slots, near);
    near.count = kept;
  });
  inner_.play(atoms, joiner);
}

std::size_t PairCache::bytes() const {
  std::size_t bytes = search_.bytes() + inner_.bytes() + positions_.capacity() * sizeof(double);
  for (const PairQueue& queue : outer_) bytes += queue.bytes();
  return bytes;
}

}  // namespace shf
#endif
