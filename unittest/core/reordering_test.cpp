#include "core/reordering.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <random>
#include <vector>

namespace shf {
namespace {

TEST(Reordering, MovesWholeRowsOfAnyWidthAndNothingBeyondThem) {
  constexpr std::size_t kRows = 37;
  std::vector<std::uint32_t> order(kRows);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), std::mt19937(1));
  std::vector<double> scratch(3 * kRows);

  for (std::size_t width = 1; width <= 20; ++width) {
    std::vector<std::size_t> expected((kRows + 1) * width);
    for (std::size_t k = 0; k < expected.size(); ++k)
      expected[k] = k < kRows * width ? order[k / width] * width + k % width : k;
    std::vector<std::uint32_t> numbers(expected.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    Reordering(order, scratch.data()).apply(numbers.data(), width * sizeof(std::uint32_t));
    EXPECT_TRUE(std::equal(numbers.begin(), numbers.end(), expected.begin())) << width;
  }
}

}  // namespace
}  // namespace shf
