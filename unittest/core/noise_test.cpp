#include "core/noise.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <vector>

namespace shf {
namespace {

constexpr int kSamples = 400000;

// The published known-answer vectors of Random123, reached through our layout of key and counter.
TEST(Noise, MatchesRandom123KnownAnswers) {
  using Words = std::array<std::uint32_t, 4>;
  EXPECT_EQ(random_words({}, {}), (Words{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(random_words({0xa4093822, static_cast<Stream>(0x299f), 0x31d0},
                         {0x243f6a88, 0x85a308d3, 0x7344'13198a2e, 0x0370}),
            (Words{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
}

TEST(Noise, InvertsTheNormalDistributionOutToItsLastWord) {
  for (double word = 0; word < 0x1p31; word = std::floor(word * 1.001) + 1) {
    const double z = gaussian(static_cast<std::uint32_t>(word));
    const double tails = (word + 0.5) * 0x1p-31;
    const double density = std::sqrt(2 / M_PI) * std::exp(-z * z / 2);
    const double error_in_z = (std::erfc(z / std::sqrt(2)) - tails) / density;
    ASSERT_LT(std::abs(error_in_z), 4e-6 * z + 2e-7) << "word " << word;
    ASSERT_EQ(gaussian(static_cast<std::uint32_t>(word) | 1U << 31U), -z);
  }
  EXPECT_GT(gaussian(0), 6.3);
}

TEST(Noise, HasTheMomentsAndTailsOfAGaussian) {
  std::array<double, 5> sums{};
  std::array<double, 5> beyond{};
  for (std::uint32_t n = 0; n < kSamples; ++n) {
    for (const double z : gaussians({7}, {n % 1000, 1000 + n % 7, n / 1000})) {
      for (int k = 1; k <= 4; ++k) {
        sums[k] += std::pow(z, k);
        beyond[k] += std::abs(z) > k ? 1 : 0;
      }
    }
  }
  const double count = 4. * kSamples;
  const std::array<double, 5> moments = {1, 0, 1, 0, 3};
  const std::array<double, 5> variances = {0, 1, 2, 15, 96};
  for (int k = 1; k <= 4; ++k) {
    EXPECT_NEAR(sums[k] / count, moments[k], 4 * std::sqrt(variances[k] / count)) << "moment " << k;
    const double expected = count * std::erfc(k / std::sqrt(2));
    EXPECT_NEAR(beyond[k], expected, 4 * std::sqrt(expected)) << "beyond " << k;
  }
}

TEST(Noise, IsUncorrelatedAcrossSeedsStepsPairsAndStreams) {
  using Change = std::function<void(NoiseKey&, NoiseCounter&)>;
  const std::vector<Change> changes = {
      [](auto& key, auto&) { ++key.seed; },
      [](auto& key, auto&) { ++key.instance; },
      [](auto& key, auto&) { key.salt += 2; },
      [](auto& key, auto&) { key.stream = Stream::kPairFirstHalf; },
      [](auto&, auto& counter) { ++counter.draw; },
      [](auto&, auto& counter) { counter.draw += 1ULL << 32U; },
      [](auto&, auto& counter) { ++counter.low_id; },
      [](auto&, auto& counter) { ++counter.high_id; },
      [](auto&, auto& counter) { ++counter.image; },
      [](auto& key, auto& counter) { ++key.seed, --counter.draw; },
  };
  for (std::size_t c = 0; c < 2 * changes.size(); ++c) {  // for either generator
    double product = 0;
    double product_of_squares = 0;
    for (std::uint32_t n = 0; n < kSamples; ++n) {
      NoiseKey key{11, Stream::kPair, 0, c < changes.size() ? 0U : 5U};
      NoiseCounter counter{n % 500, 600, 1 + n / 500};
      const double first = lone_gaussian(key, counter);
      changes[c % changes.size()](key, counter);
      const double second = lone_gaussian(key, counter);
      product += first * second;
      product_of_squares += (first * first - 1) * (second * second - 1) / 2;
    }
    EXPECT_NEAR(product / kSamples, 0, 4 / std::sqrt(kSamples)) << "change " << c;
    EXPECT_NEAR(product_of_squares / kSamples, 0, 4 / std::sqrt(kSamples)) << "change " << c;
  }
}

}  // namespace
}  // namespace shf
