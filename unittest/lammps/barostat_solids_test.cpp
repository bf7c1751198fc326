// fix shf/press beside what does not scale with the box: rigid bodies, frozen slabs and walls.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "support/body_parts.h"
#include "support/shared_start.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::string kFluid = "pair_coeff * * 25 4.5\n";
const std::string kRigid = "fix body bodies rigid/small molecule\n";
const std::string kAuto = "fix move free shf auto\ntimestep 0.2\n";
const std::string kPress = "fix press all shf/press ";

std::string cube(const std::string& edge) {
  return "atom_style bond\n" + box("block 0 " + edge + " 0 " + edge + " 0 " + edge);
}

class WithBodies : public testing::Test {
 protected:
  void SetUp() override {
    if (!simulation_.has_style("fix", "rigid")) GTEST_SKIP();
  }

  BodyFiles files_;
  Simulation simulation_{1, files_.flags()};
};

using SlowBarostatWithBodies = WithBodies;
using BarostatWithBodies = WithBodies;

// The friction is strong, so that its virial would show.
TEST_F(SlowBarostatWithBodies, GivesAnIdealGasItsExactVolumeAndVariance) {
  const std::string alone = BodyFiles::scatter("tripod", 20, 0) + "timestep 0.04\n";
  for (const std::string& gas : {alone + "fix body all rigid/nve molecule\n",
                                 BodyFiles::scatter("tripod", 12, 8) + kRigid + kAuto}) {
    SCOPED_TRACE(gas);
    simulation_.run(kClear + cube("4") + gas + "pair_coeff * * 0 10\n" + kPress +
                    "iso 0.3 0.3 0.25");
    const int block = static_cast<int>(20 / simulation_.value("dt"));
    const auto moments = time_averages(simulation_, {"vol/70", "(vol/70-1)^2"}, block, 1);
    EXPECT_TRUE(agrees(moments[0], 1, 0, 0.008));
    EXPECT_TRUE(agrees(moments[1], 1. / 21, 0, 0.04 / 21));
  }
}

// The variance of the volume is -kT dV/dP.
TEST_F(SlowBarostatWithBodies, GivesASuspensionTheVarianceOfItsCompressibility) {
  simulation_.run(cube("4.2") + BodyFiles::scatter("tripod", 20, 140) + kFluid + kRigid + kAuto);
  const auto averages_at = [&](const std::string& pressure, const std::string& formula, int block) {
    simulation_.run(kPress + "iso " + pressure + " " + pressure + " 0.3\nrun 20");
    return time_averages(simulation_, {formula, "press"}, block, 1);
  };
  const auto low = averages_at("20", "vol", 10);
  const auto high = averages_at("26", "vol", 10);
  const double slope = (low[0].mean - high[0].mean) / 6;
  const std::string middle = std::to_string(averages_at("23", "vol", 10)[0].mean);
  const auto centre = averages_at("23", "(vol-" + middle + ")^2", 60);
  // The slope has an error of 2%, and its curvature adds 1%.
  EXPECT_TRUE(agrees(centre[0], slope, 0.07 * slope, 0.05 * slope));
  // LAMMPS's own pressure has the virial of the constraints, and shares no code with ours.
  EXPECT_TRUE(agrees(centre[1], 23, 0.15, 0.1));
}

