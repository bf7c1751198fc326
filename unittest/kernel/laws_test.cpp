// Each law's force is the slope of its energy, and single precision agrees with double.
#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "kernel/laws/laws-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {
namespace {

// The force and the energy at a distance r, for a cutoff of 1.5.
template <class T, template <class> class Law, class... Numbers>
std::array<double, 2> evaluate(double r, Numbers... parameters) {
  using V = Vec<CappedTag<T, 2>>;
  const PairLanes<V> pair{all<V>(r),           all<V>(1 / r), all<V>(1 / 1.5),
                          all<V>(1 - r / 1.5), all<V>(0.5),   all<V>(1.3)};
  const Potential<V> found = potential(Law<V>{all<V>(parameters)...}, pair);
  return {GetLane(found.force), GetLane(found.energy)};
}

template <template <class> class Law, class... Numbers>
void expect_consistent(Numbers... parameters) {
  for (const double r : {0.7, 0.9, 1.3}) {
    const std::array exact = evaluate<double, Law>(r, parameters...);
    const std::array rough = evaluate<float, Law>(r, parameters...);
    const double step = 1e-5;
    const double slope = (evaluate<double, Law>(r + step, parameters...)[1] -
                          evaluate<double, Law>(r - step, parameters...)[1]) /
                         (2 * step);
    const double tolerance = 1e-5 * (1 + std::abs(exact[0]));  // erfc is an approximation
    EXPECT_GT(std::abs(exact[0]), 0.01);
    EXPECT_NEAR(exact[0], -slope, tolerance);
    EXPECT_NEAR(rough[0], exact[0], tolerance);
    EXPECT_NEAR(rough[1], exact[1], tolerance);
  }
}

void check_all_laws() {
  expect_consistent<SoftRepulsion>(25.0);
  expect_consistent<ManyBody>(-40.0, 25.0, 1.0);
  expect_consistent<SlaterCoulomb>(1.0, 0.9, 4.0);
  expect_consistent<LennardJones>(4.0, 4.0, 0.1, 2.25);
}

}  // namespace
}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

TEST(Laws, AreConsistentInBothPrecisions) {
  shf::HWY_NAMESPACE::check_all_laws();
}
