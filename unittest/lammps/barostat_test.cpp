// fix shf/press. Its equations are tested on model systems in unittest/step.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::string kDpd = "pair_style dpd/shf 1 1 1\npair_coeff * * 25 4.5\n";
const std::string kShadow = "fix move all shf shadow\n";
const std::string kPress = "fix press all shf/press ";
const std::string kIso = kPress + "iso 23.653 23.653 0.5\n";
const std::string kPrism = "prism 0 5 0 4.5 0 4 0.8 -0.5 0.6";

std::vector<double> box_and_atoms(Simulation& simulation) {
  std::vector<double> state = simulation.per_atom("xu");
  for (const double v : simulation.per_atom("v")) state.push_back(v);
  for (const char* name : {"lx", "ly", "lz", "xy", "f_press[4]"}) {
    state.push_back(simulation.value(name));
  }
  return state;
}

// A cube of like atoms, at a long step.
std::string cube(int atoms, double edge) {
  const std::string side = " 0 " + std::to_string(edge);
  return box("block" + side + side + side) + "create_atoms 1 random " + std::to_string(atoms) +
         " 1 NULL\n" + "mass * 1\nvelocity all create 1 3\ntimestep 0.05\n";
}

// The mean of the volume over `centre`, and the mean square of their relative difference.
std::vector<Estimate> volume_moments(Simulation& simulation, double centre, int block) {
  const std::string ratio = "vol/" + std::to_string(centre);
  return time_averages(simulation, {ratio, "(" + ratio + "-1)^2"}, block);
}

// The virial of so strong a friction would add a third to the variance.
TEST(SlowBarostat, GivesAnIdealGasItsExactVolumeAndVariance) {
  for (const char* fix : {"shf shadow drag implicit", "nve"}) {
    SCOPED_TRACE(fix);
    Simulation simulation;
    simulation.run(cube(40, 3) + "pair_style dpd/shf 1 1 1\npair_coeff * * 0 10\nfix move all " +
                   fix + "\n" + kPress + "iso 1.5 1.5 0.25");
    const auto moments = volume_moments(simulation, 41 / 1.5, 500);
    EXPECT_TRUE(agrees(moments[0], 1, 0, 0.005));
    EXPECT_TRUE(agrees(moments[1], 1. / 41, 0, 0.04 / 41));
  }
}

// Monte Carlo gives the pressure 23.653 at density 3, and Groot and Warren 15.98 for dP/d density.
TEST(SlowBarostat, GivesTheStandardFluidItsDensityAndCompressibility) {
  Simulation simulation;
  simulation.run(cube(375, 5.2) + kDpd + kShadow + kIso + "run 200");
  const auto moments = volume_moments(simulation, 125, 200);
  const double variance = 1 / (375 * 15.98);
  EXPECT_TRUE(agrees(moments[0], 1, 0.001, 0.001));
  EXPECT_TRUE(agrees(moments[1], variance, 0.03 * variance, 0.08 * variance));
  EXPECT_NEAR(simulation.value("f_press[4]"), 3 * 15.98, 10);
}

TEST(SlowBarostat, HoldsThePressureOfChainsInATiltedBoxAndOfAFlatFluid) {
  const ChainFile chain;
  for (const std::string& system : {"special_bonds lj 1 1 1\n" + chains(kPrism),
                                    "dimension 2\n" + fluid("block 0 8 0 8 -0.5 0.5")}) {
    SCOPED_TRACE(system);
    Simulation simulation(1, chain.flags());
    simulation.run(system + kDpd + kShadow + kPress + "iso 20 20 0.2\nrun 200\ntimestep 0.02");
    EXPECT_TRUE(agrees(time_averages(simulation, {"press"}, 25)[0], 20, 0.1, 0.25));
  }
}