// After some steps, against a fresh evaluation of the same positions without friction.
TEST_F(BarostatWithBodies, SeesTheVirialAboutTheCentres) {
  const TemporaryDirectory directory;
  const std::string bonded = "atom_style angle\n" +
                             box("prism 0 5 0 4.5 0 4 0.8 -0.5 0.6", kTopology) +
                             BodyFiles::scatter("tripod", 20, 160) + kFluid + R"(
    bond_style harmonic
    bond_coeff 1 4 0.3
    create_bonds many bodies free 1 0 0.3
    special_bonds lj/coul 1 1 1
  )";
  const SharedStart start(bonded, files_.flags());
  const std::string read = kClear + start.read() + "comm_modify cutoff 2\n";
  const std::string file = directory.path("moved");
  for (const std::string& fixes :
       {kRigid + kAuto,
        kOnTheList +
            "comm_modify cutoff/multi * 2\nfix body bodies rigid molecule\nfix move free nve\n",
        std::string(
            "fix body bodies rigid/nvt/small molecule temp 1 1 1\nfix move free shf ab1\n")}) {
    SCOPED_TRACE(fixes);
    Simulation moved(2, files_.flags());
    moved.run(read + fixes + kPress + "aniso 20 20 1\nrun 5\nwrite_restart " + file);
    const auto seen = [&] {
      return std::vector{moved.value("f_press[1]"), moved.value("f_press[2]"),
                         moved.value("f_press[3]")};
    };
    simulation_.run(kClear + "read_restart " + file + R"(
      comm_modify mode single cutoff 2
      pair_coeff * * 25 0
      compute which bodies chunk/atom molecule
      compute centres bodies com/chunk which
      compute centre bodies chunk/spread/atom which c_centres[*]
      compute place bodies property/atom xu yu zu
      variable x atom (c_place[1]-c_centre[1])*fx
      variable y atom (c_place[2]-c_centre[2])*fy
      variable z atom (c_place[3]-c_centre[3])*fz
      compute moment bodies reduce sum v_x v_y v_z
      compute virial all pressure NULL virial
      thermo_style custom c_virial[1] c_moment[1]
      run 0)");
    std::vector<double> expected;
    for (const std::string axis : {"[1]", "[2]", "[3]"})
      expected.push_back(simulation_.value("(180-c_moment" + axis + ")/vol+c_virial" + axis));
    if (fixes != kRigid + kAuto) {  // which reports the atoms a little way from their forces
      EXPECT_LT(max_difference(seen(), expected), 1e-8);
    }
    moved.run("unfix press\n" + kPress + "aniso 20 20 1\nrun 0");
    EXPECT_LT(max_difference(seen(), expected), 0.05);
  }
}

TEST_F(BarostatWithBodies, CountsOnlyBodiesThatMove) {
  simulation_.run(cube("4") + BodyFiles::scatter("tripod", 20, 0) + R"(
    pair_coeff * * 0 4.5
    velocity all set NULL NULL 0
    fix body all rigid molecule force 1*5 on on off
  )" + kPress + "x 1 1 1\nrun 3");
  EXPECT_NEAR(simulation_.value("f_press[1]*vol"), 20, 1e-9);
  EXPECT_NEAR(simulation_.value("f_press[3]*vol"), 15, 1e-9);
}

TEST_F(BarostatWithBodies, SplitsRestartsAndRanksChangeNothing) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart");
  const std::string regions = "region slit block INF INF INF INF -3 3\ncomm_modify cutoff 2\n";
  const std::string sinking = "fix weight bodies addforce 0 0 -3\nfix wall all shf/wall slit\n";
  const std::string system = slit() + BodyFiles::scatter("tripod", 30, 330, "slit") + kFluid;
  const SharedStart start(system + kRigid + kAuto + sinking + "run 30\nunfix move\nunfix wall",
                          files_.flags());
  const std::string film = kPress + "x 24 24 0.2 y 22 22 0.2\n";
  const std::vector<std::string> variants = {
      kRigid + kAuto + sinking + film,
      "fix body bodies rigid/nve molecule\n" + film + sinking +
          "fix move free shf shadow steps 3 drag implicit tol 1e-13\ntimestep 0.1\n"};
  for (const std::string& fixes : variants) {
    SCOPED_TRACE(fixes);
    const auto state_after = [&](int ranks, const std::string& read, const std::string& runs) {
      Simulation simulation(ranks, files_.flags());
      simulation.run(read + regions + fixes + runs);
      std::vector<double> state = simulation.per_atom("xu");
      for (const double v : simulation.per_atom("v")) state.push_back(v);
      for (const char* name : {"lx", "ly", "f_wall[3]"}) state.push_back(simulation.value(name));
      return state;
    };
    const auto expected = state_after(1, start.read(), "restart 34 " + file + ".*\nrun 8");
    EXPECT_LT(max_difference(state_after(3, start.read(), "run 3\nrun 0\nrun 5"), expected), 1e-6);
    EXPECT_LT(max_difference(state_after(2, "read_restart " + file + ".34\n", "run 4"), expected),
              1e-6);
  }
}

