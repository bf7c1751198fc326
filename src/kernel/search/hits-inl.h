// Turns the hits of the pair search into a queue of pairs.
#if defined(SHF_HITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_HITS_INL_H
#undef SHF_HITS_INL_H
#else
#define SHF_HITS_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "kernel/search/pair_search.h"
#include "kernel/search/window.h"
#include "kernel/vectors-inl.h"

#if !HWY_ARCH_X86 || HWY_TARGET > HWY_AVX3_DL  // otherwise see hits_vbmi2-inl.h
HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Bit 4 k + n of the hits tells whether j-atom k is close to i-atom n.
struct HitBits {
  static constexpr std::uint64_t kAhead = 0xffff'ffff'ffff'f731;  // k >= n

  static HWY_INLINE std::uint64_t of_i_atoms(Index count) {
    return std::uint64_t{0x1111'1111'1111'1111} * ((1U << count) - 1);
  }
  static HWY_INLINE std::uint64_t of_j_atoms(Index count) {
    return ~std::uint64_t{0} >> kClusterSize * (kWindow - count);
  }

  // From the tests of each i-atom against a vector of j-atoms, from j-atom `k` on.
  static HWY_INLINE std::uint64_t from(const std::array<Mask<FloatTag>, kClusterSize>& is_close,
                                       std::size_t k) {
    const Repartition<std::uint16_t, FloatTag> halves;
    const Repartition<std::uint8_t, FloatTag> bytes;
    const auto of = [&](std::size_t n)
                        HWY_ATTR { return BitCast(halves, VecFromMask(FloatTag(), is_close[n])); };
    // Each i-atom gets one of the four bytes of a lane.
    const auto all =
        OddEven(BitCast(bytes, OddEven(of(3), of(1))), BitCast(bytes, OddEven(of(2), of(0))));
    return bits_of(bytes, MaskFromVec(all)) << kClusterSize * k;
  }
};

constexpr Index kJAtomsPerWord = kWindow / 2;

// Few tests are hits, and queueing each hit where it is found would cost more than the tests. So
// whole words of 32 bits are queued, with their first i-atom and first j-atom in the place of a
// pair. Later each word gives up one bit and becomes that pair, and what is left of it goes to the
// back.
class HitQueue {
 public:
  // `most_j_atoms` bounds the slots that are tested between two calls of `keep_up`.
  HitQueue(PairSearch::Workspace& work, PairVisitor& visitor, Index most_j_atoms)
      : work_(work), visitor_(visitor) {
    const std::size_t most_waiting = (kBacklog + kNewest) * kJAtomsPerWord;
    work.queue.reserve(PairQueue::kEnough + kClusterSize * (most_waiting + most_j_atoms));
    work.hits.resize(work.queue.first.size());
    line_.hits = work.hits.data();
  }

  // Says what the pairs from here on are.
  void expect(PairKind kind) {
    unpack_all();
    if (work_.queue.one_sided != (kind != PairKind::kOwned)) flush();
    work_.queue.one_sided = kind != PairKind::kOwned;
    line_.i_atoms = work_.queue.first.data();
    line_.j_atoms = work_.queue.second.data();
    if (kind == PairKind::kGhostJAtoms) std::swap(line_.i_atoms, line_.j_atoms);
  }

  // A word may be empty: a branch here would be mispredicted too often.
  HWY_INLINE void push(std::uint64_t hits, Index first_i_atom, Index first_j_atom) {
    for (Index half = 0; half < 2; ++half, ++pushed_) {
      line_.hits[pushed_] = static_cast<std::uint32_t>(hits >> 32 * half);
      line_.i_atoms[pushed_] = first_i_atom;
      line_.j_atoms[pushed_] = first_j_atom + half * kJAtomsPerWord;
    }
  }

  // Passes pairs to the visitor if there are enough.
  HWY_INLINE void keep_up() {
    if (pushed_ - line_.end >= kBacklog) unpack_most();
  }

  void flush() {
    unpack_all();
    work_.queue.count = line_.end;
    if (line_.end > 0) visitor_.visit(work_.slots, work_.queue);
    line_.pairs = line_.end = pushed_ = 0;
  }

 private:
  // Words that wait to be unpacked. More would spread the pairs of an atom too far for the cache.
  static constexpr std::size_t kBacklog = 128;
  // Words that are left for next time, since loading them so soon after their stores would stall.
  static constexpr std::size_t kNewest = 32;

  // Finished pairs, then words that are not empty. We work on a copy, which no store can alias.
  struct Line {
    std::uint32_t* hits = nullptr;
    Index* i_atoms = nullptr;
    Index* j_atoms = nullptr;
    std::size_t pairs = 0;
    std::size_t end = 0;

    [[nodiscard]] std::size_t words() const { return end - pairs; }

    // Takes in the words from `end` to `stop`, but for the empty ones.
    HWY_INLINE void extend_to(std::size_t stop) {
      const IndexTag u;
      StoreU(Zero(u), u, hits + stop);
      for (std::size_t k = end; k < stop; k += Lanes(u)) {
        const auto bits = LoadU(u, hits + k);
        append(bits, LoadU(u, i_atoms + k), LoadU(u, j_atoms + k), Ne(bits, Zero(u)));
      }
    }

    // Makes pairs of the first `count` words, which must fit in a vector.
    HWY_INLINE void unpack(std::size_t count) {
      const IndexTag u;
      const auto bits = LoadU(u, hits + pairs);
      const auto i_atom = LoadU(u, i_atoms + pairs);
      const auto j_atom = LoadU(u, j_atoms + pairs);
      const auto rest = And(bits, Sub(bits, Set(u, 1)));
      // As a float, the lowest bit has its place plus 127 for an exponent. This is right modulo 32.
      const Float lowest = ConvertTo(FloatTag(), BitCast(IntegerTag(), Xor(bits, rest)));
      const auto place = Add(ShiftRight<23>(BitCast(u, lowest)), Set(u, 1));
      const auto n = And(place, Set(u, kClusterSize - 1));
      const auto k = And(ShiftRight<kLogClusterSize>(place), Set(u, kJAtomsPerWord - 1));
      StoreU(Add(i_atom, n), u, i_atoms + pairs);
      StoreU(Add(j_atom, k), u, j_atoms + pairs);
      pairs += count;
      append(rest, i_atom, j_atom, AndNot(Eq(rest, Zero(u)), FirstN(u, count)));
    }

    HWY_INLINE void append(Vec<IndexTag> bits, Vec<IndexTag> i_atom, Vec<IndexTag> j_atom,
                           Mask<IndexTag> chosen) {
      store_chosen(i_atom, chosen, i_atoms + end);
      store_chosen(j_atom, chosen, j_atoms + end);
      end += store_chosen(bits, chosen, hits + end);
    }
  };

  HWY_NOINLINE void unpack_most() {
    Line line = line_;
    line.extend_to(pushed_);
    while (line.words() >= kNewest) line.unpack(Lanes(IndexTag()));
    line_ = line;
    pushed_ = line.end;
    if (pushed_ >= PairQueue::kEnough) flush();
  }

  HWY_NOINLINE void unpack_all() {
    Line line = line_;
    line.extend_to(pushed_);
    while (line.words() > 0) line.unpack(std::min(line.words(), Lanes(IndexTag())));
    line_ = line;
    pushed_ = line.end;
  }

  PairSearch::Workspace& work_;
  PairVisitor& visitor_;
  Line line_;
  std::size_t pushed_ = 0;  // the end of the new words, which follow the line
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
