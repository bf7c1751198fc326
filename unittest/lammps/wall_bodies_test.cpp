// fix shf/wall with rigid bodies. barostat_solids_test.cpp has their restarts and ranks.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "support/body_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::string kMovers =
    "fix move free shf auto\nfix body bodies rigid/small molecule\ntimestep 0.25\n";
const std::string kWall = "fix wall all shf/wall slit ";

// A ball of beads at the origin, and a fluid of density 3 around it in the region `slit`.
std::string ball_in_fluid(double radius, double volume) {
  const std::string ball = " sphere 0 0 0 " + std::to_string(radius);
  return "region ball" + ball + "\nregion outside" + ball + R"( side out
    region rest intersect 2 slit outside
    lattice fcc 4
    create_atoms 1 region ball
    set type 1 mol 1
    neigh_modify exclude type 1 1
    create_atoms 2 random )" +
         std::to_string(std::lround(3 * volume - 4 * M_PI * std::pow(radius, 3))) + " 1 rest\n" +
         kBodyGroups + "pair_coeff * * 25 4.5\n";
}

class WallWithBodies : public testing::Test {
 protected:
  void SetUp() override {
    if (!simulation_.has_style("fix", "rigid")) GTEST_SKIP();
  }

  // The mean of a per-atom formula over the atoms of a group for which another holds.
  std::string mean_of(const std::string& formula, const std::string& group,
                      const std::string& where) {
    const std::string name = "mean" + std::to_string(++means_);
    simulation_.run("variable " + name + " atom (" + formula + ")*(" + where + ")\nvariable " +
                    name + "_atoms atom " + where + "\ncompute " + name + " " + group +
                    " reduce sum v_" + name + " v_" + name + "_atoms");
    return "c_" + name + "[1]/c_" + name + "[2]";
  }

  BodyFiles files_;
  Simulation simulation_{1, files_.flags()};
  int means_ = 0;
};

using SlowWallWithBodies = WallWithBodies;

// A bead at the distance z leaves its partner the share (1 + z / 0.5) / 2 of all directions.
TEST_F(SlowWallWithBodies, IsAHardWallToAGasOfDimers) {
  for (const char* words : {"", "bare yes"}) {
    SCOPED_TRACE(words);
    simulation_.run(kClear + slit() + BodyFiles::scatter("dimer", 150, 0, "slit") +
                    "pair_coeff * * 0 1\n" + kMovers + kWall + words + "\nrun 40");
    const auto means = time_averages(
        simulation_,
        {mean_of("abs(z)>2.75", "all", "1"), mean_of("(vx^2+vy^2+vz^2)/2.5", "all", "abs(z)>2.5"),
         mean_of("abs(z)>3.25", "all", "1")},
        25, 1);
    EXPECT_TRUE(agrees(means[0], 2 * 0.25 * 0.625 / 5.75, 0.001, 0.001));
    EXPECT_TRUE(agrees(means[1], 1, 0.02, 0.015));
    EXPECT_LT(means[2].mean, 1e-5);
  }
}

TEST_F(SlowWallWithBodies, BearsASedimentedBallThatNeitherLeaksNorHeats) {
  for (const char* friction : {"4.5", "30"}) {
    SCOPED_TRACE(friction);
    simulation_.run(kClear + slit() + ball_in_fluid(1.5, 150) + "pair_coeff * * 25 " + friction +
                    "\n" + kMovers + kWall + R"(
      fix weight bodies addforce 0 0 -3
      compute lowest bodies reduce min z
      fix lowest all vector 1 c_lowest
      run 60)");
    const auto means = time_averages(
        simulation_,
        {mean_of("(vx^2+vy^2+vz^2)/3", "free", "z<-2"), "-f_wall[3]/(3*count(bodies))",
         "mass(bodies)*(vcm(bodies,x)^2+vcm(bodies,y)^2+vcm(bodies,z)^2)/3", "c_lowest"},
        15, 1);
    EXPECT_TRUE(agrees(means[0], 1, 0.02, 0.008));
    EXPECT_TRUE(agrees(means[1], 1, 0, 0.02));
    EXPECT_TRUE(agrees(means[2], 1, 0.02, 0.07));
    EXPECT_LT(means[3].mean, -2.95);
    EXPECT_GT(simulation_.value("min(f_lowest)"), -3.15);
  }
}

// The inside of a body, with its excluded pairs, has nothing to do with the pressure on the wall.
TEST_F(SlowWallWithBodies, LeavesTheSolventOfASuspensionEvenUpToTheWall) {
  simulation_.run(slit() + ball_in_fluid(1.8, 150) + R"(
    velocity bodies set 0 0 0
    fix move free shf auto
    fix body bodies rigid single force 1 off off off
    timestep 0.25
    fix wall all shf/wall slit
    variable aside atom x^2+y^2>2.5^2
    run 20)");
  const auto layers =
      time_averages(simulation_, {mean_of("abs(z)>2.75", "free", "v_aside*(abs(z)>1.5)")}, 25, 1);
  EXPECT_TRUE(agrees(layers[0], 0.25 / 1.5, 0.003, 0.002));
}

