// The definition of all noise: a pure function of what it is for and when it is drawn. It has no
// state, so it cannot depend on ranks, on the order of atoms or on how a run is split.
#pragma once

#include <Random123/philox.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace shf {

// Every use of noise has its own stream. The numbers fix trajectories: never reassign one.
enum class Stream : std::uint16_t {
  kPair = 0,            // one draw for each force evaluation
  kPairFirstHalf = 1,   // `noise independent`: the half-kick that starts a step
  kPairSecondHalf = 2,  // `noise independent`: the half-kick that ends it
  kKubo = 3,
  kWall = 4,
  kBarostat = 5,
  kProbe = 6,  // the displacements that measure how stiff the bonds are
};

struct NoiseKey {
  std::uint32_t seed = 0;
  Stream stream = Stream::kPair;
  std::uint16_t instance = 0;  // tells apart the sub-styles of a hybrid, which may share a seed
  std::uint32_t salt = 0;      // tells apart the simulations that share a seed; see state_sums.h

  // | seed xor salt: 32 | stream: 16, instance: 16 |
  [[nodiscard]] std::array<std::uint32_t, 2> words() const {
    return {seed ^ salt, static_cast<std::uint32_t>(stream) << 16U | instance};
  }
};

struct NoiseCounter {
  std::uint32_t low_id = 0;   // the smaller atom ID of a pair
  std::uint32_t high_id = 0;  // the larger one
  std::uint64_t draw = 0;     // counts steps; 48 bits are used
  std::uint16_t image = 0;    // tells apart the periodic images of one pair in a thin box

  // | low_id: 32 | high_id: 32 | draw, low: 32 | image: 16, draw, high: 16 |
  [[nodiscard]] std::array<std::uint32_t, 4> words() const {
    return {low_id, high_id, static_cast<std::uint32_t>(draw),
            std::uint32_t{image} << 16U | static_cast<std::uint16_t>(draw >> 32U)};
  }
};

// The standard number, which leaves a margin over the seven that pass BigCrush.
constexpr int kPhiloxRounds = 10;

inline std::array<std::uint32_t, 4> random_words(const NoiseKey& key, const NoiseCounter& counter) {
  const auto k = key.words();
  const auto c = counter.words();
  const auto words =
      r123::Philox4x32_R<kPhiloxRounds>()({{c[0], c[1], c[2], c[3]}}, {{k[0], k[1]}});
  return {words[0], words[1], words[2], words[3]};
}

// The inverse of the normal distribution function, as z = (1 - t) P(L). Here t is the probability
// of both tails beyond z, and L = -log2(t (2 - t)). The polynomials, highest power first, are
// least-squares fits on Chebyshev nodes; z is good to about 3 parts in a million, out to 6.3.
namespace inverse_normal {

// -log2(1 + m) / m, for 1 + m between sqrt(1/2) and sqrt(2)
constexpr std::array<float, 7> kLog = {-1.676931344e-01F, 2.677684433e-01F,  -2.961796045e-01F,
                                       3.595464748e-01F,  -4.806111884e-01F, 7.213596887e-01F,
                                       -1.442696534e+00F};
// P as a polynomial in L - kOrigin, for L < kTailStart
constexpr std::array<float, 8> kCentre = {3.753725902e-08F, -3.912847020e-07F, -2.040551541e-06F,
                                          6.782910129e-05F, -4.811365663e-04F, -3.468847001e-03F,
                                          2.392833143e-01F, 2.217919639e+00F};
// P as a polynomial in sqrt(L) - kOrigin, for the remaining 0.2% of draws
constexpr std::array<float, 7> kTail = {2.812809957e-04F,  -1.002487396e-03F, 1.481491419e-03F,
                                        -2.275850642e-03F, 4.368011249e-03F,  1.184490090e+00F,
                                        4.475368467e+00F};
constexpr float kOrigin = 4;
constexpr float kTailStart = 8;
constexpr std::int32_t kRootHalfBits = 0x3f3504f3;  // sqrt(1/2) as a float
constexpr int kMantissaBits = 23;

template <std::size_t N>
float polynomial(const std::array<float, N>& coefficients, float x) {
  float sum = coefficients[0];
  for (std::size_t i = 1; i < N; ++i) sum = std::fma(sum, x, coefficients[i]);
  return sum;
}

}  // namespace inverse_normal

// The top bit is the sign and the rest is t. Only correctly rounded operations appear, so every
// instruction set gives the same bits, and two ranks always agree about a pair.
inline float gaussian(std::uint32_t word) {
  using namespace inverse_normal;  // NOLINT(google-build-using-namespace)
  const float t = std::fma(static_cast<float>(word & 0x7fffffffU), 0x1p-31F, 0x1p-32F);
  float mantissa = t * (2 - t);
  std::int32_t bits = 0;
  std::memcpy(&bits, &mantissa, sizeof bits);
  const std::int32_t exponent = (bits - kRootHalfBits) >> kMantissaBits;
  bits -= exponent * (1 << kMantissaBits);
  std::memcpy(&mantissa, &bits, sizeof bits);
  const float m = mantissa - 1;
  const float depth = std::fma(m, polynomial(kLog, m), -kOrigin - static_cast<float>(exponent));
  const float size = (1 - t) * (depth < kTailStart - kOrigin
                                    ? polynomial(kCentre, depth)
                                    : polynomial(kTail, std::sqrt(depth + kOrigin) - kOrigin));
  return (word >> 31U) != 0 ? -size : size;
}

// Four independent standard normal numbers.
inline std::array<float, 4> gaussians(const NoiseKey& key, const NoiseCounter& counter) {
  const auto words = random_words(key, counter);
  return {gaussian(words[0]), gaussian(words[1]), gaussian(words[2]), gaussian(words[3])};
}

// A pair without transverse friction needs one number, which Philox2x32 gives for half the work.
// It has less room, so the larger generator turns the key and the draw into its key and two masks.
struct NarrowKey {
  std::uint32_t low_mask;
  std::uint32_t high_mask;
  std::uint32_t key;

  static NarrowKey of(const NoiseKey& key, std::uint64_t draw) {
    const auto words = random_words(key, {0, 0, draw});  // no atom has the ID 0
    return {words[0], words[1], words[2]};
  }
};

inline float lone_gaussian(const NoiseKey& key, const NoiseCounter& counter) {
  const NarrowKey narrow = NarrowKey::of(key, counter.draw);
  const std::uint32_t high = counter.high_id ^ std::uint32_t{counter.image} << 16U;
  return gaussian(r123::Philox2x32_R<kPhiloxRounds>()(
      {{counter.low_id ^ narrow.low_mask, high ^ narrow.high_mask}}, {{narrow.key}})[0]);
}

}  // namespace shf
