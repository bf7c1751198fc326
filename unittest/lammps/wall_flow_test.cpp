// fix shf/wall against exact flows, and the flat density and temperature of a fluid without walls.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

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

// Defines the compute NAME as the sum of a formula over all atoms.
std::string sum(const std::string& name, const std::string& formula) {
  return "variable " + name + " atom \"" + formula + "\"\ncompute " + name + " all reduce sum v_" +
         name + "\n";
}

// The learned table has noise of its own, which a longer average does not remove.
constexpr double kNoiseOfLearning = 0.03;

bool warns_of_layers(Simulation& simulation) {
  return simulation.output().find("the fluid forms layers") != std::string::npos;
}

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
  EXPECT_TRUE(agrees(found[1], 1, kNoiseOfLearning, 0.01));
  EXPECT_TRUE(agrees(found[2], 1, kNoiseOfLearning, 0.01));
  EXPECT_TRUE(agrees(found[3], found[4].mean, 0.02, 0.015));
  EXPECT_TRUE(agrees(found[5], 0, 0, 0.12)) << "the pressure less the force on the walls";
  EXPECT_TRUE(agrees(found[6], 23.65, 0.4, 0.1)) << "the pressure of the bulk";
  EXPECT_TRUE(agrees(found[7], 0.84 * 0.5, 0.02, 0.02)) << "the viscosity times the rate of shear";
  EXPECT_TRUE(agrees(found[8], 0.84 * 0.5, 0.02, 0.05));
  EXPECT_FALSE(warns_of_layers(simulation));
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
  EXPECT_TRUE(agrees(found[1], 0.95, 2 * kNoiseOfLearning, 0.015))
      << "the tip, which is a quarter of this corner, is 20% thin";
  EXPECT_TRUE(agrees(found[2], 1, kNoiseOfLearning, 0.006));
  EXPECT_FALSE(warns_of_layers(simulation));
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
  EXPECT_TRUE(agrees(found[0], 1, kNoiseOfLearning + 0.01, 0.008)) << "1% is flung outwards";
  EXPECT_FALSE(warns_of_layers(simulation));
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
  EXPECT_TRUE(agrees(found[0], 1, kNoiseOfLearning, 0.015));
  EXPECT_NEAR(found[1].mean, 1, 1e-3);
}

const std::string kWideSlit =
    "boundary p p f\n" + box("block 0 56 0 56 0 28") + "region slit block INF INF INF INF 0 28\n";

TEST(WallLayers, GravityAcrossASlitGetsAWarningThatNamesTheSide) {
  Simulation simulation(2);
  simulation.run(kReal + kWideSlit + standard_fluid(768, "NULL") + R"(
    region above plane 0 0 0 0 0 1
    region below plane 0 0 28 0 0 -1
    fix floor all shf/wall above learn $(15*v_rc/v_u)
    fix lid all shf/wall below learn $(15*v_rc/v_u)
    fix weight all addforce 0 0 $(-0.8*v_kT/v_rc)
    run 1500
  )");
  const std::string output = simulation.output();
  EXPECT_THAT(output, testing::ContainsRegex("Fix floor [^\n]* faces \\+z[^\n]*% higher"));
  EXPECT_THAT(output, testing::ContainsRegex("Fix lid [^\n]* faces -z[^\n]*% lower"));
}

TEST(WallLayers, APushLearnedAtAnotherDensityGetsAWarningAndANewWallDoesNot) {
  for (const bool is_renewed : {false, true}) {
    Simulation simulation;
    const std::string wall = "fix wall all shf/wall slit learn $(20*v_rc/v_u)\n";
    simulation.run(kReal + kWideSlit + standard_fluid(768, "NULL") + wall +
                   "run 400\ncreate_atoms 1 random 300 7 NULL\n" +
                   (is_renewed ? "unfix wall\n" + wall : "") + "run 1500");
    EXPECT_NE(warns_of_layers(simulation), is_renewed);
  }
}

}  // namespace
}  // namespace shf::test
