// What `auto` chooses for made-up systems, whose measures scale with the step as real ones do.

#include <gtest/gtest.h>

#include <functional>
#include <random>

#include "step/governor.h"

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

TEST(Census, GivesMeansAndTheWorstAtoms) {
  Census census(2);
  for (int i = 0; i < 1000; ++i)
    census.add(1 + i % 2, {i < 30 ? 4.0 : 0.1 * (1 + i % 2), 0, i < 500 ? 2. : 0.});
  census.add(1, {50}, Mover::kRigid);
  EXPECT_NEAR(census.mean(2).friction, (15 * 4 + 485 * 0.2) / 500, 1e-12);
  EXPECT_NEAR(census.mean(0).bonded, 2, 1e-12);
  EXPECT_NEAR(census.worst().friction, 4, 1e-12);
  census.scale(0.3);
  EXPECT_NEAR(census.mean(0).bonded, 0.18, 1e-12);
  EXPECT_NEAR(census.worst().friction, 1.2, 1e-12);
}

TEST(Accuracy, SeesAStickyFewOfAnyType) {
  std::mt19937 random(1);  // NOLINT(cert-msc*)
  const SchemeOptions shadow = parse_scheme({"shadow"});
  Measures sticky = kStandard;
  sticky.friction = 0.3;
  EXPECT_LT(largest_error(shadow, parts_of(census_of(random, kStandard), Doubt::kAgainst)), 0.02);
  for (const int type : {1, 2}) {
    const std::vector<Part> parts =
        parts_of(census_of(random, kStandard, 90, sticky, type), Doubt::kInFavour);
    EXPECT_GT(largest_error(shadow, parts), 0.1);
    EXPECT_LT(largest_error(shadow, parts, safe_factor(shadow, parts)), kWarningLevel);
  }
}

TEST(Monitor, WaitsForAHotStartToCool) {
  std::mt19937 random(3);  // NOLINT(cert-msc*)
  Monitor monitor;
  for (const double heat : {8., 4., 2., 1.4, 1.1}) {
    monitor.note(census_of(random, {0.065, 0.08 * heat, 0, 0.15 * heat, 0.06}), 0.06, 0);
    EXPECT_FALSE(monitor.is_settled());
  }
  const Measures cooled{0.065, 0.085, 0, 0.16, 0.06};
  monitor.note(census_of(random, cooled.scaled(0.5)), 0.03, 0);
  EXPECT_TRUE(monitor.is_settled()) << "a new step is no change of the system";
}

// Against every choice there is.
TEST(Chooser, FindsTheCheapestChoiceThatIsAccurate) {
  std::mt19937 random(4);  // NOLINT(cert-msc*)
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution<double>()(random));
  };
  for (int trial = 0; trial < 200; ++trial) {
    Findings found;
    found.h = 0.06;
    found.mean = {between(0.003, 5), between(0.01, 5), between(0.01, 10), 0.15, between(0.02, 0.2)};
    found.parts = {{1, false, found.mean}};
    Circumstances circumstances;
    circumstances.timestep = between(0.005, 1);
    circumstances.accuracy = between(0.005, 0.05);
    circumstances.cost_of_bonds = between(0.01, 0.5);
    const Chooser chooser(circumstances, found);
    const Choice chosen = chooser.cheapest();
    EXPECT_LE(chooser.judge(chosen).strain, Chooser::kAimOfOneStep);
    const double steps = circumstances.timestep / chosen.h;
    EXPECT_NEAR(steps, std::round(steps), 1e-9);

    double least = INFINITY;
    for (int n = 1; n < 3 * steps; ++n) {
      for (int kind = 0; kind < 12; ++kind) {
        const Choice other{circumstances.timestep / n, 1 + kind / 2, kind % 2 == 1};
        if (chooser.judge(other).strain <= Chooser::kAim)
          least = std::min(least, chooser.cost(other));
      }
    }
    EXPECT_LE(chooser.cost(chosen), 1.02 * least) << trial;
  }
}

class Governed : public testing::Test {
 protected:
  Governed() {
    circumstances_.timestep = 1;
    governor_.choice.h = 0.01;
  }

  // Returns how often the choice has changed. The measures are those at a step of 0.06.
  int follow(int censuses, const Measures& usual, int few = 0, const Measures& odd = {}) {
    int changes = 0;
    for (int n = 0; n < censuses; ++n) {
      const Choice before = governor_.choice;
      const double factor = before.h / 0.06;
      Survey survey;
      survey.census = census_of(random_, usual.scaled(factor), few, odd.scaled(factor));
      survey.h = before.h;
      while (!monitor_.count_step()) continue;
      if (governor_.wants_heat(circumstances_)) {
        survey.steps_of_heat = 200;
        survey.heat =
            3000 * 200 * heat_(before.h) + std::normal_distribution<double>(0, 2)(random_);
      }
      governor_.note(survey, circumstances_);
      changes += before.h != governor_.choice.h ? 1 : 0;
    }
    return changes;
  }

  std::mt19937 random_{2};  // NOLINT(cert-msc*)
  std::function<double(double)> heat_ = [](double) { return 0; };
  Circumstances circumstances_;
  Monitor monitor_;
  Governor governor_{monitor_};
};

// A few atoms of a type are noisy, and here they sit at each threshold in turn.
TEST_F(Governed, DoesNotFlapAtAnyThreshold) {
  double first_step = 0;
  for (int level = 0; level < 30; ++level) {
    Measures odd = kStandard;
    odd.stiffness = 0.1 * std::pow(1.1, level);
    follow(60, kStandard, 40, odd);
    if (level == 0) first_step = governor_.choice.h;
    EXPECT_LE(follow(40, kStandard, 40, odd), 1) << level;
  }
  EXPECT_LT(governor_.choice.h, 0.7 * first_step);
  follow(60, kStandard, 40, kStandard);
  EXPECT_GE(governor_.choice.h, first_step);
}

// With so little friction, it is the heat that limits the step. That is unlike the expected one.
TEST_F(Governed, HoldsTheMeasuredHeatNearItsLimit) {
  Measures weak = kStandard;
  weak.friction = 0.001;
  for (const double heat_at_limit : {0.025, 0.045}) {
    const auto rise = [&](double h) { return 0.02 * std::pow(h / heat_at_limit, 6); };
    heat_ = [&](double h) { return rise(h) * 3 * weak.scaled(h / 0.06).friction; };
    follow(150, weak);
    EXPECT_LT(rise(governor_.choice.h), 0.02);
    EXPECT_GT(governor_.choice.h, 0.75 * heat_at_limit);
  }
}

TEST_F(Governed, ShortensAtOnceForALargeKickAndIsSlowerToForgetASecond) {
  follow(20, kStandard);
  const double before = governor_.choice.h;
  EXPECT_FALSE(governor_.note_kick(30, false, circumstances_));
  EXPECT_TRUE(governor_.note_kick(1e4, false, circumstances_));
  EXPECT_LT(governor_.choice.h, 0.1 * before);
  const auto censuses_to_recover = [&] {
    int censuses = 0;
    for (; governor_.choice.h < before; ++censuses) follow(1, kStandard);
    return censuses;
  };
  const int first = censuses_to_recover();
  EXPECT_GT(first, 5);
  EXPECT_TRUE(governor_.note_kick(1e4, false, circumstances_));
  EXPECT_GT(censuses_to_recover(), first + 5);
}

}  // namespace
}  // namespace shf
