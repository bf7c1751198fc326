// Users keep one seed for ever. Simulations that differ must get different noise all the same.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::vector<std::string> kSuffix = {"-sf", "shf"};

// No integrator moves these atoms, and their drag is negligible beside the noise.
const std::string kLattice = "lattice sc 3\n" + box("block 0 10 0 10 0 10") + R"(
  create_atoms 1 box
  mass * 1
)";
const std::string kPlain = "pair_style dpd 1e8 0.9 7\npair_coeff * * 0 4.5\n";
const std::string kHybrid = "pair_style hybrid dpd 1e8 0.9 7\npair_coeff * * dpd 0 4.5\n";

std::string stirred(int seed) {
  return "velocity all create 1 " + std::to_string(seed) + " loop geom\n";
}

std::vector<double> noise_after(const std::string& script, int ranks = 1,
                                const std::vector<std::string>& flags = kSuffix) {
  Simulation simulation(ranks, flags);
  simulation.run(script + "\nrun 1");
  return simulation.per_atom("f");
}

// With 3000 components, the standard error is about 0.025.
double correlation(const std::vector<double>& a, const std::vector<double>& b) {
  double ab = 0;
  double aa = 0;
  double bb = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    ab += a[k] * b.at(k);
    aa += a[k] * a[k];
    bb += b[k] * b[k];
  }
  return std::abs(ab) / std::sqrt(aa * bb);
}

TEST(FreshNoise, DependsOnTheStartingStateAndNotOnTheRanks) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("data");
  Simulation().run(kLattice + stirred(1) + "write_data " + file);
  const std::string start = "comm_modify vel yes\nread_data " + file + "\n" + kPlain;
  const std::vector<double> first = noise_after(start);
  EXPECT_GT(correlation(first, noise_after(start, 3)), 1 - 1e-12);
  for (const std::string change : {"velocity all create 1 2", "set atom 5 vx 0.001",
                                   "set atom 9 x 0.01", "set atom 2 type 2"}) {
    EXPECT_LT(correlation(first, noise_after(start + change)), 0.1) << change;
  }
}

TEST(FreshNoise, IsNotReplayedByANewPairStyle) {
  for (const std::string& style : {kPlain, kHybrid}) {
    const std::string start = kLattice + stirred(1) + style;
    const std::string again = "run 1\nreset_timestep 0\npair_style none\n" + style;
    EXPECT_LT(correlation(noise_after(start), noise_after(start + again)), 0.1) << style;
  }
}

TEST(FreshNoise, PartsTheReplicasOfOneRestartFile) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart");
  for (const auto& flags : {kSuffix, std::vector<std::string>()}) {  // ours, and stock's
    Simulation(1, flags).run(kLattice + stirred(1) + kPlain + "run 2\nwrite_restart " + file);
    const std::string start = "read_restart " + file + "\n";
    EXPECT_LT(correlation(noise_after(start + stirred(2)), noise_after(start + stirred(3))), 0.1);
  }
}

TEST(FreshNoise, ContinuesInAHybridThatIsMadeAnewAfterARestart) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart");
  const std::vector<double> whole = noise_after(kLattice + stirred(1) + kHybrid +
                                                "run 2\nreset_timestep 0\nwrite_restart " + file);
  EXPECT_GT(correlation(whole, noise_after("read_restart " + file + "\n" + kHybrid, 2)), 1 - 1e-12);
}

// The first forces of a run are the second half of a kick.
TEST(FreshNoise, BeginsOnlyWithTheNextStepAfterAChange) {
  Simulation simulation(1, kSuffix);
  simulation.run(kLattice + stirred(1) + kPlain + "run 1");
  const std::vector<double> before = simulation.per_atom("f");
  simulation.run(stirred(2) + "run 0");
  EXPECT_GT(correlation(before, simulation.per_atom("f")), 0.999);
}

TEST(FreshNoise, KeepsALoopOverDataFilesWarm) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("data");
  Simulation simulation(2, kSuffix);
  simulation.run(fluid() + "write_data " + file);
  std::vector<double> temperatures;
  for (int segment = 0; segment < 80; ++segment) {
    simulation.run(kClear + "comm_modify vel yes\nread_data " + file + R"(
      pair_style dpd 1 1 7
      pair_coeff * * 25 9
      timestep 0.02
      fix move all nve
      run 25
      write_data )" +
                   file + " nocoeff");
    if (segment >= 20) temperatures.push_back(simulation.value("temp"));
  }
  EXPECT_TRUE(agrees(estimate(temperatures), 1, 0.025, 0.015));
}

}  // namespace
}  // namespace shf::test
