// The totals that fixes report include the drag that a scheme corrects after they have acted.

#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::string kSystem = fluid() + R"(
  pair_style dpd/shf 1 1 1
  pair_coeff * * 25 20
  timestep 0.02
  group walls type 2
  group fluid type 1
  velocity walls set 0 0 0
)";

// With no fix on the fluid, the pairs push it as hard as they push the walls.
TEST(ForceTotals, BalanceTheReportedForcesOnTheFluid) {
  for (const std::string scheme :
       {"shadow drag implicit tol 1e-13", "ba drag implicit tol 1e-13", "ba"}) {
    for (const std::string fix : {"setforce 0 0 0", "setforce NULL NULL NULL region box",
                                  "aveforce 0 NULL NULL", "addforce 1 0 0"}) {
      Simulation simulation(2);
      simulation.run(kSystem + "fix move all shf " + scheme + "\nfix it walls " + fix + R"(
        compute pushed fluid reduce sum fx
        thermo_style custom c_pushed f_it[1]
        thermo_modify norm no
        run 5)");
      EXPECT_NEAR(simulation.value("f_it[1]"), -simulation.value("c_pushed"), 1e-7)
          << scheme << fix;
    }
  }
}

TEST(ForceTotals, OfStoreForceAreTheForcesOfTheKick) {
  Simulation simulation(2);
  simulation.run(kSystem + R"(
    fix move all shf shadow drag implicit tol 1e-13
    fix hold walls setforce 0 0 0
    fix it all store/force
    variable miss atom abs(f_it[1]-fx)
    compute miss all reduce max v_miss
    thermo_style custom c_miss
    run 5)");
  EXPECT_LT(simulation.value("c_miss"), 1e-8);
}

// The ab schemes kick twice at each set of positions, and only positions show the sum. The total is
// read through a variable, on a step without output.
TEST(ForceTotals, OfTheAbSchemesAreTheImpulseBetweenTwoDrifts) {
  for (const std::string scheme : {"gw", "gcc", "ab1 tol 1e-13", "gw noise independent",
                                   "ab6 beta 0.5 noise independent tol 1e-13"}) {
    Simulation simulation(2);
    simulation.run(kSystem + "fix move all shf " + scheme + R"(
      fix hold walls setforce 0 0 0
      variable moment equal xcm(fluid,x)*mass(fluid)
      variable total equal f_hold[1]
      fix series all vector 1 v_moment v_total
      run 5)");
    const double force = simulation.value("(f_series[5][1]-2*f_series[4][1]+f_series[3][1])/dt^2");
    EXPECT_NEAR(simulation.value("f_series[4][2]"), -force, 1e-6) << scheme;
  }
}

// Fix flow/gauss pushes back as hard as the walls drag, and its work is that force times the flow.
TEST(ForceTotals, OfFlowGaussIncludeItsWorkOnce) {
  Simulation simulation(2);
  if (!simulation.has_style("fix", "flow/gauss")) GTEST_SKIP() << "This LAMMPS has no EXTRA-FIX";
  simulation.run(kSystem + R"(
    velocity fluid zero linear
    velocity fluid set 2 0 0 sum yes
    fix move all shf shadow drag implicit tol 1e-13
    fix hold walls setforce 0 0 0
    fix it fluid flow/gauss 1 0 0 energy yes
    variable work equal f_it
    variable push equal f_it[1]
    fix series all vector 1 v_work v_push
    run 5)");
  const double push = simulation.value("f_it[1]");
  EXPECT_NEAR(push, simulation.value("f_hold[1]"), 1e-7);
  EXPECT_NEAR(simulation.value("abs(f_series[6][1]-f_series[5][1])/dt"), std::abs(2 * push), 1e-6);
}

TEST(ForceTotals, AreRefusedWhereASecondCallWouldSkipLinesOfAFile) {
  const TemporaryDirectory directory;
  std::string lines;
  for (int line = 0; line < 30; ++line) lines += std::to_string(line) + "\n";
  const std::string script =
      kSystem + "variable lines file " + directory.write("lines", lines) +
      "\nvariable push equal next(lines)\nfix push fluid addforce v_push 0 0\n";
  EXPECT_TRUE(contains(Simulation().error_of(script + "fix move all shf gcc\nrun 3"), "next()"));
  EXPECT_EQ(Simulation().error_of(script + "fix move all shf shadow\nrun 3"), "");
  const std::string constant = "fix push fluid addforce 1 0 0\nfix move all shf gcc\nrun 3";
  EXPECT_EQ(Simulation().error_of(script + constant), "");
}

}  // namespace
}  // namespace shf::test
