#include "core/select_indices.h"

#include <gtest/gtest.h>

#include <random>
#include <vector>

namespace shf {
namespace {

// One list serves for all trials, as it does for all steps.
TEST(SelectIndices, ListsWhatAPlainLoopWould) {
  std::mt19937 random(2718);
  std::vector<int> indices;
  for (int trial = 0; trial < 200; ++trial) {
    const int count = static_cast<int>(random() % 20);
    std::bernoulli_distribution coin(trial % 5 / 4.);
    std::vector<bool> passes(count);
    std::vector<int> expected;
    for (int i = 0; i < count; ++i) {
      passes[i] = coin(random);
      if (passes[i]) expected.push_back(i);
    }
    select_indices(count, indices, [&](int i) { return passes[i]; });
    EXPECT_EQ(indices, expected);
  }
}

}  // namespace
}  // namespace shf
