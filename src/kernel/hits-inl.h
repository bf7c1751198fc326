// Turns the hits of the pair search into a queue of pairs.
#if defined(SHF_HITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_HITS_INL_H
#undef SHF_HITS_INL_H
#else
#define SHF_HITS_INL_H
#endif

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "kernel/pair_search.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// A word of hits covers consecutive i-atoms, which search, and consecutive j-atoms, which they
// test. Bit kClusterSize * k + n tells whether j-atom k is close to i-atom n.
constexpr int kLogClusterSize = 2;
constexpr Index kClusterSize = 1U << kLogClusterSize;
constexpr Index kJAtomsPerWord = 32 / kClusterSize;

// Few tests are hits, and queueing each hit where it is found would cost more than the tests. So
// whole words are queued, with their first i-atom and first j-atom in the place of a pair. Later
// each word gives up one bit and becomes that pair, and what is left of it goes to the back.
class HitQueue {
 public:
  enum Kind { kOwned, kGhostIAtoms, kGhostJAtoms };

  // `most_j_atoms` bounds the slots that are tested between two calls of `keep_up`.
  HitQueue(PairSearch::Workspace& work, PairVisitor& visitor, Index most_j_atoms)
      : work_(work), visitor_(visitor) {
    const std::size_t most_waiting = (kBacklog + kNewest) * kJAtomsPerWord;
    work.queue.reserve(PairQueue::kEnough + kClusterSize * (most_waiting + most_j_atoms));
    work.hits.resize(work.queue.first.size());
    line_.hits = work.hits.data();
  }

  // Says what the pairs from here on are.
  void expect(Kind kind) {
    unpack_all();
    if (work_.queue.one_sided != (kind != kOwned)) flush();
    work_.queue.one_sided = kind != kOwned;
    line_.i_atoms = work_.queue.first.data();
    line_.j_atoms = work_.queue.second.data();
    if (kind == kGhostJAtoms) std::swap(line_.i_atoms, line_.j_atoms);
  }

  // A word may be empty: a branch here would be mispredicted too often.
  HWY_INLINE void push(std::uint32_t hits, Index first_i_atom, Index first_j_atom) {
    line_.hits[pushed_] = hits;
    line_.i_atoms[pushed_] = first_i_atom;
    line_.j_atoms[pushed_] = first_j_atom;
    ++pushed_;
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
