// Both owners of a pair see it, and see it alike, on whatever schedule the script reneighbours.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::vector<std::string> kSuffix = {"-sf", "shf"};
const std::string kCold = "pair_style dpd 0 1 1\npair_coeff * * 25 4.5\nfix move all nve\n";
const std::string kShear = "fix shear all deform 1 xy erate 0.6 remap v\n";
const std::string kPrism = "prism 0 5 0 4.5 0 4 0 0 0";

TEST(Reneighboring, KeepsAScheduleThatMissesNoPair) {
  for (const std::string schedule : {"every 2 delay 0 check no", "every 3 delay 6 check no"}) {
    const std::string script = fluid() + kCold + R"(
      neighbor 2 bin
      region low block 0 5 0 4.5 0 2
      fix push all addforce 5 0 0 region low
      neigh_modify )" + schedule +
                               "\nrun 60";
    Simulation stock(WithoutPlugin{}, 2);
    stock.run(script);
    Simulation ours(2, kSuffix);
    ours.run(script);
    EXPECT_EQ(ours.value("nbuild"), stock.value("nbuild"));
    EXPECT_LT(max_difference(ours.per_atom("x"), stock.per_atom("x")), 1e-8);
    EXPECT_FALSE(contains(ours.output(), "WARNING"));
  }
}

TEST(Reneighboring, IsEarlyWhereAPairCouldBeMissedAndSaysSo) {
  for (const std::string& start : {fluid(), fluid(kPrism) + kShear}) {
    for (const std::string check : {"yes", "no"}) {
      Simulation stock(WithoutPlugin{}, 2);
      stock.run(start + kCold + "run 40");
      Simulation ours(2, kSuffix);
      ours.run(start + kCold + "neigh_modify every 20 delay 20 check " + check + "\nrun 40");
      EXPECT_NEAR(ours.value("pe"), stock.value("pe"), 1e-8);
      EXPECT_NEAR(ours.value("pxy"), stock.value("pxy"), 1e-8);
      EXPECT_TRUE(contains(ours.output(), "'neigh_modify every 20 delay 20' could miss DPD pairs"));
    }
  }
}

TEST(Reneighboring, IsCalledDangerousOnlyWhereAListCanHaveMissedPairs) {
  const auto dangerous = [](const std::string& lines) {
    Simulation ours(1, kSuffix);
    ours.run(fluid() + kCold + "neighbor 0.02 bin\n" + lines + "\nrun 20");
    return ours.value("ndanger");
  };
  const std::string overlay =
      "pair_style hybrid/overlay dpd 0 1 1 soft 1\npair_coeff * * dpd 25 4.5\npair_coeff * * soft "
      "1\n";
  EXPECT_EQ(dangerous(""), 0);
  EXPECT_EQ(dangerous("neigh_modify every 2"), 0);
  EXPECT_EQ(dangerous(overlay), 0);
  EXPECT_GT(
      dangerous("neighbor 0.3 bin\ntimestep 0.02\nrun_style respa 2 2\nneigh_modify every 10"), 0);
}

TEST(Reneighboring, TheLogExplainsItsCountOfNoNeighbors) {
  Simulation ours(1, kSuffix);
  ours.run(fluid() + kCold + "run 1");
  EXPECT_TRUE(contains(ours.output(), "so LAMMPS counts 0 neighbors"));
}

// Stock LAMMPS gives some ghosts the wrong velocity unless all atoms are in the group of fix
// deform.
TEST(GhostVelocities, ConserveMomentumUnderShearOfASubgroup) {
  for (const std::string& settings : {std::string(), std::string("newton off\n"), kOnTheList}) {
    for (const int ranks : {1, 2}) {
      Simulation ours(ranks, kSuffix);
      ours.run(settings + fluid(kPrism) + kCold + R"(
        group some type 1
        fix shear some deform 1 xy erate 0.6 remap v
        compute total all reduce sum fx
        run 10)");
      EXPECT_NEAR(ours.value("c_total"), 0, 1e-10) << settings;
    }
  }
}

TEST(GhostVelocities, AreThoseOfStockWhenTheSubgroupHasAllAtoms) {
  const std::string script =
      fluid(kPrism) + kCold +
      "group some type 1 2\nfix shear some deform 1 xy erate 0.6 remap v\nrun 20";
  Simulation stock(WithoutPlugin{}, 2);
  stock.run(script);
  Simulation ours(2, kSuffix);
  ours.run(script);
  EXPECT_LT(max_difference(ours.per_atom("v"), stock.per_atom("v")), 1e-8);
}

TEST(GhostVelocities, ConserveMomentumBesideTheMarkersOfSrp) {
  const ChainFile chain;
  for (const int ranks : {1, 2}) {
    Simulation ours(ranks, chain.flags(kSuffix));
    ours.run(chains(kPrism) + R"(
      set group all type 1
      velocity all zero linear
      pair_style hybrid dpd 1 1 1 srp 0.8 1 mid
      pair_coeff 1 1 dpd 25 4.5
      pair_coeff 1 2 none
      pair_coeff 2 2 srp 20
      fix move all nve
    )" + kShear +
             "run 30");
    EXPECT_NEAR(ours.value("abs(vcm(all,y)) + abs(vcm(all,z))"), 0, 1e-12);
  }
}

TEST(GhostVelocities, ConserveMomentumUnderRespaWithNewtonOff) {
  Simulation ours(2, kSuffix);
  ours.run("newton off\n" + fluid() + kCold + "run_style respa 2 2\nrun 20");
  EXPECT_NEAR(ours.value("abs(vcm(all,x)) + abs(vcm(all,y)) + abs(vcm(all,z))"), 0, 1e-12);
}

}  // namespace
}  // namespace shf::test
