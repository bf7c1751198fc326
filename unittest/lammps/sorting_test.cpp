// The plugin sorts a large system sooner than LAMMPS's default asks, and changes nothing by it.

#include <gtest/gtest.h>

#include <ostream>
#include <string>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"
#include "support/temporary_directory.h"

namespace shf::test {
namespace {

const std::string kLargeBlock = "block 0 15 0 15 0 15";
const std::string kDynamics = "pair_style dpd/shf 1 1 2\npair_coeff * * 25 4.5\ntimestep 0.04\n";

std::string large_fluid(int atoms = 10000, const std::string& region = kLargeBlock) {
  return box(region) + "create_atoms 1 random " + std::to_string(atoms) + " 1 NULL\n" +
         kMassesAndVelocities + kDynamics;
}

// On one rank, only a sort changes the order of the atoms in a dump.
bool is_sorted_within(int steps, const std::string& script) {
  Simulation simulation(1);
  const TemporaryDirectory directory;
  const auto order_after = [&](const std::string& run) {
    simulation.run(run + "\nwrite_dump all custom " + directory.path("order") + " id");
    const std::string dump = directory.read("order");
    return dump.substr(dump.find("ITEM: ATOMS"));
  };
  simulation.run(script + "\nfix 1 all shf gw");
  const std::string first_order = order_after("run 0");
  return order_after("run " + std::to_string(steps) + " pre no") != first_order;
}

TEST(Sorting, IsHastenedInALargeSystemWithTheDefaultInterval) {
  EXPECT_TRUE(is_sorted_within(15, large_fluid()));
  EXPECT_FALSE(is_sorted_within(45, large_fluid() + "atom_modify sort 999 0"));
}

TEST(Sorting, IsLeftToLammpsIfAnotherFixHasPerAtomArrays) {
  const std::string script = large_fluid() + "fix labels all property/atom i_label";
  EXPECT_FALSE(is_sorted_within(15, script));
  EXPECT_TRUE(is_sorted_within(45, script));
}

TEST(Sorting, KeepsWhatAComputeStoresAfterTheSetUp) {
  const auto displacement = [](const std::string& settings) {
    Simulation simulation(1);
    simulation.run(large_fluid() + settings + R"(
      fix 1 all nve
      run 5
      compute moved all msd
      run 20 pre no
      thermo_style custom step c_moved[4]
      run 0
    )");
    return simulation.value("c_moved[4]");
  };
  EXPECT_NEAR(displacement(""), displacement("atom_modify sort 0 0"), 1e-8);
}

TEST(Sorting, IsLeftAloneInASmallSystemOrWhenOff) {
  EXPECT_FALSE(is_sorted_within(45, large_fluid(9999)));
  EXPECT_FALSE(is_sorted_within(45, large_fluid() + "atom_modify sort 0 0"));
}

struct LargeSystem {
  std::string name;
  std::string script;
  int ranks = 1;
};

std::ostream& operator<<(std::ostream& out, const LargeSystem& system) {
  return out << system.script;
}

std::vector<LargeSystem> large_systems() {
  // Every array of the atom style, and of the history, has a part in the forces or the step.
  const std::string melt =
      "atom_style full\n" + box(kBlock, kTopology) + "molecule chain ${chain}\n" + kChains + R"(
    set type 1 charge 0.2
    set type 2 charge -0.3
    replicate 4 5 5
    special_bonds lj/coul 0 0.5 1
    pair_style hybrid/overlay dpd/shf 1 1 2 coul/debye 1 1
    pair_coeff * * dpd/shf 25 4.5
    pair_coeff * * coul/debye
    group some id 1:24000:7
    fix push some addforce 1 0 0
    timestep 0.04
    fix 1 all shf shadow substeps 2
  )";
  return {
      {"Shadow", large_fluid() + "fix 1 all shf auto"},
      {"Ba", large_fluid() + "fix 1 all shf ba\nthermo 5"},
      {"Triclinic", large_fluid(10000, "prism 0 15 0 15 0 15 3 2 1") + "fix 1 all nve"},
      {"Wall", "boundary p p f\n" + large_fluid() +
                   "region slit block INF INF INF INF 0 15\nfix 1 all shf gw\n"
                   "fix wall all shf/wall slit"},
      {"NoRoomForBonds", "atom_style molecular\n" + large_fluid() + "fix 1 all nve"},
      {"ManyBody", "atom_style mdpd\n" + large_fluid() + R"(
        pair_style hybrid/overlay mdpd/rhosum/shf mdpd/shf 1 1 3
        pair_coeff * * mdpd/rhosum/shf 0.75
        pair_coeff * * mdpd/shf 10 2 4.5 1 0.75
        fix 1 all shf gw
      )"},
      {"ChargedMeltOnTwoRanks", melt, 2},
      {"HashedMap", "atom_modify map hash\n" + melt},
  };
}

class SortedRun : public testing::TestWithParam<LargeSystem> {};

TEST_P(SortedRun, EqualsOneWithoutSorting) {
  const ChainFile chain;
  Simulation sorted(GetParam().ranks, chain.flags());
  Simulation unsorted(GetParam().ranks, chain.flags());
  sorted.run(GetParam().script + "\nrun 25");
  unsorted.run(GetParam().script + "\natom_modify sort 0 0\nrun 25");
  for (const char* name : {"xu", "v"})
    EXPECT_LT(max_difference(sorted.per_atom(name), unsorted.per_atom(name)), 1e-8) << name;
}

INSTANTIATE_TEST_SUITE_P(Systems, SortedRun, testing::ValuesIn(large_systems()), kName);

}  // namespace
}  // namespace shf::test
