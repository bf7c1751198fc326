// The noise of core/noise.h, bit for bit, for many pairs at once.
#if defined(SHF_NOISE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_NOISE_INL_H
#undef SHF_NOISE_INL_H
#else
#define SHF_NOISE_INL_H
#endif

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/noise.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Each round of the generator waits for the last. Several vectors side by side fill the wait.
constexpr std::size_t kAbreast = 4;
constexpr std::size_t kNoiseGroup = kAbreast * MaxLanes(FloatTag());

using Bits = Vec<IndexTag>;

struct Product {
  Bits high;
  Bits low;
};

HWY_INLINE Product multiply(Bits bits, std::uint32_t factor) {
  const IndexTag u;
  const Bits even = BitCast(u, MulEven(bits, Set(u, factor)));
  const Bits odd = BitCast(u, MulEven(Shuffle2301(bits), Set(u, factor)));
  // AVX-512 shuffles and blends in one instruction; elsewhere it is quicker to multiply again.
  return {OddEven(odd, Shuffle2301(even)),
          kLanes == 8 ? OddEven(Shuffle2301(odd), even) : Mul(bits, Set(u, factor))};
}

// Philox2x32, with one counter in each lane.
class NarrowPhilox {
 public:
  using Counter = std::array<Bits, 2>;

  NarrowPhilox(const NoiseKey& key, std::uint64_t draw) : key_(NarrowKey::of(key, draw)) {}

  [[nodiscard]] HWY_INLINE Counter counter(Bits low_id, Bits high_id, Bits image) const {
    const IndexTag u;
    return {Xor(low_id, Set(u, key_.low_mask)),
            Xor3(high_id, ShiftLeft<16>(image), Set(u, key_.high_mask))};
  }

  // Only the first word of the result is good. A product is twice as wide as its factors, so the
  // even and the odd lanes go through the rounds apart, each with junk in the lanes between.
  HWY_INLINE void scramble(std::array<Counter, kAbreast>& counters) const {
    const IndexTag u;
    const auto advance = [&](Counter& c, Bits key) HWY_ATTR {
      const Bits product = BitCast(u, MulEven(c[0], Set(u, PHILOX_M2x32_0)));
      c = {Xor3(c[1], Shuffle2301(product), key), product};
    };
    std::array<Counter, kAbreast> odd;
    for (std::size_t g = 0; g < kAbreast; ++g)
      odd[g] = {Shuffle2301(counters[g][0]), Shuffle2301(counters[g][1])};
    HWY_UNROLL(10)
    for (std::uint32_t round = 0; round < kPhiloxRounds; ++round) {
      const Bits key = Set(u, key_.key + round * PHILOX_W32_0);
      HWY_UNROLL(4)
      for (std::size_t g = 0; g < kAbreast; ++g) {
        advance(counters[g], key);
        advance(odd[g], key);
      }
    }
    for (std::size_t g = 0; g < kAbreast; ++g)
      counters[g][0] = OddEven(Shuffle2301(odd[g][0]), counters[g][0]);
  }

 private:
  NarrowKey key_;
};

// Philox4x32, likewise.
class Philox {
 public:
  using Counter = std::array<Bits, 4>;

  Philox(const NoiseKey& key, std::uint64_t draw) : words_(NoiseCounter{0, 0, draw}.words()) {
    auto words = key.words();
    for (auto& round_key : round_keys_) {
      round_key = words;
      words[0] += PHILOX_W32_0;
      words[1] += PHILOX_W32_1;
    }
  }

  [[nodiscard]] HWY_INLINE Counter counter(Bits low_id, Bits high_id, Bits image) const {
    const IndexTag u;
    return {low_id, high_id, Set(u, words_[2]), Or(ShiftLeft<16>(image), Set(u, words_[3]))};
  }

  HWY_INLINE void scramble(std::array<Counter, kAbreast>& counters) const {
    const IndexTag u;
    HWY_UNROLL(10)
    for (const auto& key : round_keys_) {
      HWY_UNROLL(4)
      for (Counter& c : counters) {
        const Product first = multiply(c[0], PHILOX_M4x32_0);
        const Product second = multiply(c[2], PHILOX_M4x32_1);
        c = {Xor3(second.high, c[1], Set(u, key[0])), second.low,
             Xor3(first.high, c[3], Set(u, key[1])), first.low};
      }
    }
  }

 private:
  std::array<std::uint32_t, 4> words_;
  std::array<std::array<std::uint32_t, 2>, kPhiloxRounds> round_keys_{};
};

