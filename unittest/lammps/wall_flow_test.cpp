// fix shf/wall against exact flows, and the flat density and temperature of a fluid without walls.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

// The standard fluid, in any units. The variables rc, m and kT are its cutoff, mass and energy.
const std::string kLj =
    "variable rc equal 1\nvariable m equal 1\nvariable T equal 1\n"
    "variable kT equal 1\nvariable u equal 1\n";
const std::string kReal = R"(
  units real
  variable rc equal 7
  variable m equal 54
  variable T equal 300
  variable kT equal 0.0019872067*v_T
  variable u equal sqrt(v_kT/v_m)/48.88821291
)";

std::string standard_fluid(int atoms, const std::string& region) {
  return "create_atoms 1 random " + std::to_string(atoms) + " 1 " + region + R"(
    mass * $m
    velocity all create $T 2 loop geom
    pair_style dpd/shf $T ${rc} 3
    pair_coeff * * $(25*v_kT/v_rc) $(4.5*v_kT/v_rc/v_u)
    neighbor $(0.3*v_rc) bin
    timestep $(0.06*v_rc/v_u)
    fix move all shf shadow
  )";
}

// Of type 2, with soft bonds, in the middle of a box that is 7 wide.
std::string chains_of_ten(int count) {
  std::string script =
      "special_bonds lj 1 1 1\nbond_style harmonic\nbond_coeff 1 2 0\n"
      "comm_modify cutoff 3.3\n";
  for (int bead = 0; bead < 10 * count; ++bead) {
    const int chain = bead / 10;
    script += "create_atoms 2 single " + std::to_string(0.7 * (chain % 10) + 0.01 * (bead % 3)) +
              " " + std::to_string(0.55 * (bead % 10) - 2.5) + " " + std::to_string(0.07 * chain) +
              "\n";
  }
  for (int bead = 1; bead < 10 * count; ++bead) {
    if (bead % 10 == 0) continue;
    script += "create_bonds single/bond 1 " + std::to_string(bead) + " " +
              std::to_string(bead + 1) + (bead + 1 < 10 * count ? " special no\n" : "\n");
  }
  return script;
}

// Defines the compute NAME as the sum of a formula over all atoms.
std::string sum(const std::string& name, const std::string& formula) {
  return "variable " + name + " atom \"" + formula + "\"\ncompute " + name + " all reduce sum v_" +
         name + "\n";
}

// The most by which the wall may change the density of a layer.
constexpr double kLayering = 0.02;

TEST(SlowWall, ShearHasNoSlipAndNoLayersAndItsStressIsTheForceOnTheWalls) {
  Simulation simulation;
  simulation.run(kReal + "boundary p p f\n" + box("block 0 35 0 35 -21 21") +
                 standard_fluid(450, "NULL") + R"(
    region above plane 0 0 -21 0 0 1
    region below plane 0 0 21 0 0 -1
    fix floor all shf/wall above slide $(-1.5*v_u) 0 0
    fix lid all shf/wall below slide $(1.5*v_u) 0 0
    fix_modify floor virial yes
    fix_modify lid virial yes
    variable shear equal (f_floor[1]-f_lid[1])/(2*lx*ly)
    fix shear all ave/time 1 5 5 v_shear
  )" + sum("moment", "(abs(z)<14)*z*vx") +
                 sum("square", "(abs(z)<14)*z*z") + sum("first", "abs(z)>19.25") +
                 sum("next", "abs(z)>17.5 && abs(z)<19.25") +
                 sum("heat", "(abs(z)>19.25)*(vy*vy+vz*vz)/2/v_u^2") + "run 1000");
  const std::string atmospheres = "/68568.415";  // in a unit of force per area
  const std::string normal_stress = "(f_lid[3]-f_floor[3])/(2*lx*ly)*v_rc^3/v_kT";
  const std::vector<Estimate> found =
      time_averages(simulation,
                    {"c_moment/c_square*21/(1.5*v_u)", "c_first/37.5", "c_next/37.5", "c_heat/37.5",
                     "c_first/37.5", "pzz" + atmospheres + "*v_rc^3/v_kT-" + normal_stress,
                     normal_stress, "-pxz" + atmospheres + "*v_rc^3/v_kT", "f_shear*v_rc^3/v_kT"},
                    100);
  EXPECT_TRUE(agrees(found[0], 1, 0.05 / 3, 0.015)) << "a slip of 0.05 in a half-width of 3";
  EXPECT_TRUE(agrees(found[1], 1, kLayering, 0.01));
  EXPECT_TRUE(agrees(found[2], 1, kLayering, 0.01));
  EXPECT_TRUE(agrees(found[3], found[4].mean, 0.02, 0.015));
  EXPECT_TRUE(agrees(found[5], 0, 0, 0.12)) << "the pressure less the force on the walls";
  EXPECT_TRUE(agrees(found[6], 23.65, 0.4, 0.1)) << "the pressure of the bulk";
  EXPECT_TRUE(agrees(found[7], 0.84 * 0.5, 0.02, 0.02)) << "the viscosity times the rate of shear";
  EXPECT_TRUE(agrees(found[8], 0.84 * 0.5, 0.02, 0.05));
}