// A slab of type 1 that crosses the periodic face, and a fluid that is 10% too thin.
const std::string kSlab = "atom_style bond\n" + box("block 0 4 0 4 0 11") + R"(
  region gap block INF INF INF INF 1.5 9.5
  region solid block INF INF INF INF 1.5 9.5 side out
  lattice sc 8 origin 0.5 0.5 0.5
  create_atoms 1 region solid
  create_atoms 2 random 320 2 gap
)" + kBodyGroups + kFluid +
                          "velocity bodies set 0 0 0\n";

// Monte Carlo gives the pressure 23.653 at density 3.
Estimate density_in_the_middle(Simulation& simulation, const std::string& middle) {
  simulation.run("variable middle atom abs(z-" + middle + ")<1.5\n" +
                 "compute middle free reduce sum v_middle\nrun 50");
  return time_averages(simulation, {"c_middle/(3*lx*ly)"}, 15, 1)[0];
}

TEST_F(SlowBarostatWithBodies, HoldsTheFluidBesideAFrozenSlabAtItsPressure) {
  for (const std::string& slab :
       {kAuto + "pair_coeff 1 1 0 0\n",
        std::string("fix move all shf auto\ntimestep 0.2\nfix hold bodies setforce 0 0 0\n")}) {
    SCOPED_TRACE(slab);
    simulation_.run(kClear + kSlab + slab + kPress + "z 23.653 23.653 0.5");
    EXPECT_TRUE(agrees(density_in_the_middle(simulation_, "5.5"), 3, 0.015, 0.008));
    EXPECT_NEAR(simulation_.value("lz-bound(bodies,zmax)+bound(bodies,zmin)"), 0.5, 1e-9);
  }
}

// One whose atoms are too far apart to meet, and one that moves as a piston.
TEST_F(BarostatWithBodies, KeepsTheThicknessOfAnySlab) {
  const std::string piston =
      "fix move all shf auto\ntimestep 0.2\nfix hold bodies setforce 0 0 NULL\n"
      "fix piston bodies aveforce NULL NULL 0\n";
  const std::string sparse =
      "variable odd atom floor(2*x)%2+floor(2*y)%2+floor(2*z)%2\n"
      "group odd variable odd\ngroup gone intersect odd bodies\ndelete_atoms group gone\n"
      "pair_style dpd 1 0.99 5\n" +
      kFluid + kAuto;
  for (const std::string& slab : {piston, sparse}) {
    simulation_.run(kClear + kSlab + slab + kPress + R"(z 40 40 0.3
      variable depth atom z-lz*(z>5.5)
      compute depth bodies reduce sum v_depth
      compute square bodies reduce sumsq v_depth
      variable spread equal c_square/count(bodies)-(c_depth/count(bodies))^2
      thermo_style custom v_spread
      run 0)");
    const double spread = simulation_.value("v_spread");
    simulation_.run("run 10");
    EXPECT_LT(simulation_.value("lz"), 10) << slab;
    EXPECT_NEAR(simulation_.value("v_spread"), spread, 1e-9) << slab;
  }
}

// One atom in the solid does not make that a membrane, and anchors on a wall are no solid.
TEST_F(BarostatWithBodies, KnowsTheVolumeOfAFilm) {
  const std::string film = slit() + BodyFiles::scatter("dimer", 0, 450, "slit") + R"(
    region floor block INF INF INF INF -2.99 -2.98
    create_atoms 1 random 20 5 floor
    create_atoms 2 single 0 0 3.5
    pair_coeff * * 0 4.5
    group free type 2
    group held region slit
    group solute id 1:50
    region middle block INF INF INF INF -1 1 side out
  )" + kAuto + kPress + "x 3 3 1\nfix wall held shf/wall slit\n";
  simulation_.run(film + "run 2");
  EXPECT_NEAR(simulation_.value("f_press[1]*lx*ly*6"), 451, 0.1);
  simulation_.run(kClear + film +
                  "group between region middle\ngroup kept intersect solute between\n"
                  "fix membrane kept shf/wall middle\nrun 2");
  EXPECT_NEAR(simulation_.value("f_press[1]*lx*ly*6"), 451, 0.1);
}

