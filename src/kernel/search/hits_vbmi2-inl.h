// What hits-inl.h does, for a processor with VBMI2. That lists the places of all set bits in one
// instruction, so hits become pairs at once.
#if defined(SHF_HITS_VBMI2_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_HITS_VBMI2_INL_H
#undef SHF_HITS_VBMI2_INL_H
#else
#define SHF_HITS_VBMI2_INL_H
#endif

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "kernel/search/pair_search.h"
#include "kernel/search/window.h"
#include "kernel/vectors-inl.h"

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL
HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Bit 16 n + k of the hits tells whether j-atom k is close to i-atom n.
struct HitBits {
  static constexpr std::uint64_t kAhead = 0xfff8'fffc'fffe'ffff;  // k >= n

  static HWY_INLINE std::uint64_t of_i_atoms(Index count) {
    return ~std::uint64_t{0} >> kWindow * (kClusterSize - count);
  }
  static HWY_INLINE std::uint64_t of_j_atoms(Index count) {
    static constexpr auto kMasks = [] {
      std::array<std::uint64_t, kWindow + 1> masks{};
      for (Index n = 0; n <= kWindow; ++n) masks[n] = 0x0001'0001'0001'0001ULL * ((1U << n) - 1);
      return masks;
    }();
    return kMasks[count];
  }

  static HWY_INLINE std::uint64_t from(const std::array<Mask<FloatTag>, kClusterSize>& is_close,
                                       std::size_t /*k*/) {
    return _mm512_kunpackd(_mm512_kunpackw(is_close[3].raw, is_close[2].raw),
                           _mm512_kunpackw(is_close[1].raw, is_close[0].raw));
  }
};

class HitQueue {
 public:
  // `most_j_atoms` bounds the slots that are tested between two calls of `keep_up`.
  HitQueue(PairSearch::Workspace& work, PairVisitor& visitor, Index most_j_atoms)
      : work_(work), visitor_(visitor) {
    work.queue.reserve(PairQueue::kEnough + kClusterSize * most_j_atoms);
  }

  // Says what the pairs from here on are.
  void expect(PairKind kind) {
    const bool is_one_sided = kind != PairKind::kOwned;
    if (work_.queue.one_sided != is_one_sided) flush();
    work_.queue.one_sided = is_one_sided;
    i_atoms_ = work_.queue.first.data();
    j_atoms_ = work_.queue.second.data();
    if (kind == PairKind::kGhostJAtoms) std::swap(i_atoms_, j_atoms_);
  }

  HWY_INLINE void push(std::uint64_t hits, Index first_i_atom, Index first_j_atom) {
    const IndexTag u;
    alignas(64) static constexpr auto kPlaces = [] {
      std::array<std::uint8_t, 64> places{};
      for (std::size_t k = 0; k < places.size(); ++k) places[k] = static_cast<std::uint8_t>(k);
      return places;
    }();
    const Repartition<std::uint8_t, IndexTag> bytes;
    const std::size_t end = count_ + hwy::PopCount(hits);
    std::size_t next = count_;
    const auto unpack = [&](Vec<Rebind<std::uint8_t, IndexTag>> narrow) HWY_ATTR {
      const auto places = PromoteTo(u, narrow);
      StoreU(Add(Set(u, first_i_atom), ShiftRight<6 - kLogClusterSize>(places)), u,
             i_atoms_ + next);
      StoreU(Add(Set(u, first_j_atom), And(places, Set(u, kWindow - 1))), u, j_atoms_ + next);
      next += Lanes(u);
    };
    Vec<decltype(bytes)> places{_mm512_maskz_compress_epi8(hits, Load(bytes, kPlaces.data()).raw)};
    unpack(LowerHalf(LowerHalf(places)));
    while (HWY_UNLIKELY(next < end)) {
      places.raw = _mm512_maskz_compress_epi32(0xfff0, places.raw);  // drops the first 16 bytes
      unpack(LowerHalf(LowerHalf(places)));
    }
    count_ = end;
  }

  // Passes pairs to the visitor if there are enough.
  HWY_INLINE void keep_up() {
    if (count_ >= PairQueue::kEnough) flush();
  }

  void flush() {
    work_.queue.count = std::exchange(count_, 0);
    if (work_.queue.count > 0) visitor_.visit(work_.slots, work_.queue);
  }

 private:
  PairSearch::Workspace& work_;
  PairVisitor& visitor_;
  Index* i_atoms_ = nullptr;
  Index* j_atoms_ = nullptr;
  std::size_t count_ = 0;
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