TEST(SlowWall, AFluidTurnsWithItsDrumAndFillsTheCorners) {
  Simulation simulation;
  simulation.run(kLj + "boundary f f f\n" + box("block -3 3 -3 3 -2.5 2.5") + R"(
    variable angle equal 0.3*time
    region drum cylinder z 0 0 3 -2.5 2.5 rotate v_angle 0 0 0 0 0 1
  )" + standard_fluid(424, "drum") +
                 "fix wall all shf/wall drum\n" + sum("spin", "x*vy-y*vx") +
                 sum("inertia", "x*x+y*y") + sum("corner", "x*x+y*y>2.5^2 && abs(z)>2") +
                 sum("side", "x*x+y*y>2.5^2 && abs(z)<1.5") + "run 1000");
  const std::string ring = "/(3*PI*(3^2-2.5^2))";
  const std::vector<Estimate> found =
      time_averages(simulation, {"c_spin/c_inertia", "c_corner" + ring, "c_side/3" + ring}, 50);
  EXPECT_TRUE(agrees(found[0], 0.3, 0, 0.004));
  EXPECT_TRUE(agrees(found[1], 1, kLayering, 0.015));
  EXPECT_TRUE(agrees(found[2], 1, kLayering, 0.006));
}

// Unlike that in a drum, this fluid lags behind its wall.
TEST(SlowWall, AFluidStaysOnASpindleThatTurnsAtTheThermalSpeed) {
  Simulation simulation;
  simulation.run(kReal + "boundary f f p\n" + box("block -42 42 -42 42 0 21") + R"(
    variable angle equal v_u/21*time
    region spindle cylinder z 0 0 21 INF INF side out rotate v_angle 0 0 0 0 0 1
    region cup cylinder z 0 0 42 INF INF
    region gap intersect 2 spindle cup
  )" + standard_fluid(763, "gap") +
                 "fix wall all shf/wall gap\n" + sum("near", "x*x+y*y<24.5^2") + "run 1000");
  const std::vector<Estimate> found = time_averages(simulation, {"c_near/(9*PI*(3.5^2-3^2))"}, 25);
  EXPECT_TRUE(agrees(found[0], 1, kLayering + 0.01, 0.008)) << "1% is flung outwards";
}

TEST(SlowWall, AWallThatSlipsKeepsTheFlowAndTheDensity) {
  Simulation simulation;
  simulation.run(kLj + "boundary p p f\n" + box("block 0 5 0 5 -2 2") +
                 standard_fluid(300, "NULL") + R"(
    velocity all set 1 0 0 sum yes
    region slit block INF INF INF INF -2 2
    fix wall all shf/wall slit slip yes
  )" + sum("first", "abs(z)>1.75") +
                 sum("flow", "vx/atoms") + "run 1000");
  const std::vector<Estimate> found = time_averages(simulation, {"c_first/37.5", "c_flow"}, 25);
  EXPECT_TRUE(agrees(found[0], 1, kLayering, 0.015));
  EXPECT_NEAR(found[1].mean, 1, 1e-3);
}

struct Fluid {
  std::string name;
  std::string space;  // up to the box, which is 6 high
  std::string atoms;
  double layering;
};

std::ostream& operator<<(std::ostream& out, const Fluid& fluid) {
  return out << fluid.name;
}

class SlowWallFluid : public testing::TestWithParam<Fluid> {};

TEST_P(SlowWallFluid, HasNeitherSlipNorLayers) {
  Simulation simulation;
  simulation.run(kLj + "boundary p f p\n" + GetParam().space + GetParam().atoms + R"(
    region above plane 0 -3 0 0 1 0
    region below plane 0 3 0 0 -1 0
    fix floor all shf/wall above slide -1.5 0 0
    fix lid all shf/wall below slide 1.5 0 0
  )" + sum("moment", "(abs(y)<2)*y*vx") +
                 sum("square", "(abs(y)<2)*y*y") + sum("first", "(abs(y)>2.75)*12/atoms") +
                 sum("next", "(abs(y)>2.5 && abs(y)<2.75)*12/atoms") + "run 600");
  const std::vector<Estimate> found =
      time_averages(simulation, {"1.5*c_square/c_moment-3", "c_first", "c_next"}, 75);
  EXPECT_TRUE(agrees(found[0], 0, 0.05, 0.06)) << "the slip length";
  EXPECT_TRUE(agrees(found[1], 1, GetParam().layering, 0.01));
  EXPECT_TRUE(agrees(found[2], 1, GetParam().layering, 0.01));
}