TEST(BarostatWithFrozenAtoms, ScalesThoseThatAreMixedIntoTheFluid) {
  const BodyFiles files;
  Simulation simulation(2, files.flags());
  simulation.run(
      standard_fluid() +
      "set group all type/fraction 2 0.2 1\ngroup free type 1\ngroup anchors type 2\n" + kAuto +
      kPress +
      "iso 35 35 0.3\nvariable place atom x/lx+y/ly+z/lz-xlo/lx-ylo/ly-zlo/lz\n"
      "compute places anchors reduce sumsq v_place\nthermo_style custom c_places\nrun 0");
  const double before = simulation.value("c_places");
  simulation.run("run 10");
  EXPECT_LT(simulation.value("lx"), 5.9);
  EXPECT_NEAR(simulation.value("c_places"), before, 1e-9);
}

// The solid takes a quarter of the box, and bears nothing.
TEST(SlowBarostatWithAWall, HoldsTheLateralPressureOfAFilm) {
  const BodyFiles files;
  Simulation simulation(1, files.flags());
  simulation.run(slit() + BodyFiles::scatter("dimer", 0, 400, "slit") + kFluid + kAuto + kPress +
                 "x 23 23 0.5 y 23 23 0.5 couple xy\nfix wall all shf/wall slit\nrun 50");
  const auto means = time_averages(
      simulation, {"(pxx+pyy)/2*8/6", "(f_press[1]+f_press[2])/2", "bound(all,zmax)"}, 10, 1);
  EXPECT_TRUE(agrees(means[0], 23, 0.1, 0.1));
  EXPECT_TRUE(agrees(means[1], 23, 0.02, 0.1));
  EXPECT_LT(means[2].mean, 3);
}

TEST(SlowBarostatWithAWall, GivesAnIdealGasInAPipeItsExactVolume) {
  const BodyFiles files;
  Simulation simulation(1, files.flags());
  simulation.run(cube("4") +
                 "region pipe cylinder y 2 2 1.5 EDGE EDGE\ncreate_atoms 2 random 30 1 pipe\n" +
                 kBodyGroups + "pair_coeff * * 0 4.5\nfix wall all shf/wall pipe\n" + kAuto +
                 kPress + "y 0.5 0.5 0.4");
  EXPECT_TRUE(agrees(time_averages(simulation, {"PI*1.5^2*ly"}, 75, 1)[0], 62, 0, 0.6));
}

TEST_F(BarostatWithBodies, RefusesWhatWouldBeSqueezed) {
  const std::string film =
      slit() + BodyFiles::scatter("tripod", 30, 300, "slit") + kFluid + kRigid + kAuto;
  const std::string lateral = kPress + "x 20 20 1\n";
  for (const auto& [script, part] : std::vector<std::pair<std::string, std::string>>{
           {kSlab + kAuto + kPress + "iso 20 20 1", "frozen atoms fill the box along y"},
           {kSlab + "fix move all nve\nfix tether bodies spring/self 50\n" + kPress + "z 20 20 1",
            "fix spring/self holds"},
           {kSlab + kAuto + "fix slab bodies rigid single\n" + lateral,
            "a rigid body spans the box"},
           {film + "region post cylinder z 0 0 0.1 INF INF side out\nfix wall all shf/wall post\n" +
                lateral,
            "cannot scale x, along which the region"},
           {film + "fix wall all shf/wall slit\n" + kPress + "tension 0 0 1",
            "a tension of its own"},
           {film + "fix pull all addforce 1 0 0\nfix_modify pull virial yes\n" + lateral,
            "not about the centres"},
           {film + "unfix body\nfix body bodies rigid/nph/small molecule y 1 1 1\n" + lateral,
            "fix body 'rigid/nph/small'"},
           {film +
                "fix which all store/state 0 mol\nset group all mol 0\nunfix body\n"
                "variable body atom f_which\nrun 0\nfix body bodies rigid/small custom v_body\n" +
                lateral,
            "a molecule ID of its own"}}) {
    EXPECT_TRUE(contains(Simulation(2, files_.flags()).error_of(script + "\nrun 10"), part));
  }
}

}  // namespace
}  // namespace shf::test
