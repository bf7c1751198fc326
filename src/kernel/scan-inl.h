// The innermost loop of the pair search: distances in single precision, a vector at a time.
#if defined(SHF_SCAN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_SCAN_INL_H
#undef SHF_SCAN_INL_H
#else
#define SHF_SCAN_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "kernel/pair_search.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

constexpr Index kSeekers = 4;  // atoms that search together, and share the loads
constexpr Index kWindow = 16;  // atoms that they test at once: a whole run, at the usual densities
static_assert(kWindow <= PairQueue::kPadding);

// Passes the pairs of seekers and the atoms that are close to them to a visitor.
//
// Few tests are hits, and queueing each hit where it is found would cost more than the tests. So
// the hits of two seekers in a window are queued as one word of bits. Later each word gives up a
// bit and becomes that pair, and what is left of it goes to the back of the queue.
class Scanner {
 public:
  enum Kind { kOwned, kGhostsSeek, kGhostsAreSought };

  // `most_found` bounds the atoms that one party tests.
  Scanner(PairSearch::Workspace& work, PairVisitor& visitor, Index most_found)
      : work_(work), visitor_(visitor) {
    work.queue.reserve(PairQueue::kEnough + 2 * kWindow * kBacklog + kSeekers * most_found);
    work.hits.resize(work.queue.first.size());
    for (std::size_t c = 0; c < rough_.size(); ++c) rough_[c] = work.rough[c].data();
    hits_ = work.hits.data();
  }

  // Says what the pairs from here on are.
  void expect(Kind kind) {
    unpack_all();
    if (work_.queue.one_sided != (kind != kOwned)) flush();
    work_.queue.one_sided = kind != kOwned;
    seekers_ = work_.queue.first.data();
    found_ = work_.queue.second.data();
    if (kind == kGhostsAreSought) std::swap(seekers_, found_);
  }

  // Up to kSeekers slots, with their rough numbers in every lane.
  struct Party {
    Index first;
    std::uint64_t present;  // the bits of a test that belong to these slots
    std::array<std::array<Float, 4>, kSeekers> rough;
  };

