// What users see of the shadow scheme is its reported state. Its trajectories are in schemes_test.

#include <gtest/gtest.h>

#include <chrono>
#include <cmath>
#include <string>
#include <thread>
#include <vector>

#include "support/model.h"
#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::string kDpd = "pair_style dpd/shf 1 1 1\npair_coeff * * 25 4.5\n";
const std::string kShadow = "fix move all shf shadow\n";
const std::string kSettle = kShadow + "run 300\ntimestep 0.04\n";

class Shadow : public testing::TestWithParam<int> {
 protected:
  ChainFile chain_;
  TemporaryDirectory directory_;
  Simulation simulation_{GetParam(), chain_.flags()};
};

TEST_P(Shadow, EnergyIsThatOfTheDumpedPositions) {
  const std::string walls = R"(
    change_box all boundary p p f z final -3 7
    fix walls all wall/harmonic zlo -1 30 0 1.5 zhi 5 30 0 1.5 units box
    fix_modify walls energy yes
    fix push all gravity 2 vector 0 0 1
  )";
  const std::string overlay = R"(
    pair_style hybrid/overlay dpd/shf 1 1 1 soft 1
    pair_coeff * * dpd/shf 15 4.5
    pair_coeff * * soft 2
  )";
  const std::string observers = R"(
    compute each all pe/atom
    compute pairs all pe/atom pair
    compute sums all reduce sum c_each c_pairs
    thermo_style custom step pe evdwl c_sums[*]
    thermo_modify norm no
  )";
  for (const std::string& extra : {std::string(), overlay, kOnTheList, walls}) {
    SCOPED_TRACE(extra);
    const bool has_walls = contains(extra, "wall");
    const std::string start = kClear + "special_bonds lj 1 1 1\n" +
                              (has_walls ? fluid() : chains()) + kDpd + extra + observers;
    simulation_.run(start + kSettle + "run 100\nwrite_dump all custom " + directory_.path("dump") +
                    " id x y z modify format float %.17g");
    const double energy = simulation_.value("pe");
    const double pair_energy = simulation_.value("evdwl");
    const double bonded_energy = simulation_.value("ebond + eangle");
    // LAMMPS does not share the energy of a wall out among the atoms.
    EXPECT_NEAR(simulation_.value(has_walls ? "c_sums[1] + f_walls" : "c_sums[1]"), energy, 1e-8);
    EXPECT_NEAR(simulation_.value("c_sums[2]"), pair_energy, 1e-8);

    simulation_.run(start + "read_dump " + directory_.path("dump") + " 400 x y z\nrun 0");
    EXPECT_NEAR(simulation_.value("pe") / energy, 1, 1e-3);
    EXPECT_NEAR(simulation_.value("evdwl") / pair_energy, 1, 1e-3);
    EXPECT_NEAR(simulation_.value("ebond + eangle"), bonded_energy, 1e-8);
  }
}

TEST_P(Shadow, ComputesSeeGhostsAtTheReportedPositions) {
  simulation_.run(fluid() + kDpd + kSettle + R"(
    compute config all temp/config
    compute near all coord/atom cutoff 0.8
    compute pairs all reduce sum c_near
    fix seen all ave/time 7 1 7 c_config c_pairs
    restart 301 )" +
                  directory_.path("restart.*") + "\nrun 3");
  Simulation fresh;
  fresh.run("read_restart " + directory_.path("restart.301") + R"(
    compute config all temp/config
    compute near all coord/atom cutoff 0.8
    compute pairs all reduce sum c_near
    thermo_style custom step c_config c_pairs
    thermo_modify norm no
    run 0)");
  EXPECT_NEAR(simulation_.value("f_seen[1]"), fresh.value("c_config"), 1e-7);
  EXPECT_EQ(simulation_.value("f_seen[2]"), fresh.value("c_pairs"));
}

TEST_P(Shadow, RunZeroChangesNothing) {
  const auto end_of = [&](const std::string& lines) {
    simulation_.run(kClear);
    Model::mixture().with_bonds().load_into(simulation_);
    simulation_.run(kShadow + lines);
    return phase_point(simulation_);
  };
  EXPECT_EQ(end_of("run 0"), end_of("unfix move\nrun 0"));
  EXPECT_LT(max_difference(end_of("run 0\nbond_coeff 1 20 0.5\nrun 5"),
                           end_of("bond_coeff 1 20 0.5\nrun 5")),
            1e-12);
}

TEST_P(Shadow, ANewConstraintHoldsAtOnce) {
  simulation_.run(fluid() + kDpd + kShadow + "run 10");
  const std::vector<double> before = simulation_.per_atom("v");
  simulation_.run("fix hold all setforce 0 0 0\nrun 5");
  EXPECT_LT(max_difference(simulation_.per_atom("v"), before), 1e-14);
}

// A strong pull towards a face, which the leapfrog's atom has not quite reached.
TEST_P(Shadow, TheShiftStaysInsideAFixedBox) {
  const auto height_from = [&](const std::string& start) {
    simulation_.run(kClear + "boundary p p f\n" + box() + "create_atoms 1 single 1 1 " + start +
                    "\nmass * 1\n" + kDpd + kShadow + "fix pull all addforce 0 0 -1800\nrun 1");
    return simulation_.per_atom("x")[2];
  };
  EXPECT_NEAR(height_from("1"), 1 - 0.09 - 0.01, 1e-12);
  EXPECT_NEAR(height_from("0.095"), 0.005, 1e-12);
}