// A crystal can bear any tension, and is quicker to run than a membrane.
TEST(SlowBarostat, HoldsATensionAtAFixedPressureOrHeight) {
  const std::string solid = R"(
    lattice fcc 1.1
    region box block 0 3 0 3 0 4
    create_box 1 box
    create_atoms 1 box
    mass 1 1
    comm_modify vel yes
    velocity all create 0.3 1
    pair_style hybrid/overlay lj/cut 1.4 dpd/tstat/shf 0.3 0.3 1.4 1
    pair_coeff * * lj/cut 1 1
    pair_coeff * * dpd/tstat/shf 0.5
    timestep 0.01
  )";
  for (const std::string height : {"z 5 5 0.1", ""}) {
    SCOPED_TRACE(height);
    Simulation simulation;
    simulation.run(solid + kShadow + kPress + "tension 3 3 0.1 " + height);
    const double first_height = simulation.value("lz");
    simulation.run("run 400");
    const auto means = time_averages(simulation, {"lz*(pzz-(pxx+pyy)/2)", "pzz"}, 100);
    EXPECT_TRUE(agrees(means[0], 3, 0.02, 0.15));
    EXPECT_EQ(simulation.value("lx"), simulation.value("ly"));
    EXPECT_EQ(simulation.value("lz") == first_height, height.empty());
    if (!height.empty()) {
      EXPECT_TRUE(agrees(means[1], 5, 0.01, 0.05));
    }
  }
}

class Barostat : public testing::TestWithParam<int> {
 protected:
  ChainFile chain_;
  TemporaryDirectory directory_;
  Simulation simulation_{GetParam(), chain_.flags()};
};

// After some steps, against a fresh evaluation of the same positions and box without friction.
TEST_P(Barostat, SeesTheVirialOfEveryForceButDragAndNoise) {
  const std::string overlay = R"(
    pair_style hybrid/overlay dpd/ext 1 1 1 soft 1
    pair_coeff * * dpd/ext 15 ${gamma} ${gamma} 0.5 0.5
    pair_coeff * * soft 2
  )";
  // The DPD style takes this law into its own pass.
  const std::string lennard_jones = fluid() + R"(
    pair_style hybrid/overlay dpd 1 1 1 lj/cut 1
    pair_coeff * * dpd 25 ${gamma}
    pair_coeff * * lj/cut 0.01 0.1
  )";
  const std::string charges = "atom_style charge\n" + fluid() + R"(
    set type 1 charge 0.55
    set type 2 charge -0.65
    pair_style dpd/coul/slater/long 1 1 1 0.25 1.8
    pair_coeff * * 25 ${gamma} yes
    kspace_style pppm 1e-3
    kspace_modify gewald 1 mesh 8 8 8
  )";
  const std::string many_body = "atom_style mdpd\n" + fluid("block 0 3.3 0 3.3 0 3.3") + R"(
    pair_style hybrid/overlay mdpd/rhosum mdpd 1 1 1
    pair_coeff * * mdpd/rhosum 0.75
    pair_coeff * * mdpd -40 25 ${gamma} 1 0.75
  )";
  const std::string file = directory_.path("dump");
  for (const auto& [system, needs] : std::vector<std::pair<std::string, std::string>>{
           {chains(kPrism) + overlay, "dpd"},
           {chains() + "comm_modify cutoff 0\n" + kOnTheList + overlay, "dpd"},
           {lennard_jones, "lj/cut"},
           {charges, "coul/long"},
           {many_body, "mdpd"}}) {
    SCOPED_TRACE(system);
    if (!simulation_.has_style("pair", needs)) continue;
    const std::string start = kClear + "suffix shf\n" + system;
    simulation_.run("variable gamma string 4.5\n" + start + "fix move all shf ab1\n" + kPress +
                    "aniso 20 20 1\nrun 5\nwrite_dump all custom " + file +
                    " id x y z modify format float %.17g");
    const std::vector<double> seen = {simulation_.value("f_press[1]"),
                                      simulation_.value("f_press[2]"),
                                      simulation_.value("f_press[3]")};
    simulation_.run("variable gamma string 0\n" + start + "read_dump " + file + R"( 5 x y z
      compute virial all pressure NULL virial
      thermo_style custom step c_virial[1]
      run 0)");
    for (int axis = 0; axis < 3; ++axis) {
      const std::string virial = "c_virial[" + std::to_string(axis + 1) + "]";
      EXPECT_NEAR(seen[axis], simulation_.value("atoms/vol+" + virial), 1e-8);
    }
  }
}

TEST_P(Barostat, CountsOnlyAtomsThatMove) {
  simulation_.run(fluid() + R"(
    pair_style dpd/shf 2 1 1
    pair_coeff * * 0 4.5
    group free id 1:200
    group held id 1:50
    velocity held set NULL NULL 0
    fix move free shf shadow
    fix hold held setforce NULL NULL 0
  )" + kIso + "run 3");
  EXPECT_NEAR(simulation_.value("f_press[1]*vol"), 2 * 200, 1e-9);
  EXPECT_NEAR(simulation_.value("f_press[3]*vol"), 2 * 150, 1e-9);
}