  [[nodiscard]] HWY_INLINE Party party_of(Range slots) const {
    Party party{slots.begin, 0x1111'1111'1111'1111U * ((1U << slots.size()) - 1), {}};
    for (std::size_t n = 0; n < kSeekers; ++n) {
      for (std::size_t c = 0; c < 4; ++c) {
        party.rough[n][c] = Set(Floats(), rough_[c < 3 ? c : 4][slots.begin + n]);
      }
    }
    return party;
  }

  // With kAhead the run begins after the first seeker, and each looks only ahead.
  template <bool kAhead = false>
  HWY_INLINE void scan(const Party& party, Range run) {
    std::uint64_t allowed = kAhead ? party.present & 0xffff'ffff'ffff'f731U : party.present;
    std::size_t end = end_;
    for (Index at = run.begin; at < run.end; at += kWindow) {
      const std::uint64_t in_run =
          ~std::uint64_t{0} >> kSeekers * (kWindow - std::min(run.end - at, kWindow));
      const std::uint64_t hits = test(party, at) & (allowed & in_run);
      for (Index half = 0; half < 2; ++half, ++end) {
        hits_[end] = static_cast<std::uint32_t>(hits >> 32 * half);
        seekers_[end] = party.first;
        found_[end] = at + half * kWindow / 2;
      }
      allowed = party.present;
    }
    end_ = end;
  }

  // Call it after each party.
  HWY_INLINE void keep_up() {
    if (end_ - sifted_ >= kBacklog) unpack_most();
  }

  void flush() {
    unpack_all();
    work_.queue.count = end_;
    if (end_ > 0) visitor_.visit(work_.slots, work_.queue);
    done_ = sifted_ = end_ = 0;
  }

 private:
  // Words that wait to be unpacked. More would spread the pairs of an atom too far for the cache.
  static constexpr std::size_t kBacklog = 128;

  // Bit kSeekers * k + n tells whether atom k of the window is close to seeker n.
  [[nodiscard]] HWY_INLINE std::uint64_t test(const Party& party, std::size_t window) const {
    const Floats f;
    const Repartition<std::uint16_t, Floats> halves;
    const Repartition<std::uint8_t, Floats> bytes;
    std::uint64_t hits = 0;
    HWY_UNROLL(4)
    for (std::size_t k = 0; k < kWindow; k += Lanes(f)) {
      std::array<Float, 4> others;
      for (std::size_t c = 0; c < 4; ++c) others[c] = LoadU(f, rough_[c] + window + k);
      const auto close_to = [&](std::size_t n) HWY_ATTR {
        Float rest = others[3];  // half the squared distance is a^2/2 + b^2/2 - a.b
        for (std::size_t c = 0; c < 3; ++c) {
          rest = NegMulAdd(party.rough[n][c], others[c], rest);
        }
        return BitCast(halves, VecFromMask(f, Lt(rest, party.rough[n][3])));
      };
      // Each seeker gets one of the four bytes of a lane.
      const auto all = OddEven(BitCast(bytes, OddEven(close_to(3), close_to(1))),
                               BitCast(bytes, OddEven(close_to(2), close_to(0))));
      hits |= bits_of(bytes, MaskFromVec(all)) << kSeekers * k;
    }
    return hits;
  }

  // Leaves the newest words, since loading them so soon after their stores would stall.
  HWY_NOINLINE void unpack_most() {
    Unpacker words{hits_, seekers_, found_, done_, sifted_};
    words.sift(end_);
    while (words.end - words.done >= kBacklog / 4) words.unpack(Lanes(Indices()));
    done_ = words.done;
    sifted_ = end_ = words.end;
    if (end_ >= PairQueue::kEnough) flush();
  }

  HWY_NOINLINE void unpack_all() {
    Unpacker words{hits_, seekers_, found_, done_, sifted_};
    words.sift(end_);
    while (words.end > words.done) words.unpack(std::min(words.end - words.done, Lanes(Indices())));
    done_ = sifted_ = end_ = words.end;
  }

  struct Unpacker {
    std::uint32_t* hits;
    Index* seekers;
    Index* found;
    std::size_t done;
    std::size_t end;

    HWY_INLINE void sift(std::size_t stop) {
      const Indices b;
      StoreU(Zero(b), b, hits + stop);
      for (std::size_t k = end; k < stop; k += Lanes(b)) {
        const auto bits = LoadU(b, hits + k);
        append(bits, LoadU(b, seekers + k), LoadU(b, found + k), Ne(bits, Zero(b)));
      }
    }

    HWY_INLINE void append(Vec<Indices> bits, Vec<Indices> seeker, Vec<Indices> window,
                           Mask<Indices> chosen) {
      store_chosen(seeker, chosen, seekers + end);
      store_chosen(window, chosen, found + end);
      end += store_chosen(bits, chosen, hits + end);
    }

    HWY_INLINE void unpack(std::size_t count) {
      const Indices b;
      const auto bits = LoadU(b, hits + done);
      const auto seeker = LoadU(b, seekers + done);
      const auto window = LoadU(b, found + done);
      const auto rest = And(bits, Sub(bits, Set(b, 1)));
      // The exponent of the lowest bit as a float is 127 more than its place.
      const Float lowest = ConvertTo(Floats(), BitCast(Integers(), Xor(bits, rest)));
      const auto place = Add(ShiftRight<23>(BitCast(b, lowest)), Set(b, 1));
      StoreU(Add(seeker, And(place, Set(b, 3))), b, seekers + done);
      StoreU(Add(window, And(ShiftRight<2>(place), Set(b, 7))), b, found + done);

      append(rest, seeker, window, AndNot(Eq(rest, Zero(b)), FirstN(b, count)));
      done += count;
    }
  };

  PairSearch::Workspace& work_;
  PairVisitor& visitor_;
  std::array<const float*, 5> rough_{};
  std::uint32_t* hits_ = nullptr;
  Index* seekers_ = nullptr;
  Index* found_ = nullptr;
  std::size_t done_ = 0;  // the queue holds pairs up to here,
  std::size_t sifted_ = 0;
  std::size_t end_ = 0;  // and words from there to here
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
