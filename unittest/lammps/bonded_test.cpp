// Our kernel works out the commonest bond and angle styles, and must give what they give.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/same_as_stock.h"

namespace shf::test {
namespace {

// With more types than a vector has lanes, or few enough to be held in one.
std::string typed_chains(int types) {
  const std::string count = std::to_string(types);
  const std::string room =
      " extra/bond/per/atom 4 extra/angle/per/atom 3 extra/special/per/atom 60";
  return "atom_style molecular\n" +
         box(kBlock, "bond/types " + count + " angle/types " + count + room) + R"(
    molecule chain ${chain}
    create_atoms 0 random 47 1 NULL mol chain 2
    group some id 1:100
    comm_modify cutoff 2
    fix move all nve
  )" + kMassesAndVelocities +
         "run 0 post no\nset group some bond " + count + " angle " + count + "\n";
}

const std::string kNoPairForces = "pair_style dpd 0 1 1\npair_coeff * * 0 0\n";
const std::string kPairForces = "pair_style dpd 0 1 1\npair_coeff * * 25 4.5\n";
const std::string kHarmonic = "bond_style harmonic\nbond_coeff * 40 0.45\nbond_coeff 1 70 0\n";
const std::string kCosine = "angle_style cosine\nangle_coeff * 2\nangle_coeff 1 5\n";

std::vector<Setting> laws() {
  return {
      {"HarmonicBonds", kHarmonic + "angle_style zero\nangle_coeff *\n"},
      {"FeneBonds",
       "bond_style fene\nbond_coeff * 30 1.5 0.3 0.42\nbond_coeff 1 20 2 1 0.3\nangle_style "
       "zero\nangle_coeff *\n"},
      {"CosineAngles", "bond_style zero\nbond_coeff *\n" + kCosine},
      {"CosineSquaredAngles",
       "bond_style zero\nbond_coeff *\nangle_style cosine/squared\nangle_coeff * 5 "
       "110\nangle_coeff "
       "1 3 180\n"},
      {"HarmonicAngles",
       "bond_style zero\nbond_coeff *\nangle_style harmonic\nangle_coeff * 3 120\nangle_coeff 1 6 "
       "180\n"},
  };
}

// Returns how far the velocities differ. No command asks for anything per atom, which would leave
// the step to the stock style.
double expect_stock_results(const std::string& script, int ranks) {
  const ChainFile chain;
  Simulation stock(WithoutPlugin{}, ranks, chain.flags());
  Simulation ours(ranks, chain.flags({"-sf", "shf"}));
  for (Simulation* simulation : {&stock, &ours}) simulation->run(script + "run 15");
  for (const char* name : {"xu", "f"})
    EXPECT_LT(max_difference(ours.per_atom(name), stock.per_atom(name)), 1e-9) << name;
  for (const char* formula : {"ebond", "eangle", "pxx", "pyy", "pzz", "pxy", "pxz", "pyz"})
    EXPECT_NEAR(ours.value(formula), stock.value(formula), 1e-10) << formula;
  return max_difference(ours.per_atom("v"), stock.per_atom("v"));
}

class BondedLaw : public testing::TestWithParam<Setting> {};

TEST_P(BondedLaw, IsStockOnEveryInstructionSet) {
  on_every_instruction_set([] {
    for (const int types : {2, 9}) {
      // With no pair forces, only the kernel's other rounding can make a difference.
      EXPECT_GT(expect_stock_results(typed_chains(types) + kNoPairForces + GetParam().script, 1),
                0);
    }
  });
}

TEST_P(BondedLaw, IsStockOnAnyRanksWithNewtonOnOrOff) {
  int ranks = 1;
  for (const char* newton : {"newton on\n", "newton off\n", "newton on off\n"})
    expect_stock_results(newton + typed_chains(2) + kPairForces + GetParam().script, ++ranks);
}

TEST_P(BondedLaw, IsStockPerAtom) {
  expect_same_as_stock({"", typed_chains(2) + kPairForces + GetParam().script});
}

INSTANTIATE_TEST_SUITE_P(Styles, BondedLaw, testing::ValuesIn(laws()), kName);

TEST(BondedKernel, FollowsCoefficientsThatChange) {
  const std::string start = typed_chains(2) + kPairForces + kCosine;
  expect_stock_results(start + kHarmonic + R"(
    variable k equal 20+3*step
    fix stiffen all adapt 1 bond harmonic k 1 v_k angle cosine k 2 v_k
  )",
                       2);
  expect_stock_results(start + R"(
    bond_style fene
    bond_coeff * 30 1.5 0.3 0.42
    run 10 pre no every 5 "bond_coeff 2 25 1.6 0.1 0.45"
  )",
                       2);
}

