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

// Both the generator and the polynomials are long chains, in which each step waits for the last.
// Working on several vectors side by side keeps the processor busy.
constexpr std::size_t kAbreast = 4;
constexpr std::size_t kNoiseGroup = kAbreast * MaxLanes(Floats());

// Philox4x32, with one counter in each lane.
class Philox {
 public:
  using Bits = Vec<Indices>;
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
    const Indices u;
    return {low_id, high_id, Set(u, words_[2]), Or(ShiftLeft<16>(image), Set(u, words_[3]))};
  }

  HWY_INLINE void scramble(std::array<Counter, kAbreast>& counters) const {
    const Indices u;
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
  struct Product {
    Bits high;
    Bits low;
  };

  static HWY_INLINE Product multiply(Bits bits, std::uint32_t factor) {
    const Indices u;
    const Bits even = BitCast(u, MulEven(bits, Set(u, factor)));
    const Bits odd = BitCast(u, MulEven(Shuffle2301(bits), Set(u, factor)));
    return {OddEven(odd, Shuffle2301(even)), OddEven(Shuffle2301(odd), even)};
  }

  std::array<std::uint32_t, 4> words_;
  std::array<std::array<std::uint32_t, 2>, kPhiloxRounds> round_keys_{};
};

// a * b + c with one rounding. Where the processor cannot, double precision does it, and differs in
// the last bit less than once in a hundred million.
HWY_INLINE Float fused(Float a, Float b, Float c) {
#if HWY_NATIVE_FMA && HWY_TARGET != HWY_EMU128
  return MulAdd(a, b, c);
#else
  const Doubles d;
  const Half<Floats> h;
  const auto exact = [&](auto x, auto y, auto z) HWY_ATTR {
    return DemoteTo(h, MulAdd(PromoteTo(d, x), PromoteTo(d, y), PromoteTo(d, z)));
  };
  return Combine(Floats(), exact(UpperHalf(h, a), UpperHalf(h, b), UpperHalf(h, c)),
                 exact(LowerHalf(h, a), LowerHalf(h, b), LowerHalf(h, c)));
#endif
}

using FloatGroup = std::array<Float, kAbreast>;

template <std::size_t N>
HWY_INLINE FloatGroup polynomial(const std::array<float, N>& coefficients, const FloatGroup& x) {
  FloatGroup sum;
  sum.fill(Set(Floats(), coefficients[0]));
  HWY_UNROLL(8)
  for (std::size_t i = 1; i < N; ++i) {
    for (std::size_t g = 0; g < kAbreast; ++g)
      sum[g] = fused(sum[g], x[g], Set(Floats(), coefficients[i]));
  }
  return sum;
}

// Turns a group of random words into Gaussians, in place.
HWY_INLINE void make_gaussian(float* numbers) {
  using namespace inverse_normal;  // NOLINT(google-build-using-namespace)
  const Floats f;
  const Integers i;
  const Float one = Set(f, 1);
  FloatGroup signed_rest;  // of 1 - t
  FloatGroup m;
  FloatGroup depth;
  for (std::size_t g = 0; g < kAbreast; ++g) {
    const Float word = Load(f, numbers + g * Lanes(f));
    const Float t = fused(ConvertTo(f, BitCast(i, Abs(word))), Set(f, 0x1p-31F), Set(f, 0x1p-32F));
    signed_rest[g] = CopySignToAbs(Sub(one, t), word);
    const auto bits = BitCast(i, Mul(t, Sub(Set(f, 2), t)));
    const auto exponent = ShiftRight<kMantissaBits>(Sub(bits, Set(i, kRootHalfBits)));
    m[g] = Sub(BitCast(f, Sub(bits, ShiftLeft<kMantissaBits>(exponent))), one);
    depth[g] = Sub(Set(f, -kOrigin), ConvertTo(f, exponent));
  }
  const FloatGroup log = polynomial(kLog, m);
  for (std::size_t g = 0; g < kAbreast; ++g) depth[g] = fused(m[g], log[g], depth[g]);
  FloatGroup size = polynomial(kCentre, depth);

  Float deepest = depth[0];
  for (std::size_t g = 1; g < kAbreast; ++g) deepest = Max(deepest, depth[g]);
  if (HWY_UNLIKELY(!AllTrue(f, Lt(deepest, Set(f, kTailStart - kOrigin))))) {
    FloatGroup root;
    for (std::size_t g = 0; g < kAbreast; ++g)
      root[g] = Sub(Sqrt(Add(depth[g], Set(f, kOrigin))), Set(f, kOrigin));
    const FloatGroup tail = polynomial(kTail, root);
    for (std::size_t g = 0; g < kAbreast; ++g) {
      size[g] = IfThenElse(Lt(depth[g], Set(f, kTailStart - kOrigin)), size[g], tail[g]);
    }
  }
  for (std::size_t g = 0; g < kAbreast; ++g)
    Store(Mul(signed_rest[g], size[g]), f, numbers + g * Lanes(f));
}

// Writes the first kCount Gaussians of each pair, for whole groups of pairs.
template <std::size_t kCount, class Output>
HWY_NOINLINE void draw_noise(const Philox& philox, const std::uint32_t* low_id,
                             const std::uint32_t* high_id, const std::uint32_t* image,
                             std::size_t count, Output& out) {
  const Indices u;
  const Floats f;
  for (std::size_t k = 0; k < count; k += kNoiseGroup) {
    std::array<Philox::Counter, kAbreast> c;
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
  for (std::size_t n = 0; n < kCount; ++n) {
    for (std::size_t k = 0; k < count; k += kNoiseGroup) make_gaussian(&out[n][k]);
  }
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