// a * b + c with one rounding. Where the processor cannot, double precision does it, and differs in
// the last bit less than once in a hundred million.
HWY_INLINE Float fused(Float a, Float b, Float c) {
#if HWY_NATIVE_FMA && HWY_TARGET != HWY_EMU128
  return MulAdd(a, b, c);
#else
  const DoubleTag d;
  const Half<FloatTag> h;
  const auto exact = [&](auto x, auto y, auto z) HWY_ATTR {
    return DemoteTo(h, MulAdd(PromoteTo(d, x), PromoteTo(d, y), PromoteTo(d, z)));
  };
  return Combine(FloatTag(), exact(UpperHalf(h, a), UpperHalf(h, b), UpperHalf(h, c)),
                 exact(LowerHalf(h, a), LowerHalf(h, b), LowerHalf(h, c)));
#endif
}

template <std::size_t N>
HWY_INLINE Float polynomial(const std::array<float, N>& coefficients, Float x) {
  Float sum = Set(FloatTag(), coefficients[0]);
  HWY_UNROLL(8)
  for (std::size_t i = 1; i < N; ++i) sum = fused(sum, x, Set(FloatTag(), coefficients[i]));
  return sum;
}

// Turns random words into Gaussians, in place. Each step waits for the last, so the work is cut
// into short loops, of which the processor can overlap many turns.
template <std::size_t kSize>
HWY_INLINE void make_gaussian(std::array<float, kSize>& numbers, std::size_t count) {
  using namespace inverse_normal;  // NOLINT(google-build-using-namespace)
  const FloatTag f;
  const IntegerTag i;
  const Float one = Set(f, 1);
  alignas(64) std::array<float, kSize> mantissa;  // less 1
  alignas(64) std::array<float, kSize> depth;
  for (std::size_t k = 0; k < count; k += Lanes(f)) {
    const Float word = Load(f, &numbers[k]);
    const Float t = fused(ConvertTo(f, BitCast(i, Abs(word))), Set(f, 0x1p-31F), Set(f, 0x1p-32F));
    const auto bits = BitCast(i, Mul(t, Sub(Set(f, 2), t)));
    const auto exponent = ShiftRight<kMantissaBits>(Sub(bits, Set(i, kRootHalfBits)));
    Store(CopySignToAbs(Sub(one, t), word), f, &numbers[k]);
    Store(Sub(BitCast(f, Sub(bits, ShiftLeft<kMantissaBits>(exponent))), one), f, &mantissa[k]);
    Store(Sub(Set(f, -kOrigin), ConvertTo(f, exponent)), f, &depth[k]);
  }
  for (std::size_t k = 0; k < count; k += Lanes(f)) {
    const Float m = Load(f, &mantissa[k]);
    Store(fused(m, polynomial(kLog, m), Load(f, &depth[k])), f, &depth[k]);
  }
  for (std::size_t k = 0; k < count; k += Lanes(f)) {
    const Float x = Load(f, &depth[k]);
    const auto is_central = Lt(x, Set(f, kTailStart - kOrigin));
    Float size = polynomial(kCentre, x);
    if (HWY_UNLIKELY(!AllTrue(f, is_central))) {
      const Float root = Sub(Sqrt(Add(x, Set(f, kOrigin))), Set(f, kOrigin));
      size = IfThenElse(is_central, size, polynomial(kTail, root));
    }
    Store(Mul(Load(f, &numbers[k]), size), f, &numbers[k]);
  }
}

// Writes the first kCount Gaussians of each pair, for whole groups of pairs.
template <std::size_t kCount, class Generator, class Output>
HWY_NOINLINE void draw_noise(const Generator& philox, const std::uint32_t* low_id,
                             const std::uint32_t* high_id, const std::uint32_t* image,
                             std::size_t count, Output& out) {
  const IndexTag u;
  const FloatTag f;
  for (std::size_t k = 0; k < count; k += kNoiseGroup) {
    std::array<typename Generator::Counter, kAbreast> c;
    for (std::size_t g = 0, at = k; g < kAbreast; ++g, at += Lanes(u)) {
      c[g] = philox.counter(Load(u, low_id + at), Load(u, high_id + at), Load(u, image + at));
    }
    philox.scramble(c);
    for (std::size_t n = 0; n < kCount; ++n) {
      for (std::size_t g = 0; g < kAbreast; ++g) {
        Store(BitCast(f, c[g][n]), f, &out[n][k + g * Lanes(f)]);
      }
    }
  }
  for (std::size_t n = 0; n < kCount; ++n) make_gaussian(out[n], count);
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