TEST_P(Barostat, ScalesATiltedBoxAndItsAtomsAlike) {
  const auto fractions = [&] {
    std::vector<double> values = simulation_.per_atom("c_xs");
    for (const char* tilt : {"xy/lx", "xz/lx", "yz/ly"}) values.push_back(simulation_.value(tilt));
    return values;
  };
  simulation_.run(fluid(kPrism) + kDpd + kPress + R"(x 30 30 0.1 y 10 10 0.1
    compute xs all property/atom xs ys zs
    run 0)");
  const std::vector<double> before = fractions();
  simulation_.run("run 10");
  EXPECT_LT(max_difference(fractions(), before), 1e-12);
  EXPECT_GT(simulation_.value("ly/4.5-lx/5"), 0.01);
  EXPECT_EQ(simulation_.value("lz"), 4);
}

TEST_P(Barostat, LetsFixDeformStretchAnotherEdge) {
  simulation_.run(fluid() + kDpd + kShadow + kPress + R"(z 18 18 0.1
    run 100
    variable before equal $(vol)
    fix stretch all deform 1 x scale 1.2
    run 200)");
  EXPECT_NEAR(simulation_.value("lx"), 6, 1e-12);
  // The volume fluctuates by 2%, and is 1% late.
  EXPECT_NEAR(simulation_.value("vol/v_before"), 1, 0.1);
}

TEST_P(Barostat, SplitsRestartsAndRanksChangeNothing) {
  const std::string file = directory_.path("restart");
  Simulation whole(1, chain_.flags());
  whole.run(chains(kPrism) + kDpd + "write_restart " + file + ".0");
  std::vector<Family> schemes = GetParam() == 1 ? families() : std::vector<Family>();
  schemes.push_back({"Substeps", "shadow substeps 3"});
  for (const Family& family : schemes) {
    SCOPED_TRACE(family);
    const std::string fixes = family.fix() + kPress + "z 20 30 0.1 tension 1 2 0.2 couple none\n";
    const auto from = [&](const std::string& step) {
      return kClear + "read_restart " + file + step + "\ncomm_modify cutoff 2\n" + fixes;
    };
    const std::string ramp = " start 0 stop 20\n";
    whole.run(from(".0") + "restart 8 " + file + ".*\nrun 20");
    const std::vector<double> expected = box_and_atoms(whole);

    simulation_.run(from(".0") + "thermo 3\nrun 0\nrun 7" + ramp + "run 6" + ramp +
                    "write_restart " + file + "\nrun 7" + ramp);
    EXPECT_LT(max_difference(box_and_atoms(simulation_), expected), 1e-8);
    simulation_.run(from(".8") + "run 5" + ramp + "run 7 pre no" + ramp);
    EXPECT_LT(max_difference(box_and_atoms(simulation_), expected), 1e-8);
  }
}

TEST(BarostatRamp, IsFollowed) {
  Simulation simulation;
  simulation.run(cube(375, 5) + kDpd + kShadow + kPress + R"(iso 24 64 0.25
    variable pressure equal (f_press[1]+f_press[2]+f_press[3])/3
    fix mean all ave/time 1 100 200 v_pressure
    run 200 start 0 stop 400)");
  // The mean target of steps 100 to 200, which the box follows five steps late.
  EXPECT_NEAR(simulation.value("f_mean"), 24 + 0.1 * 145, 1.1);
}

TEST_P(Barostat, StopsABoxThatCollapsesOrRunsAway) {
  const auto error_under = [&](const std::string& keywords) {
    return simulation_.error_of(kClear + cube(100, 4) + kDpd + kShadow + kPress + keywords +
                                "\nrun 3000");
  };
  const std::string runaway = error_under("iso -1 -1 0.25");
  EXPECT_TRUE(contains(runaway, "has run away"));
  EXPECT_TRUE(contains(runaway, "Raise the pressure"));
  EXPECT_TRUE(contains(error_under("z 8 8 1 tension 5 5 1"), "collapsed along z"));
}

