// The short cuts of the search and of the weights: against stock at temperature 0, and with noise
// against LAMMPS's neighbour list, on every instruction set.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/model.h"
#include "support/same_as_stock.h"

namespace shf::test {
namespace {

const std::string kStyle =
    "variable T index 0\npair_style dpd ${T} 1 1\npair_coeff * * 25 4.5\nfix move all nve\n";

// Short enough for pairs to be kept, and for long enough that several searches are outlived.
const std::string kShortSteps = "timestep 0.001\n";
const std::string kAWhileAtShortSteps = kShortSteps + "run 70\n";

std::vector<Setting> paths() {
  const std::string large = kStyle + R"(
    set group all type 1
    set group all type/ratio 2 0.1 5
    pair_coeff 1 2 10 2 1.5
    pair_coeff 2 2 5 1 2
    neighbor 0.3 multi
  )";
  const std::string distant_bonds =
      "special_bonds lj 0 0.5 1\n" + chains() + kStyle + "create_bonds many all all 1 0 0.15\n";
  const std::string five_types = R"(
    region box block 0 5 0 4.5 0 4
    create_box 5 box
    comm_modify vel yes
    timestep 0.01
    create_atoms 1 random 240 1 NULL
    variable kind atom 1+floor(x*100)%5
    set group all type v_kind
    mass * 1
  )" + kStyle + "pair_coeff 1 3* 40 3\npair_coeff 2 4 15 9 0.9\npair_coeff 5 5 30 1 1.2\n";
  const std::string bodies = "special_bonds lj 1 1 1\n" + chains() + kStyle +
                             "group some molecule 1:40\ngroup one type 1\n";
  return {
      {"LargeBeads", fluid() + large},
      {"LargeBeadsWithTheirOwnGhostsOnFourRanks", fluid() + large + "comm_modify mode multi\n"},
      {"LargeBeadsThatReachAll",
       fluid("prism 0 5 0 4.5 0 4.2 1 0.5 0.5") + large + "pair_coeff 1 2 5 1 2\n"},
      {"FiveTypesOnThreeRanks", five_types},
      {"BondsBetweenDistantIds", distant_bonds},
      {"BondsAndExclusionsOnFourRanks",
       distant_bonds + "neigh_modify exclude molecule/intra all exclude type 2 2\n"},
      {"ExcludedWithinMoleculesOnOneRank", bodies + "neigh_modify exclude molecule/intra some\n"},
      {"ShortStepsOnOneRank", fluid() + kStyle + kAWhileAtShortSteps},
      {"ShortStepsWithBondsOnThreeRanks", distant_bonds + kAWhileAtShortSteps},
      {"ShortStepsUnderShearOnFourRanks", fluid("prism 0 5 0 4.5 0 4 2.4 0 0") + kStyle +
                                              "fix shear all deform 1 xy erate 0.3 remap v\n" +
                                              kAWhileAtShortSteps},
      {"ManyExclusions",
       bodies +
           "neigh_modify exclude molecule/inter one exclude group one some exclude type 1 2\n"},
  };
}

class FastPath : public testing::TestWithParam<Setting> {};

TEST_P(FastPath, IsStockAtTemperatureZero) {
  on_every_instruction_set([&] { expect_same_as_stock(GetParam()); });
}

TEST_P(FastPath, HasTheNoiseOfTheNeighborList) {
  const ChainFile chain;
  const std::vector<std::string> flags = chain.flags({"-sf", "shf", "-var", "T", "1"});
  const int ranks = ranks_for(GetParam());
  Simulation listed(ranks, flags);
  listed.run(GetParam().script + "neighbor 0.3 bin\ncomm_modify mode single\n" + kOnAnyList +
             "run 20");
  ASSERT_TRUE(contains(listed.output(), "with LAMMPS's neighbor list"));
  on_every_instruction_set([&] {
    Simulation own(ranks, flags);
    own.run(GetParam().script + "run 20");
    EXPECT_LT(max_difference(own.per_atom("v"), listed.per_atom("v")), 1e-8);
  });
}

INSTANTIATE_TEST_SUITE_P(Paths, FastPath, testing::ValuesIn(paths()), kName);

// LAMMPS reorders the atoms whenever it reneighbours, so pairs are not kept if it always does.
TEST(KeptPairs, GiveEachSchemeTheTrajectoryOfFreshOnes) {
  for (const Family& family : families()) {
    SCOPED_TRACE(family.arguments);
    const std::string script =
        fluid() + kShortSteps + family.fix() + "pair_style dpd/shf 1 1 1\npair_coeff * * 25 4.5\n";
    Simulation kept(2);
    Simulation fresh(2);
    kept.run(script + "run 90");
    fresh.run(script + "neigh_modify check no\nrun 90");
    EXPECT_LT(max_difference(phase_point(kept), phase_point(fresh)), 1e-10);
  }
}

TEST(KeptPairs, TakeMemoryOnlyAtShortSteps) {
  const auto megabytes_after = [](const std::string& settings) {
    Simulation simulation(1, {"-sf", "shf"});
    simulation.run(fluid() + kStyle + "replicate 3 3 3\n" + settings + "run 40\nrun 0");
    const std::string output = simulation.output();
    return std::stod(output.substr(output.rfind("(min/avg/max) = ") + 16));
  };
  const double keeping = megabytes_after(kShortSteps);
  EXPECT_LT(megabytes_after("timestep 0.02\n"), keeping - 0.5);
  EXPECT_LT(megabytes_after(kShortSteps + "neighbor 0 bin\n"), keeping - 0.5);
}

}  // namespace
}  // namespace shf::test
