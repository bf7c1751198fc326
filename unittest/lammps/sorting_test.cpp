// The plugin sorts a large system sooner than LAMMPS's default asks, and changes nothing by it.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"
#include "support/temporary_directory.h"

namespace shf::test {
namespace {

struct Outcome {
  bool was_sorted;
  std::vector<double> velocities;
};

// On one rank, only a sort changes the order of the atoms in a dump.
Outcome run_45_steps(int atoms, const std::string& settings) {
  Simulation simulation(1);
  const TemporaryDirectory directory;
  const auto order_after = [&](const std::string& run) {
    simulation.run(run + "\nwrite_dump all custom " + directory.path("order") + " id");
    const std::string dump = directory.read("order");
    return dump.substr(dump.find("ITEM: ATOMS"));
  };
  simulation.run(box("block 0 15 0 15 0 15") + "create_atoms 1 random " + std::to_string(atoms) +
                 " 1 NULL\n" + kMassesAndVelocities +
                 "pair_style dpd/shf 1 1 2\npair_coeff * * 25 4.5\nfix 1 all shf gw\n" + settings);
  const std::string first_order = order_after("run 0");
  return {order_after("run 45 pre no") != first_order, simulation.per_atom("v")};
}

TEST(Sorting, IsHastenedInALargeSystemWithTheDefaultInterval) {
  const Outcome by_default = run_45_steps(10000, "");
  const Outcome chosen = run_45_steps(10000, "atom_modify sort 999 0");
  EXPECT_TRUE(by_default.was_sorted);
  EXPECT_FALSE(chosen.was_sorted);
  EXPECT_LT(max_difference(by_default.velocities, chosen.velocities), 1e-8);
}

TEST(Sorting, IsLeftAloneInASmallSystemOrWhenOff) {
  EXPECT_FALSE(run_45_steps(9999, "").was_sorted);
  EXPECT_FALSE(run_45_steps(10000, "atom_modify sort 0 0").was_sorted);
}

}  // namespace
}  // namespace shf::test
