// PPPM and the Ewald sum see only the charged atoms, and must give what they give on all.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/same_as_stock.h"

namespace shf::test {
namespace {

const std::string kIons = R"(
  set atom 1*12 charge 1
  set atom 13*24 charge -1
  pair_style dpd/coul/slater/long 0 1 1 0.25 1.9
  pair_coeff * * 25 4.5 yes
  fix move all nve
)";
const std::string kPppm = "kspace_style pppm 1e-3\n";

std::string ions(const std::string& region = kBlock) {
  return "atom_style charge\n" + fluid(region) + kIons;
}

Setting with_solver(const std::string& name, const std::string& script,
                    const std::vector<std::string>& formulas = {}) {
  return {name, script, formulas, {}, "kspace pppm"};
}

// The last step asks for per-atom energies, and so shows the solver all atoms. These averages are
// of the steps before.
const std::string kAverages = R"(
  variable energy equal elong
  variable pressure equal pxy
  fix early all ave/time 1 19 19 v_energy v_pressure
)";

std::vector<Setting> settings() {
  return {
      with_solver("PppmOnOneRank", ions() + kPppm + kAverages, {"f_early[1]", "f_early[2]"}),
      with_solver("TriclinicOnFourRanks", ions("prism 0 5 0 4.5 0 4.2 1 0.5 0.5") + kPppm),
      with_solver("EwaldOnThreeRanks", ions() + "kspace_style ewald 1e-3\n" + kAverages,
                  {"f_early[1]", "f_early[2]"}),
      with_solver(
          "Slab",
          "boundary p p f\n" + ions() + kPppm +
              "kspace_modify slab 3 diff ad order 4\nfix walls all wall/reflect zlo EDGE zhi EDGE"),
      with_solver("RankWithoutChargesAmongFourRanks",
                  ions() + kPppm +
                      "region far block 1 INF INF INF INF INF\nset region far charge "
                      "0\nkspace_modify gewald 0.9"),
      with_solver("HalfOfTheBoxAllCharged", ions() + kPppm + R"(
        variable left atom (x<2.6)*0.2*(2*(id%2)-1)
        set group all charge v_left
        kspace_modify gewald 0.9)"),
      // pppm/cg would miss the next two.
      with_solver("TinyCharges", ions() + kPppm +
                                     "set atom 1*12 charge 1e-6\nset atom 13*24 charge "
                                     "-1e-6\nkspace_modify gewald 0.9 mesh 8 8 8\ndielectric 1e-9"),
      with_solver(
          "ChargesThatAppear",
          ions() + kPppm +
              "neighbor 2 bin\npair_style hybrid/overlay dpd 0 1 1 coul/long 0.001\npair_coeff * * "
              "dpd 25 4.5\npair_coeff * * coul/long\npair_modify table 0\n"
              "kspace_modify gewald 0.9 mesh 8 8 8\nvariable q equal 0.05*(step>4)\ngroup some id "
              "100:140\nfix grow some adapt 1 atom charge v_q"),
  };
}

class ChargedAtomsOnly : public testing::TestWithParam<Setting> {};

TEST_P(ChargedAtomsOnly, IsStockAtTemperatureZero) {
  expect_same_as_stock(GetParam());
}

INSTANTIATE_TEST_SUITE_P(Solvers, ChargedAtomsOnly, testing::ValuesIn(settings()), kName);

// The error comes between the pair forces and the solver, while the solver is set aside.
TEST(SolverSetAside, ComesBackAfterAnError) {
  const std::string script = "atom_style full\n" + box(kBlock, kTopology) + kRandomAtoms +
                             kMassesAndVelocities + kIons + kPppm + R"(
    set atom 101 x 1 y 1 z 1
    set atom 102 x 1 y 1.5 z 1 vy 80
    create_bonds single/bond 1 101 102
    bond_style fene
    bond_coeff 1 1 0.6 0 1
  )";
  for (const char* next : {"", "kspace_style pppm 1e-3", "clear"}) {
    Simulation simulation(1, {"-sf", "shf"});
    if (!simulation.has_style("kspace", "pppm")) GTEST_SKIP() << "This LAMMPS has no pppm";
    simulation.run(script + "run 0");
    ASSERT_TRUE(contains(simulation.error_of("run 1"), "Bad FENE bond"));
    simulation.run(next);
    if (std::string(next) == "clear") continue;
    simulation.run("bond_coeff 1 1 3 0 1\nset atom 102 vy 0\nrun 2 pre no\nrun 2");
    EXPECT_NE(simulation.value("elong"), 0);
  }
}

}  // namespace
}  // namespace shf::test