TEST(BondedKernel, TakesStraightAnglesAndBondsOfNoLength) {
  const std::string straight = R"(
    set atom 1 x 1 y 1 z 1
    set atom 2 x 1.5 y 1 z 1
    set atom 3 x 2 y 1 z 1
    set atom 4 x 2.5 y 1 z 1
    set atom 5 x 3 y 1 z 1
    group rod id 1:5
    velocity rod set 0 0 0
  )";
  const std::string start = typed_chains(2) + kNoPairForces + kHarmonic + straight;
  expect_stock_results(start + "angle_style harmonic\nangle_coeff * 3 180\n", 1);
  expect_stock_results(start + "set atom 1*5 x 1\nangle_style zero\nangle_coeff *\n", 1);
}

TEST(BondedKernel, LeavesAnOverstretchedFeneBondToLammps) {
  const std::string script = typed_chains(2) + kNoPairForces + kCosine +
                             "bond_style fene\nbond_coeff * 2 1.5 0 1\nbond_coeff 1 2 0.5 0 1\n";
  expect_stock_results(script, 1);
  const ChainFile chain;
  Simulation ours(1, chain.flags({"-sf", "shf"}));
  ours.run(script + "run 5");
  EXPECT_TRUE(contains(ours.output(), "FENE bond too long: 5 "));
}

TEST(TopologyLists, AreStockWithTermsTurnedOffAndInAThinBox) {
  const std::string styles = kPairForces + kHarmonic + kCosine;
  for (const char* newton : {"newton on\n", "newton off\n"}) {
    expect_stock_results(newton + typed_chains(2) + styles + "delete_bonds some multi special\n",
                         2);
    // In so thin a box, the nearest image depends on when the lists are made.
    expect_stock_results(newton + chains("prism 0 9 0 8 0 1.3 2 1 1") + kNoPairForces +
                             "neigh_modify check no\nfix move all nve\n",
                         2);
  }
}

// Chains that are joined end to end give an atom 6 partners, and joined in the middle 9. The kernel
// has room for 4 or for 8, and asks about more.
TEST(BondedPairs, AreStockForAnyNumberOfPartners) {
  for (const int joint : {0, 5, 3}) {
    std::string script = chains("block 0 4 0 4 0 4") + kPairForces + R"(
      bond_coeff 1 1 0.45
      comm_modify cutoff 4
      fix move all nve
    )";
    for (int atom = joint; joint > 0 && atom < 235; atom += 10) {
      script += "create_bonds single/bond 1 " + std::to_string(atom) + " " +
                std::to_string(joint == 5 ? atom + 1 : atom + 5) + "\n";
    }
    on_every_instruction_set([&] { expect_stock_results(script, 1); });
  }
}

TEST(TopologyLists, LeaveAMissingAtomToLammps) {
  const std::string script = typed_chains(2) + kNoPairForces + kHarmonic + kCosine + R"(
    group gone id 3
    delete_atoms group gone compress no
    thermo_modify lost/bond warn
  )";
  expect_stock_results(script, 4);
  const ChainFile chain;
  Simulation lenient(4, chain.flags({"-sf", "shf"}));
  lenient.run(script + "run 10");
  EXPECT_TRUE(contains(lenient.output(), "Bond atoms missing at step"));
}

// The error comes while a stand-in is in the place of the angle style.
TEST(BondedKernel, PutsTheStylesBackAfterAnError) {
  const std::string script = typed_chains(2) + kNoPairForces + kCosine +
                             "bond_style fene\nbond_coeff * 1 0.6 0 1\nset atom 1 vy 150\n";
  for (const char* next : {"", "angle_coeff 1 3", "angle_style cosine\nangle_coeff * 1", "clear"}) {
    const ChainFile chain;
    Simulation simulation(1, chain.flags({"-sf", "shf"}));
    simulation.run(script);
    ASSERT_TRUE(contains(simulation.error_of("run 1"), "Bad FENE bond"));
    simulation.run(next);
    if (std::string(next) == "clear") continue;
    simulation.run("bond_coeff * 1 5 0 1\nset atom 1 vy 0\nthermo_style custom eangle\nrun 2");
    EXPECT_GT(simulation.value("eangle"), 0);
  }
}

}  // namespace
}  // namespace shf::test