// One dimer at rest beside the lower wall, where it feels no other atom.
TEST_F(WallWithBodies, GivesTheirAtomsThePushOfTheFluidAndTheAffinity) {
  const auto force_on = [&](const std::string& fixes) {
    Simulation simulation(2, files_.flags());
    simulation.run(slit() + BodyFiles::scatter("dimer", 0, 450, "slit") + R"(
      create_atoms 1 single 1 1 -2.6
      create_atoms 1 single 1.5 1 -2.6
      set type 1 mol 1
      group bodies type 1
      pair_coeff * * 25 4.5
      pair_coeff 1 * 0 0
      fix move free nve
    )" + fixes + " slip yes\nrun 0");
    return simulation.value("fcm(bodies,z)");
  };
  const std::string rigid = "fix body bodies rigid/small molecule\n";
  const double on_free_atoms = force_on("fix body bodies nve\n" + kWall);
  const double neutral = force_on(rigid + kWall);
  EXPECT_GT(on_free_atoms, 10);
  EXPECT_NEAR(neutral / on_free_atoms, 1, 0.02);
  EXPECT_NEAR(force_on(rigid + "fix other free shf/wall slit\nfix wall bodies shf/wall slit"),
              neutral, 1e-9);
  EXPECT_NEAR(force_on(rigid + kWall + "affinity 1 0.5") / neutral, 0.5, 0.1);
}

// A rigid fix that comes first is set up before the wall has added its force.
TEST_F(WallWithBodies, PushesThemFromTheFirstKickOn) {
  const std::string rigid = "fix body bodies rigid/small molecule\n";
  const std::string wall = kWall + "slip yes\n";
  const auto velocities_after = [&](const std::string& fixes) {
    simulation_.run(kClear + slit() + BodyFiles::scatter("tripod", 40, 290, "slit") +
                    "pair_coeff * * 25 4.5\nfix move free nve\n" + fixes + "\nrun 1");
    return simulation_.per_atom("v");
  };
  EXPECT_LT(max_difference(velocities_after(rigid + wall), velocities_after(wall + rigid)), 1e-10);
}

TEST_F(WallWithBodies, DragsThemAlong) {
  simulation_.run(slit() + BodyFiles::scatter("tripod", 100, 0, "slit") +
                  "pair_coeff * * 25 4.5\n" + kMovers + kWall + "slide 2 0 0\nrun 400");
  EXPECT_NEAR(simulation_.value("vcm(all,x)"), 2, 0.25);  // which scatters by 0.05
}

// The floor is of two blocks that abut, and so is the space above it.
TEST_F(WallWithBodies, KeepsThemOutOfSeamsCornersAndMovingObstacles) {
  simulation_.run("atom_style bond\nboundary f p f\n" + box("block -4 4 0 4 -4 4") + R"(
    region left block -3 0 INF INF -3.5 3
    region right block 0 3 INF INF -3.5 3
    region room union 2 left right
    region slab1 block INF 1 INF INF INF -3 side out
    region slab2 block 1 INF INF INF INF -3 side out
    variable shift equal 0.5*time
    region ball sphere 0 2 2 0.9 side out move NULL v_shift NULL
    region slit intersect 4 room slab1 slab2 ball
    region inner block -2.2 2.2 INF INF -2.2 0.3
  )" + BodyFiles::scatter("tripod", 60, 0, "slit") +
                  "pair_coeff * * 10 4.5\n" + kMovers + kWall + R"(
    fix weight all addforce 0.3 0 -0.5
    variable dy atom y-2-v_shift-4*round((y-2-v_shift)/4)
    variable ball atom 0.9-sqrt(x^2+v_dy^2+(z-2)^2)
    variable side atom abs(x)-3
    variable floor atom abs(z)-3
    compute depth all reduce max v_ball v_side v_floor
    variable depth equal max(c_depth)
    fix depth all vector 1 v_depth
    run 400)");
  EXPECT_GT(simulation_.value("max(f_depth)"), 0);
  EXPECT_LT(simulation_.value("max(f_depth)"), 0.22);
}

TEST_F(WallWithBodies, RefusesWhatItCannotHold) {
  const std::string system = slit() + BodyFiles::scatter("dimer", 20, 100, "slit") +
                             "pair_coeff * * 25 4.5\nfix body bodies rigid/small molecule\n";
  for (const auto& [lines, part] : std::vector<std::pair<std::string, std::string>>{
           {"change_box all z final -4 3.2\n" + kWall, "Let the box reach 0.5 beyond"},
           {"region sheet block INF INF INF INF 2.9 3.3 side out\nfix wall all shf/wall sheet bare "
            "yes",
            "so thin a solid"},
           {"pair_style soft 1\npair_coeff * * 1\n" + kWall, "hold them with fix wall/region"}}) {
    EXPECT_TRUE(contains(Simulation(2, files_.flags()).error_of(system + lines + "\nrun 1"), part));
  }
  EXPECT_TRUE(contains(
      simulation_.error_of(system + kWall +
                           "\nfix weight bodies addforce 0 0 -3000\ntimestep 0.002\nrun 200"),
      "too heavily loaded"));
}

}  // namespace
}  // namespace shf::test
