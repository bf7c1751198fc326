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

// A word of hits covers consecutive slots that seek and consecutive slots that they test.
// Bit kSeekers * k + n tells whether candidate k is close to seeker n.
constexpr int kLogSeekers = 2;
constexpr Index kSeekers = 1U << kLogSeekers;
constexpr Index kCandidates = 32 / kSeekers;

// Few tests are hits, and queueing each hit where it is found would cost more than the tests. So
// whole words are queued, with their first seeker and first candidate in the place of a pair. Later
// each word gives up one bit and becomes that pair, and what is left of it goes to the back.
class HitQueue {
 public:
  enum Kind { kOwned, kGhostsSeek, kGhostsAreSought };

  // `most_candidates` bounds the slots that are tested between two calls of `keep_up`.
  HitQueue(PairSearch::Workspace& work, PairVisitor& visitor, Index most_candidates)
      : work_(work), visitor_(visitor) {
    const std::size_t most_waiting = (kBacklog + kNewest) * kCandidates;
    work.queue.reserve(PairQueue::kEnough + kSeekers * (most_waiting + most_candidates));
    work.hits.resize(work.queue.first.size());
    line_.hits = work.hits.data();
  }

  // Says what the pairs from here on are.
  void expect(Kind kind) {
    unpack_all();
    if (work_.queue.one_sided != (kind != kOwned)) flush();
    work_.queue.one_sided = kind != kOwned;
    line_.seekers = work_.queue.first.data();
    line_.candidates = work_.queue.second.data();
    if (kind == kGhostsAreSought) std::swap(line_.seekers, line_.candidates);
  }

  // A word may be empty: a branch here would be mispredicted too often.
  HWY_INLINE void push(std::uint32_t hits, Index first_seeker, Index first_candidate) {
    line_.hits[pushed_] = hits;
    line_.seekers[pushed_] = first_seeker;
    line_.candidates[pushed_] = first_candidate;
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
    Index* seekers = nullptr;
    Index* candidates = nullptr;
    std::size_t pairs = 0;
    std::size_t end = 0;

    [[nodiscard]] std::size_t words() const { return end - pairs; }

    // Takes in the words from `end` to `stop`, but for the empty ones.
    HWY_INLINE void extend_to(std::size_t stop) {
      const Indices u;
      StoreU(Zero(u), u, hits + stop);
      for (std::size_t k = end; k < stop; k += Lanes(u)) {
        const auto bits = LoadU(u, hits + k);
        append(bits, LoadU(u, seekers + k), LoadU(u, candidates + k), Ne(bits, Zero(u)));
      }
    }

    // Makes pairs of the first `count` words, which must fit in a vector.
    HWY_INLINE void unpack(std::size_t count) {
      const Indices u;
      const auto bits = LoadU(u, hits + pairs);
      const auto seeker = LoadU(u, seekers + pairs);
      const auto candidate = LoadU(u, candidates + pairs);
      const auto rest = And(bits, Sub(bits, Set(u, 1)));
      // As a float, the lowest bit has its place plus 127 for an exponent. This is right modulo 32.
      const Float lowest = ConvertTo(Floats(), BitCast(Integers(), Xor(bits, rest)));
      const auto place = Add(ShiftRight<23>(BitCast(u, lowest)), Set(u, 1));
      const auto n = And(place, Set(u, kSeekers - 1));
      const auto k = And(ShiftRight<kLogSeekers>(place), Set(u, kCandidates - 1));
      StoreU(Add(seeker, n), u, seekers + pairs);
      StoreU(Add(candidate, k), u, candidates + pairs);
      pairs += count;
      append(rest, seeker, candidate, AndNot(Eq(rest, Zero(u)), FirstN(u, count)));
    }

    HWY_INLINE void append(Vec<Indices> bits, Vec<Indices> seeker, Vec<Indices> candidate,
                           Mask<Indices> chosen) {
      store_chosen(seeker, chosen, seekers + end);
      store_chosen(candidate, chosen, candidates + end);
      end += store_chosen(bits, chosen, hits + end);
    }
  };

  HWY_NOINLINE void unpack_most() {
    Line line = line_;
    line.extend_to(pushed_);
    while (line.words() >= kNewest) line.unpack(Lanes(Indices()));
    line_ = line;
    pushed_ = line.end;
    if (pushed_ >= PairQueue::kEnough) flush();
  }

  HWY_NOINLINE void unpack_all() {
    Line line = line_;
    line.extend_to(pushed_);
    while (line.words() > 0) line.unpack(std::min(line.words(), Lanes(Indices())));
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
