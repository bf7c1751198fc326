#include "step/impulses.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace shf {
namespace {

TEST(Impulses, StandForHalfOfTheGapsOnEitherSide) {
  for (int steps = 1; steps < 60; ++steps) {
    for (const double longest : {0.0, 1.0, 1.9, 2.0, 3.7, 11.0, double{INFINITY}}) {
      const Impulses impulses(steps, longest);
      std::vector<int> places = {0};
      for (int step = 1; step <= steps; ++step) {
        if (impulses.weight(step) != 0) places.push_back(step);
      }
      ASSERT_EQ(places.back(), steps);
      ASSERT_EQ(static_cast<int>(places.size()), impulses.count() + 1);
      places.push_back(steps + places[1]);
      for (std::size_t k = 1; k + 1 < places.size(); ++k) {
        EXPECT_LE(places[k] - places[k - 1], std::max(longest, 1.0));
        EXPECT_EQ(impulses.weight(places[k]), (places[k + 1] - places[k - 1]) / 2.0);
      }
    }
  }
}

}  // namespace
}  // namespace shf