const std::string kSlit = box("block 0 7 -3 3 0 7");

INSTANTIATE_TEST_SUITE_P(
    Each, SlowWallFluid,
    testing::Values(
        Fluid{"Plane", "dimension 2\n" + box("block 0 70 -3 3 -0.5 0.5"),
              standard_fluid(1260, "NULL") + "fix flat all enforce2d", 0.02},
        Fluid{"Stiff", kSlit, standard_fluid(882, "NULL") + "pair_coeff * * 75 4.5\ntimestep 0.03",
              0.03},
        Fluid{"Viscous", kSlit,
              standard_fluid(882, "NULL") +
                  "pair_coeff * * 25 100\ntimestep 0.04\nunfix move\nfix move all shf auto",
              0.04},
        Fluid{"Melt", "atom_style molecular\n" + box("block 0 7 -3 3 0 7", kTopology),
              chains_of_ten(88) + standard_fluid(2, "NULL"), 0.045}),
    kName);

TEST(SlowWall, FollowsACompressionAndFillsTheEdgesOfAPillarInADuct) {
  Simulation simulation;
  simulation.run(kLj + "boundary f f p\n" + box("block -3 3 -3 3 0 10") + R"(
    region duct block -3 3 -3 3 INF INF
    region pillar block -0.75 0.75 -0.75 0.75 INF INF side out
    region gap intersect 2 duct pillar
  )" + standard_fluid(810, "gap") +
                 R"(
    fix wall all shf/wall gap
    run 500
    change_box all z scale 0.8 remap
    run 300
  )" + sum("inner", "abs(x)>2.75 && abs(y)>2.75") +
                 sum("outer", "abs(abs(x)-0.875)<0.125 && abs(abs(y)-0.875)<0.125") +
                 sum("flat", "(abs(x)>2.75 && abs(y)<2) || (abs(y)>2.75 && abs(x)<2)"));
  const std::vector<Estimate> found =
      time_averages(simulation, {"c_inner/6", "c_outer/6", "c_flat/96"}, 150);
  EXPECT_TRUE(agrees(found[0], 1, 0.04, 0.02));
  EXPECT_TRUE(agrees(found[1], 1, 0.04, 0.02));
  EXPECT_TRUE(agrees(found[2], 1, kLayering, 0.005));
}

TEST(SlowWall, ANozzleHasNoLayers) {
  Simulation simulation;
  simulation.run(kLj + "boundary p f f\n" + box("block 0 16 -5 5 -5 5") + R"(
    region a cone x 0 0 4 2 0 5
    region b cylinder x 0 0 2 5 11
    region c cone x 0 0 2 4 11 16
    region pipe union 3 a b c
    variable r atom sqrt(y^2+z^2)+1e-9
    variable depth atom (2+0.4*(abs(x-8)>3)*(abs(x-8)-3)-v_r)/(1+0.077*(abs(x-8)>3))
  )" + standard_fluid(1106, "pipe") +
                 sum("near", "(v_depth<0.25)*2/v_r") +
                 sum("far", "(v_depth>0.5 && v_depth<1)/v_r") +
                 "fix wall all shf/wall pipe\nrun 300");
  EXPECT_TRUE(agrees(time_averages(simulation, {"c_near/c_far"}, 50)[0], 1, kLayering, 0.008));
  EXPECT_FALSE(contains(simulation.output(), "WARNING: Fix wall"));
}