TEST_P(Shadow, NoAtomIsSeenBehindAPiston) {
  if (!simulation_.has_style("fix", "wall/piston")) GTEST_SKIP() << "No SHOCK";
  simulation_.run("boundary p p sf\n" + fluid() + kDpd + kShadow + R"(
    fix top all wall/reflect zhi EDGE
    fix piston all wall/piston zlo pos 0 vel 0.2 units box
    compute low all reduce min z
    variable gap equal c_low-0.2*time
    fix gaps all vector 1 v_gap
    timestep 0.04
    run 100)");
  EXPECT_GE(simulation_.value("min(f_gaps)"), 0);
}

TEST_P(Shadow, ContinuesExactlyBesideOtherIntegrators) {
  const std::string guests =
      "region ball sphere 2.5 2 2 1.2\ngroup guests region ball\ngroup hosts subtract all guests\n";
  const std::string file = directory_.path("restart");
  for (const std::string drag : {"explicit\n", "implicit tol 1e-13\n"}) {
    for (const std::string other : {"rigid single\n", "nve\n"}) {
      const std::string fixes =
          "fix move hosts shf shadow drag " + drag + "fix guest guests " + other;
      Simulation whole;
      whole.run(fluid() + guests + kDpd + fixes + "restart 8 " + file + ".*\nrun 20");
      simulation_.run(kClear + "read_restart " + file + ".8\n" + fixes + "run 5\nrun 7");
      EXPECT_LT(max_difference(phase_point(simulation_), phase_point(whole)), 1e-8)
          << drag << other;
    }
  }
}

TEST_P(Shadow, StaysInThePlaneBesideLangevin) {
  simulation_.run("dimension 2\n" + fluid("block 0 9 0 8 -0.5 0.5") + kDpd + kShadow + R"(
    fix bath all langevin 1 1 1 5
    fix flat all enforce2d
    variable out atom abs(z)+abs(vz)
    compute out all reduce max v_out
    thermo_style custom step c_out
    run 20)");
  EXPECT_EQ(simulation_.value("c_out"), 0);
}

TEST_P(Shadow, StaysOnTheGridWithoutSkin) {
  for (const std::string& region : {kBlock, std::string("prism 0 5 0 4.5 0 4 1 -1 0.5")}) {
    simulation_.run(kClear + fluid(region) + kDpd + kShadow + R"(
      timestep 0.05
      neighbor 0 bin
      fix grid all ave/grid 1 50 50 4 4 4 density/number)");
    EXPECT_EQ(simulation_.error_of("run 100"), "");
  }
}

TEST_P(Shadow, ABarostatThatCannotStandBesideItIsToldOfOneThatCan) {
  EXPECT_TRUE(contains(
      simulation_.error_of(fluid() + kDpd + kShadow + "fix baro all nph iso 23 23 2\nrun 1"),
      "'fix baro all shf/press iso"));
}

// Half of the atoms are pushed through the other half.
TEST_P(Shadow, ReportsTheVelocityAtWhichASpeciesDrifts) {
  for (const std::string lines :
       {"timestep 0.08",
        "pair_coeff * * 25 40\ntimestep 0.05\nfix move all shf shadow drag implicit tol auto"}) {
    simulation_.run(kClear + fluid() + kDpd + kShadow + lines + R"(
      group a type 1
      group b type 2
      fix push a addforce 2.2 0 0
      fix back b addforce -2.6 0 0
      run 100
      variable start equal $(xcm(a,x))
      variable speed equal vcm(a,x)
      fix mean all ave/time 1 600 700 v_speed
      run 600)");
    EXPECT_NEAR(simulation_.value("f_mean * 600 * dt / (xcm(a,x) - v_start)"), 1, 0.004) << lines;
  }
}

INSTANTIATE_TEST_SUITE_P(Ranks, Shadow, testing::Values(1, 2));

// With 5/12 of the random kick in the velocity instead of half, this gas would be 4% too hot.
TEST(ShadowBesideLangevin, HasItsTemperature) {
  Simulation simulation;
  simulation.run(fluid() + kShadow + R"(
    pair_style dpd/shf 1 1 1
    pair_coeff * * 0 0
    timestep 0.04
    fix bath all langevin 1 1 0.2 5
    run 100)");
  EXPECT_TRUE(agrees(time_averages(simulation, {"temp"}, 100)[0], 240. / 239, 0, 0.004));
}

// The kick of a seamless step waits for the next drift, and a time limit can end a run before that.
class SeamlessSteps : public testing::TestWithParam<std::string> {};

TEST_P(SeamlessSteps, LeaveTheReportedStateWhenTimeRunsOut) {
  const ChainFile chain;
  const std::string start = chains() + kDpd + "group moved id 1:220\n" + GetParam() + "\nrun 5\n";
  Simulation cut_short(2, chain.flags());
  cut_short.run(start + "timer timeout 1 every 7");
  std::this_thread::sleep_for(std::chrono::milliseconds(1100));
  cut_short.run("run 100\ntimer timeout off");
  ASSERT_EQ(cut_short.value("step"), 12);
  Simulation seen(2, chain.flags());
  seen.run(start + "thermo 1\nrun 7");
  for (int run = 0; run < 2; ++run) {
    for (const char* name : {"xu", "v"})
      EXPECT_LT(max_difference(cut_short.per_atom(name), seen.per_atom(name)), 1e-10) << name;
    cut_short.run("run 10");
    seen.run("run 10");
  }
}

INSTANTIATE_TEST_SUITE_P(
    Schemes, SeamlessSteps,
    testing::Values("fix move moved shf shadow",
                    "fix move moved shf shadow substeps 3 drag implicit tol 1e-13",
                    "fix move all shf shadow substeps 2\nfix squeeze all deform 3 x erate -0.2",
                    "change_box all boundary p p f z final -1.5 5.5\nvelocity all set NULL NULL 9\n"
                    "fix walls all wall/reflect zlo EDGE zhi EDGE\nfix move all shf shadow"));

}  // namespace
}  // namespace shf::test
