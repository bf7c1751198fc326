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

// The skin is so thick that LAMMPS would not reneighbour by itself. What is right is a stock run
// that does so on every step.
void expect_fresh_ghosts(const std::string& system, const std::string& commands) {
  const ChainFile chain;
  const std::string start = "variable flip atom (id+step)%3>0\nvariable kind atom 1+v_flip\n" +
                            system + "neighbor 1.5 bin\n";
  for (const int ranks : {1, 2}) {
    Simulation stock(WithoutPlugin{}, ranks, chain.flags());
    stock.run(start + "neigh_modify check no\n" + commands);
    Simulation ours(ranks, chain.flags(kSuffix));
    ours.run(start + commands);
    EXPECT_LT(max_difference(ours.per_atom("v"), stock.per_atom("v")), 1e-8) << commands;
  }
}

const std::string kUnlike = kCold + "pair_coeff 1 2 60 9\n";

TEST(GhostAttributes, FollowCommandsBetweenRunsWithoutSetUp) {
  const auto between = [](const std::string& command) {
    return "run 3\n" + command + "\nrun 9 pre no";
  };
  expect_fresh_ghosts(fluid() + kUnlike, between("set atom 1*99 type 2"));
  expect_fresh_ghosts(chains() + kCold + "neigh_modify exclude molecule/intra all\n",
                      between("set atom 1*99 mol 1"));
  expect_fresh_ghosts(fluid() + kCold + "group a id 1:9\nneigh_modify exclude group a a\n",
                      between("group a id 10:120"));
  expect_fresh_ghosts("atom_style charge\n" + fluid() + R"(
    set type 1 charge 1.1
    set type 2 charge -1.3
    fix move all nve
    pair_style dpd/coul/slater/long 0 1 1 0.25 1.5
    pair_coeff * * 25 4.5 yes
    kspace_style ewald 1e-3
  )",
                      between("set atom 1*11 charge -1.3\nset atom 131*141 charge 1.1"));
}

TEST(GhostAttributes, FollowFixSet) {
  if (!Simulation().has_style("fix", "set")) GTEST_SKIP() << "This LAMMPS has no fix set";
  expect_fresh_ghosts(fluid() + kUnlike, "fix edit all set 2 0 group all type v_kind\nrun 12");
  expect_fresh_ghosts(chains() + kCold + "neigh_modify exclude molecule/intra all\n",
                      "fix edit all set 2 0 group all mol v_kind\nrun 12");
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