TEST_P(Barostat, RefusesByName) {
  const std::string some = "group some id 1:10\n";
  for (const auto& [lines, part] : std::vector<std::pair<std::string, std::string>>{
           {kPress + "iso 1 1", "'iso' needs three numbers"},
           {"change_box all boundary p p f\n" + kIso, "cannot scale z"},
           {kIso + "change_box all boundary p f p", "cannot scale y"},
           {kIso + "pair_style dpd 1 1 1\npair_coeff * * 25 4.5", "'-sf shf'"},
           {kIso + "pair_style soft 1\npair_coeff * * 1", "finds none in pair style 'soft'"},
           {kIso + "pair_style dpd/shf 0 1 1", "positive temperature"},
           {kIso + "pair_style hybrid/overlay dpd/shf 1 1 1 dpd/tstat/shf 2 2 1 1\n"
                   "pair_coeff * * dpd/shf 25 4.5\npair_coeff * * dpd/tstat/shf 1",
            "have 1 and 2"},
           {kIso + "run_style respa 2 2", "run_style 'respa'"},
           {kIso + some + "fix wall some move linear 0 0 0", "fix wall 'move'"},
           {kPress + "x 1 1 1\nfix other all shf/press y 1 1 1", "one fix the keywords of both"},
           {kIso + "change_box all triclinic\nfix shear all deform 1 xy erate 0.1", "same edge"},
           {kIso + "uncompute press_press", "lost its compute"}}) {
    EXPECT_TRUE(contains(simulation_.error_of(kClear + fluid() + kDpd + lines + "\nrun 1"), part));
  }
}

INSTANTIATE_TEST_SUITE_P(Ranks, Barostat, testing::Values(1, 2));

// Without conservative forces, the volume depends on the barostat's noise alone.
TEST(BarostatNoise, DependsOnTheSeedAndIsNewForANewFix) {
  Simulation simulation;
  const auto volume_after = [&](const std::string& lines) {
    simulation.run(lines + kPress + "iso 1 1 0.25\nrun 80");
    return simulation.value("vol");
  };
  const auto gas = [](const std::string& seed) {
    return kClear + cube(30, 3) + kShadow + "pair_style dpd/shf 1 1 " + seed +
           "\npair_coeff * * 0 1\n";
  };
  const double first = volume_after(gas("1"));
  EXPECT_EQ(volume_after(gas("1")), first);
  EXPECT_GT(std::abs(volume_after("reset_timestep 0\n") - first), 0.01);
  EXPECT_GT(std::abs(volume_after(gas("2")) - first), 0.01);
}

TEST(BarostatTemperature, MustBeThatOfTheDpdStyleApartFromFlowAndARoughStart) {
  const std::string gas =
      cube(200, 5) + "pair_style dpd/shf 1 1 1\npair_coeff * * 0 0.3\n" + kShadow;
  const std::string press = kPress + "z 1.6 1.6 1\n";
  const char* flow = R"(
    pair_coeff * * 0 4.5
    variable push atom 0.3*sin(2*PI*y/ly)
    fix flow all addforce v_push 0 0)";
  for (const std::string bath : {"1.5 1.5", "0.5 0.5"}) {
    EXPECT_TRUE(contains(
        Simulation(2).error_of(gas + press + "fix bath all langevin " + bath + " 0.5 7\nrun 1000"),
        "give every thermostat the same temperature"));
  }
  for (const std::string lines :
       {"fix bath all langevin 1 1 0.5 7", "velocity all scale 6",
        "pair_coeff * * 0 0.1\nvelocity all scale 2", "velocity all set 3 0 0 sum yes", flow}) {
    EXPECT_EQ(Simulation(2).error_of(gas + press + lines + "\nrun 1000"), "") << lines;
  }
}

// These styles add to the pair style's virial.
TEST(BarostatVirial, HasWhatBondsTallyAsPairs) {
  for (const std::string style :
       {"dpd/shf 1 1 1\npair_coeff * *", "hybrid dpd/shf 1 1 1\npair_coeff * * dpd/shf"}) {
    Simulation simulation(2);
    simulation.run("atom_style bond\nlattice sc 1.2\n" +
                   box("block 0 5 0 5 0 5",
                       "bond/types 1 extra/bond/per/atom 6 extra/special/per/atom 70") +
                   "create_atoms 1 box\nmass * 1\npair_style " + style + R"( 25 0
      bond_style zero
      bond_coeff 1
      create_bonds many all all 1 0 0.99
      special_bonds lj/coul 1 1 1
      bond_style quartic
      bond_coeff 1 1200 -0.55 0.25 1.3 34.6878
      compute virial all pressure NULL virial
      thermo_style custom c_virial
    )" + kIso + "run 0");
    EXPECT_NEAR(simulation.value("f_press[1]"), simulation.value("c_virial"), 1e-9) << style;
  }
}

}  // namespace
}  // namespace shf::test
