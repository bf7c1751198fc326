// Our kernel works out the commonest bond and angle styles, and must give what they give.

#include <gtest/gtest.h>

#include <regex>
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
  )" + kMassesAndVelocities +
         "run 0 post no\nset group some bond " + count + " angle " + count +
         "\nfix move all shf shadow substeps 3\n";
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

// The sub-styles of a hybrid are left to LAMMPS's own code.
std::string with_hybrids(std::string script) {
  for (const std::string kind : {"bond", "angle"}) {
    std::smatch style;
    std::regex_search(script, style, std::regex(kind + "_style (\\S+)"));
    const std::string name = style[1];
    script = std::regex_replace(script, std::regex(kind + "_style"), "$& hybrid");
    script = std::regex_replace(script, std::regex(kind + "_coeff \\S+"), "$& " + name);
  }
  return script;
}

// Returns how far the velocities differ. No command asks for anything per atom, which would leave
// the energy to the stock style.
double expect_stock_results(const std::string& script, int ranks) {
  const ChainFile chain;
  Simulation stock(ranks, chain.flags({"-sf", "shf"}));
  Simulation ours(ranks, chain.flags({"-sf", "shf"}));
  stock.run(with_hybrids(script) + "run 15");
  ours.run(script + "run 15");
  for (const char* name : {"xu", "f"})
    EXPECT_LT(max_difference(ours.per_atom(name), stock.per_atom(name)), 1e-9) << name;
  for (const char* formula : {"ebond", "eangle"})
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

TEST_P(BondedLaw, IsStockUnderFixNve) {
  const std::string script = typed_chains(2) + kNoPairForces + GetParam().script +
                             "unfix move\nfix move all nve\nthermo 4\nrun 15";
  const ChainFile chain;
  Simulation stock(WithoutPlugin{}, 2, chain.flags());
  Simulation ours(2, chain.flags({"-sf", "shf"}));
  stock.run(std::regex_replace(script, std::regex("shf shadow.*"), "nve"));
  ours.run(script);
  const double difference = max_difference(ours.per_atom("v"), stock.per_atom("v"));
  EXPECT_GT(difference, 0);
  EXPECT_LT(difference, 1e-9);
  EXPECT_NEAR(ours.value("press"), stock.value("press"), 1e-10);
}

TEST_P(BondedLaw, IsStockOnAnyRanksWithNewtonOnOrOff) {
  int ranks = 1;
  for (const char* newton : {"newton on\n", "newton off\n", "newton on off\n"})
    expect_stock_results(newton + typed_chains(2) + kPairForces + GetParam().script, ++ranks);
}

TEST_P(BondedLaw, HasEnergiesPerAtomThatAddUp) {
  const ChainFile chain;
  Simulation ours(2, chain.flags({"-sf", "shf"}));
  ours.run(typed_chains(2) + kPairForces + GetParam().script + R"(
    compute each all pe/atom bond angle
    compute sum all reduce sum c_each
    thermo_style custom emol c_sum
    run 5)");
  EXPECT_NEAR(ours.value("c_sum") / ours.value("emol * atoms"), 1, 1e-12);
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

TEST(BondedKernel, IsNotScaledWithThePairStyle) {
  expect_same_as_stock({"", chains() + R"(
    pair_style hybrid/scaled 0.5 dpd 0 1 1 0.7 soft 1
    pair_coeff * * dpd 25 4.5
    pair_coeff * * soft 10
    fix move all nve
  )"});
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
  EXPECT_TRUE(contains(ours.output(), "FENE bond too long: 1 "));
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
    on_every_instruction_set([&] { expect_same_as_stock({"OnOneRank", script}); });
  }
}

// The error comes while the kernel has taken some of the terms off LAMMPS's lists.
TEST(BondedKernel, GivesTheTermsBackAfterAnError) {
  const std::string script = typed_chains(2) + kNoPairForces + kCosine + R"(
    unfix move
    fix move all nve
    bond_style fene
    bond_coeff * 1 0.6 0 1
    set atom 235 vy 150
  )";
  const ChainFile chain;
  Simulation simulation(1, chain.flags({"-sf", "shf"}));
  ASSERT_TRUE(contains(simulation.error_of(script + "run 2"), "Bad FENE bond"));
  simulation.run("bond_coeff * 1 5 0 1\nvelocity all set 0 0 0\nthermo_style custom emol\nrun 2");
  const double energy = simulation.value("emol");
  simulation.run("variable shf_without string bonds\nrun 0");
  EXPECT_EQ(simulation.value("emol"), energy);
}

}  // namespace
}  // namespace shf::test
