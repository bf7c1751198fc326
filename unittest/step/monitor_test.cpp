#include "step/monitor.h"

#include <gtest/gtest.h>

#include <random>

namespace shf {
namespace {

// The standard fluid at a step of 0.06.
constexpr Measures kStandard{0.065, 0.08, 0, 0.15, 0.06};

// 3000 atoms, of which `few` are of type `type` and have `odd` measures; with noise.
Census census_of(std::mt19937& random, const Measures& usual, int few = 0, const Measures& odd = {},
                 int type = 2) {
  std::uniform_real_distribution<double> spread(0.5, 1.5);
  Census census(2);
  for (int i = 0; i < 3000; ++i) {
    Measures m = i < few ? odd : usual;
    for (double* value : {&m.friction, &m.stiffness, &m.bonded}) *value *= spread(random);
    census.add(i < few ? type : 1, m);
  }
  return census;
}

SchemeOptions automatic() {
  return parse_scheme({"auto"});
}

TEST(Census, GivesMeansAndTheWorstAtoms) {
  Census census(2);
  for (int i = 0; i < 1000; ++i)
    census.add(1 + i % 2, {i < 30 ? 4.0 : 0.1 * (1 + i % 2), 0, i < 500 ? 2. : 0.});
  EXPECT_NEAR(census.mean(2).friction, (15 * 4 + 485 * 0.2) / 500, 1e-12);
  EXPECT_NEAR(census.mean(0).bonded, 2, 1e-12);
  EXPECT_NEAR(census.worst().friction, 4, 1e-12);
}

TEST(Accuracy, SeesAStickyFewOfAnyType) {
  std::mt19937 random(1);  // NOLINT(cert-msc*)
  Measures sticky = kStandard;
  sticky.friction = 0.3;
  EXPECT_LT(largest_error(automatic(), parts_of(census_of(random, kStandard), 1)), 0.02);
  for (const int type : {1, 2}) {
    const std::vector<Part> parts = parts_of(census_of(random, kStandard, 90, sticky, type), 1);
    EXPECT_GT(largest_error(automatic(), parts), 0.1);
    EXPECT_LT(largest_error(automatic(), parts, safe_factor(automatic(), parts)), kWarningLevel);
  }
}

// A few atoms of a type are noisy, and here they sit at each threshold in turn.
TEST(Monitor, DoesNotFlapAtAnyThreshold) {
  std::mt19937 random(2);  // NOLINT(cert-msc*)
  int changes_in_all = 0;
  for (int level = 0; level < 40; ++level) {
    Measures odd = kStandard;
    odd.friction = 0.06 + 0.002 * level;
    odd.bonded = 0.2 + 0.03 * level;
    Monitor monitor;
    SchemeOptions scheme = automatic();
    int changes = 0;
    for (int n = 0; n < 40; ++n) {
      const SchemeOptions before = scheme;
      monitor.note(census_of(random, kStandard, 40, odd), 0, 2);
      monitor.choose({}, scheme);
      EXPECT_GE(scheme.substeps, before.substeps) << level;
      EXPECT_GE(scheme.implicit_drag, before.implicit_drag) << level;
      changes += scheme.implicit_drag != before.implicit_drag ? 1 : 0;
    }
    changes_in_all += changes;
  }
  EXPECT_GT(changes_in_all, 10);
  EXPECT_LT(changes_in_all, 35);
}

TEST(Monitor, WaitsForAHotStartToCool) {
  std::mt19937 random(3);  // NOLINT(cert-msc*)
  Monitor monitor;
  for (const double heat : {8., 4., 2., 1.4, 1.1}) {
    monitor.note(census_of(random, {0.065, 0.08 * heat, 0, 0.15 * heat, 0.06}), 0, 1);
    EXPECT_FALSE(monitor.warrants_warning(1));
  }
  monitor.note(census_of(random, {0.065, 0.085, 0, 0.16, 0.06}), 0, 1);
  EXPECT_TRUE(monitor.warrants_warning(1));
}

}  // namespace
}  // namespace shf