// Stokes flow in a square cavity turns about a point at 0.76 of its height, and below that it runs
// back at up to 0.21 of the lid's speed.
TEST(SlowWall, ALidDrivesTheFlowInACavity) {
  Simulation simulation;
  simulation.run(kLj + "boundary f f p\n" + box("block 0 8 0 8 0 4") + standard_fluid(768, "NULL") +
                 R"(
    region cavity block 0 8 0 8 INF INF
    region below plane 0 8 0 0 -1 0
    pair_coeff * * 25 15
    unfix move
    fix move all shf auto
    fix walls all shf/wall cavity
    fix lid all shf/wall below slide 1 0 0
  )" + sum("back", "(abs(x-4)<1 && abs(y-4.25)<0.5)*vx/24") +
                 sum("centre", "(abs(x-4)<1 && abs(y-6.1)<0.25)*vx/12") +
                 sum("top", "(y>7.75 && abs(x-4)<3)/18") + "run 400");
  const std::vector<Estimate> found = time_averages(
      simulation, {"c_back", "c_centre", "c_top", "f_lid[2]/32", "(f_lid[1]+f_walls[1])/32"}, 100);
  EXPECT_TRUE(agrees(found[0], -0.2, 0.02, 0.015));
  EXPECT_TRUE(agrees(found[1], 0, 0.03, 0.02));
  EXPECT_TRUE(agrees(found[2], 1, 0.03, 0.01));
  EXPECT_TRUE(agrees(found[3], 23.65, 1, 0.2)) << "the pressure, less that of the two edges";
  EXPECT_TRUE(agrees(found[4], 0, 0, 0.35));
}

// ---- What the wall must not cancel ----

// Stock LAMMPS gives 0.40(1), between mirrors with a fixed push.
TEST(SlowWall, ChainsInAGoodSolventKeepAway) {
  Simulation simulation;
  simulation.run(kLj + "atom_style molecular\nboundary p f p\n" +
                 box("block 0 7 -3 3 0 7", kTopology) + chains_of_ten(9) +
                 standard_fluid(792, "NULL") + R"(
    region slit block INF INF -3 3 INF INF
    fix wall all shf/wall slit
  )" + sum("chains", "(type==2)*(abs(y)>2.5)*6/90") +
                 sum("all", "(abs(y)>2.5)*6/atoms") + "run 600");
  const std::vector<Estimate> found = time_averages(simulation, {"c_chains", "c_all"}, 200);
  EXPECT_TRUE(agrees(found[0], 0.38, 0.05, 0.04));
  EXPECT_TRUE(agrees(found[1], 1, kLayering, 0.005));
}

// The Poisson-Boltzmann equation gives 0.189, and the mean density is 0.0625.
TEST(SlowWall, CounterionsFormADoubleLayer) {
  Simulation simulation;
  if (!simulation.has_style("kspace", "pppm")) GTEST_SKIP() << "LAMMPS has no KSPACE package";
  simulation.run("atom_style charge\nboundary p p f\nregion box block 0 8 0 8 -4.6 4.6\n" +
                 std::string(R"(
    create_box 3 box
    comm_modify vel yes
    mass * 1
    region slit block INF INF INF INF -4 4
    create_atoms 1 random 1504 1 slit
    create_atoms 2 random 32 2 slit
    group fluid type 1 2
    lattice custom $(1/36) a1 2 0 0 a2 0 2 0 a3 0 0 9 basis 0.5 0.5 0.5
    create_atoms 3 box
    set type 2 charge 1
    set type 3 charge -1
    dielectric 2
    pair_style dpd/coul/slater/long/shf 1 1 7 0.25 3
    pair_coeff * * 0 0 yes
    pair_coeff 1*2 1*2 25 4.5 yes
    kspace_style pppm 1e-3
    kspace_modify slab 3 gewald 0.75 mesh 8 8 24
    fix move fluid shf auto
    fix wall fluid shf/wall slit
    timestep 0.06
  )") + sum("ions", "(type==2)*(abs(z)>3.75)/32") +
                 "run 800");
  EXPECT_TRUE(agrees(time_averages(simulation, {"c_ions"}, 100)[0], 0.189, 0.004, 0.007));
}

// Bulk fluid has 3.15 in the mirror image of this well. A solid does not yield as that image does.
TEST(SlowWall, AWellActsTheSameWheneverItIsAdded) {
  std::vector<Estimate> found;
  for (const std::string wait : {"0", "1100"}) {
    Simulation simulation;
    simulation.run(kLj + "boundary p p f\n" + box("block 0 5 0 5 -4 4") +
                   standard_fluid(600, "NULL") + R"(
      region slit block INF INF INF INF -4 4
      fix wall all shf/wall slit
      group half id 1:300
      variable pull atom 2*(abs(z)>3)*(z-3*z/abs(z))
      run )" + wait +
                   "\nfix well half addforce 0 0 v_pull\n" + sum("first", "(abs(z)>3.75)/12.5") +
                   "run 500");
    found.push_back(time_averages(simulation, {"c_first"}, 75)[0]);
    EXPECT_TRUE(agrees(found.back(), 3.15, 0.17, 0.03));
  }
  EXPECT_NEAR(found[0].mean, found[1].mean, 4 * std::hypot(found[0].error, found[1].error));
}

}  // namespace
}  // namespace shf::test
