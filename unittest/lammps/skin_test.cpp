// The plugin thins or thickens the layer of ghosts where that pays, and changes no result by it.

#include <gtest/gtest.h>

#include <string>

#include "support/same_as_stock.h"

namespace shf::test {
namespace {

const std::string kDynamics =
    "pair_style dpd 0 1 1\npair_coeff * * 25 0.5\nfix move all nve\ntimestep 0.04\n";
// This leaves the ghosts as they are in the middle of a run.
const std::string kHalt =
    "variable now equal step\nfix stop all halt 10 v_now == 20 error continue\n";

class Skin : public testing::TestWithParam<int> {
 protected:
  void run_both(const std::string& script) {
    stock_.run(script);
    ours_.run(script);
    for (const char* name : {"xu", "v", "f"})
      EXPECT_LT(max_difference(ours_.per_atom(name), stock_.per_atom(name)), kSameAsStock) << name;
  }

  // Ours over stock's, of a number in the summary of the last run.
  double ratio_of(const std::string& label) {
    const auto last = [&](Simulation& simulation) {
      const std::string output = simulation.output();
      return std::stod(output.substr(output.rfind(label) + label.size()));
    };
    return last(ours_) / last(stock_);
  }

  ChainFile chain_;
  Simulation stock_{WithoutPlugin{}, GetParam(), chain_.flags()};
  Simulation ours_{GetParam(), chain_.flags({"-sf", "shf"})};
};

TEST_P(Skin, IsThinnedWhenEveryStepReneighbors) {
  run_both(fluid() + kDynamics + kHalt + "neighbor 0.2 bin\nrun 30");
  EXPECT_LT(ratio_of("Nghost:"), 0.85);
  // The next run must not take the thin layer for the script's.
  run_both("unfix stop\ntimestep 0.002\nrun 20");
  EXPECT_LT(ratio_of("Neighbor list builds ="), 3);
}

TEST_P(Skin, IsTheScriptsBetweenRuns) {
  run_both(fluid() + kDynamics + "neighbor 0.2 bin\nrun 20");
  EXPECT_EQ(ratio_of("Nghost:"), 1);
  run_both("timestep 0.002\nrun 20 pre no");
}

TEST_P(Skin, IsLeftAloneForAStyleThatMayNeedIt) {
  run_both(fluid() + kDynamics + kHalt + R"(
    neighbor 0.2 bin
    compute near all coord/atom cutoff 1
    compute total all reduce sum c_near
    fix mean all ave/time 10 2 20 c_total
    run 30
  )");
  EXPECT_EQ(ratio_of("Nghost:"), 1);
  EXPECT_EQ(ours_.value("f_mean"), stock_.value("f_mean"));
}

TEST_P(Skin, IsThickenedForBonds) {
  run_both(chains() + kDynamics + "comm_modify cutoff 1.3\ntimestep 0.02\nrun 60");
  EXPECT_LT(ratio_of("Neighbor list builds ="), 0.7);
  run_both("run 30 pre no");
}

// The stream carries atoms across one face and not the other.
TEST_P(Skin, LastsForAsLongAsNoPairIsMissed) {
  run_both(chains("block 0 7 0 6 0 4") + kDynamics + R"(
    create_atoms 2 random 260 5 NULL
    velocity all create 4 3 loop geom
    velocity all set 2 -1 0 sum yes
    pair_coeff * * 10 0.01
    comm_modify cutoff 1.3
    timestep 0.01
    run 120
  )");
  EXPECT_LT(ratio_of("Neighbor list builds ="), 0.33);
}

TEST_P(Skin, IsThickenedInABoxThatChanges) {
  const std::string script = chains() + R"(
    pair_style dpd 1 1 1
    pair_coeff * * 25 4.5
    timestep 0.02
    fix move all shf auto
    fix press all shf/press iso 30 30 2
  )";
  ours_.run(script + "run 60");
  Simulation every_step(GetParam(), chain_.flags({"-sf", "shf"}));
  every_step.run(script + "neigh_modify check no\nrun 60");
  EXPECT_LT(max_difference(ours_.per_atom("v"), every_step.per_atom("v")), 1e-7);
  EXPECT_LT(ours_.value("nbuild"), 30);
}

TEST_P(Skin, ShowsNoSampleAnAtomBeyondHalfOfTheScripts) {
  run_both(chains() + kDynamics + R"(
    timestep 0.02
    variable outside atom abs(x-2.5)-2.5
    compute furthest all reduce max v_outside
    fix samples all vector 11 c_furthest
    run 33
  )");
  ours_.run("run 440");
  EXPECT_LT(ours_.value("max(f_samples)"), 0.15);
}

INSTANTIATE_TEST_SUITE_P(Ranks, Skin, testing::Values(1, 2, 4));

}  // namespace
}  // namespace shf::test
