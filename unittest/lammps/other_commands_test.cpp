// fix shf beside the other commands of users' scripts, in every family of schemes.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <string>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

constexpr double kTolerance = 1e-8;
const std::vector<std::string> kSuffix = {"-sf", "shf"};

const std::string kDpd = "pair_style dpd ${T} 1 1\npair_coeff * * 25 4.5\npair_coeff 1 2 35 6\n";
const std::string kExt = "pair_style dpd/ext ${T} 1 1\npair_coeff * * 25 4.5 2 1 1\n";
// Cold runs are compared with stock, which gives wrong velocities to some atoms when the box flips.
const std::string kCold = "variable T index 0\nvariable flip index no\n";
const std::string kWarm = "variable T index 1\nvariable flip index yes\n";
const std::string kWalls = R"(
  region floor block INF INF INF INF INF 1
  group walls region floor
  group fluid subtract all walls
  velocity walls set 0 0 0
)";

struct Scene {
  std::string name;
  std::string system;    // what a restart file can hold
  std::string commands;  // `every` is the number of steps in 0.04 units of time
  std::string group = "all";
};

std::ostream& operator<<(std::ostream& out, const Scene& scene) {
  return out << scene.commands;
}

std::vector<Scene> scenes() {
  const std::string channel = "boundary p p f\n" + fluid();
  const std::string melt = "special_bonds lj 0.5 0 1\n" + chains();
  const std::string sheared = fluid("prism 0 5 0 4.5 0 4 2.3 0 0");
  const std::string shear = "fix shear all deform 1 xy erate 0.6 remap v flip ${flip}\n";
  const std::string overlay = R"(
    pair_style hybrid/overlay dpd ${T} 1 1 soft 0.8 dpd/ext/tstat ${T} ${T} 1.2 1
    pair_coeff * * dpd 20 2
    pair_coeff 1 1 soft 3
    pair_coeff * 2 dpd/ext/tstat 2 1 1 1
  )";
  return {
      {"Tstat", fluid(), "pair_style dpd/tstat ${T} ${T} 1 1\npair_coeff * * 4.5"},
      {"Overlay", fluid(), overlay},
      {"ThinBox", fluid("block 0 40 0 1.5 0 1.3"), kExt},
      {"FrozenWalls", fluid() + kWalls, kDpd, "fluid"},
      {"MovedWalls", fluid() + kWalls, kDpd + "fix slide walls move wiggle 0.5 0 0 2", "fluid"},
      {"Setforce", fluid() + kWalls, kExt + "fix hold walls setforce NULL 0 2"},
      {"SetforceInARegion", fluid(),
       kDpd + "region held block 1 3 INF INF INF INF\nfix hold all setforce 0 NULL 0 region held"},
      {"Aveforce", fluid() + kWalls, kDpd + "fix piston walls aveforce NULL 0 1"},
      {"Lineforce", fluid() + kWalls, kDpd + "fix rails walls lineforce 1 2 0"},
      {"Addforce", fluid(),
       kDpd + "variable push atom sin(2*PI*z/lz)\nfix f all addforce v_push 0 0"},
      {"Viscous", fluid(), kDpd + "fix damp all viscous 0.5"},
      {"TwoDimensions", "dimension 2\n" + fluid("block 0 9 0 8 -0.5 0.5"),
       kExt + "fix flat all enforce2d"},
      {"ReflectingWalls", channel, kDpd + "fix walls all wall/reflect zlo EDGE zhi EDGE"},
      {"ForceWalls", channel + "change_box all z final -0.8 4.8\n",
       kDpd + "fix walls all wall/harmonic zlo EDGE 100 0 1 zhi EDGE 100 0 1"},
      {"ShrinkWrapped", "boundary s p m\n" + fluid(), kDpd},
      {"BondsAndAngles", melt, kDpd},
      {"ThreadedBonds", melt, kDpd + "bond_style harmonic/omp\nbond_coeff 1 40 0.45"},
      {"BondsCreated", melt,
       kDpd + "fix link all bond/create ${every} 1 2 0.3 1 iparam 3 1 jparam 3 2"},
      {"LeesEdwards", sheared, kExt + shear},
      {"LeesEdwardsWithBonds", "special_bonds lj 0.5 0 1\n" + chains("prism 0 5 0 4.5 0 4 2.3 0 0"),
       kDpd + shear},
      {"Compressed", fluid(), kDpd + "fix squeeze all deform 1 x erate -0.5 remap x"},
      {"Berendsen", fluid(), kDpd + "fix piston all press/berendsen aniso 15 15 5"},
      {"Balanced", fluid(), kDpd + "comm_style tiled\nfix even all balance ${every} 0.9 rcb"},
      {"Deposit", fluid(),
       kDpd +
           "region all block 0 5 0 4.5 0 4\nfix add all deposit 4 2 ${every} 5 region all vz 1 2"},
      {"Evaporate", fluid() + "group doomed id 5 50 150\n",
       kDpd + "region all block -9 9 -9 9 -9 9\nfix remove doomed evaporate ${every} 3 all 5"},
  };
}

// Starts every run from one restart file, since create_atoms numbers atoms rank by rank.
class BesideOtherCommands : public testing::TestWithParam<Scene> {
 protected:
  void SetUp() override {
    const ChainFile chain;
    Simulation builder(1, chain.flags());
    builder.run(GetParam().system + "write_restart " + directory_.path("start"));
  }

  // `preamble` goes before the box.
  [[nodiscard]] std::string script(const std::string& preamble, const std::string& integrator,
                                   int steps, double time,
                                   const std::string& last_settings = "") const {
    const bool has_threads = GetParam().commands.find("/omp") != std::string::npos;
    return (has_threads ? "package omp 2\n" : "") + preamble + "read_restart " +
           directory_.path("start") + "\nvariable every index " +
           std::to_string(std::lround(0.04 * steps / time)) + "\ntimestep " +
           std::to_string(time / steps) + "\nfix move " + GetParam().group + " " + integrator +
           "\n" + GetParam().commands + "\n" + last_settings + R"(
             compute stresses all stress/atom NULL virial
             compute total all reduce sum c_stresses[1]
             thermo_style custom step pe press c_total
             run )" +
           std::to_string(steps);
  }

  // Substeps are refused beside threads.
  static std::vector<Family> possible_families() {
    std::vector<Family> all = families();
    const auto is_refused = [](const Family& family) {
      return family.name == "Substeps" && GetParam().name == "ThreadedBonds";
    };
    all.erase(std::remove_if(all.begin(), all.end(), is_refused), all.end());
    return all;
  }

 private:
  TemporaryDirectory directory_;
};

void expect_same_motion(Simulation& one, Simulation& other) {
  for (const char* name : {"xu", "v"}) {
    EXPECT_LT(max_difference(one.per_atom(name), other.per_atom(name)), kTolerance) << name;
  }
}

void expect_same_state(Simulation& one, Simulation& other) {
  expect_same_motion(one, other);
  EXPECT_LT(max_difference(one.per_atom("c_stresses"), other.per_atom("c_stresses")), kTolerance);
  for (const char* formula : {"pe", "pxx", "pxy", "vol"}) {
    EXPECT_NEAR(one.value(formula), other.value(formula), kTolerance) << formula;
  }
}

// The median, since an atom that meets a wall or a region one step sooner says little.
double typical_difference(const std::vector<double>& a, const std::vector<double>& b) {
  if (a.size() != b.size()) return NAN;
  std::vector<double> differences;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] != b[i]) differences.push_back(std::abs(a[i] - b[i]));
  }
  std::sort(differences.begin(), differences.end());
  return differences.empty() ? 0 : differences[differences.size() / 2];
}

TEST_P(BesideOtherCommands, GrootWarrenAtOneHalfIsStockNve) {
  Simulation stock(WithoutPlugin{}, 2);
  stock.run(script(kCold, "nve", 20, 0.2));
  Simulation ours(2, kSuffix);
  ours.run(script(kCold, "shf gw lambda 0.5", 20, 0.2));
  expect_same_state(ours, stock);
}

TEST_P(BesideOtherCommands, EverySchemeConvergesToStock) {
  constexpr double kTime = 0.12;
  Simulation stock(WithoutPlugin{});
  stock.run(script(kCold, "nve", 600, kTime));
  const std::vector<double> exact = stock.per_atom("v");
  for (const Family& family : possible_families()) {
    const auto error = [&](int steps) {
      Simulation ours(1, kSuffix);
      ours.run(script(kCold, "shf " + family.arguments, steps, kTime));
      return typical_difference(ours.per_atom("v"), exact);
    };
    const double coarse = error(6);
    const double fine = error(60);
    if (family.arguments != "auto") {  // which may divide the coarse steps
      EXPECT_LT(fine, coarse / 4) << family;
    }
    EXPECT_LT(fine, 0.01) << family;
  }
}

TEST_P(BesideOtherCommands, NoisyMotionIgnoresRanksOutputAndTheKindOfSearch) {
  for (const Family& family : possible_families()) {
    SCOPED_TRACE(family.arguments);
    const auto with = [&](const std::string& lines) {
      return script(kWarm, "shf " + family.arguments, 12, 0.24, lines);
    };
    Simulation plain(1, kSuffix);
    plain.run(with(""));
    Simulation watched(2, kSuffix);
    watched.run(with("thermo 1\n"));
    expect_same_state(watched, plain);
    Simulation listed(2, kSuffix);
    listed.run(with(kOnTheList + "thermo 5\n"));
    expect_same_state(listed, plain);
    EXPECT_TRUE(contains(listed.output(), "with LAMMPS's neighbor list"));
  }
}

INSTANTIATE_TEST_SUITE_P(Scenes, BesideOtherCommands, testing::ValuesIn(scenes()), kName);

class EveryFamily : public testing::TestWithParam<Family> {
 protected:
  static std::string fix(const std::string& group = "all") { return GetParam().fix(group); }
};

TEST_P(EveryFamily, WallsHeldBySetforceActLikeWallsLeftOutOfTheGroup) {
  const std::string start = kWarm + fluid() + kWalls + kExt;
  Simulation left_out(2, kSuffix);
  left_out.run(start + fix("fluid") + "run 0");
  const double centre = left_out.value("xcm(walls,z)");
  left_out.run("run 20");
  EXPECT_DOUBLE_EQ(left_out.value("xcm(walls,z)"), centre);

  Simulation held(2, kSuffix);
  held.run(start + fix() + "fix hold walls setforce 0 0 0\nrun 20");
  expect_same_motion(held, left_out);
}

TEST_P(EveryFamily, SlidingWallsAreTheSameHoweverTheyAreMoved) {
  const std::string start = kWarm + fluid() + kWalls + kExt + "velocity walls set 2 -1 0\n";
  Simulation held(2, kSuffix);
  held.run(start + fix() + "fix hold walls setforce 0 0 0\nrun 20");
  for (const std::string mover : {"move linear 2 -1 0", "nve/noforce"}) {
    SCOPED_TRACE(mover);
    Simulation moved(2, kSuffix);
    moved.run(start + fix("fluid") + "fix slide walls " + mover + "\nrun 20");
    expect_same_motion(moved, held);
  }
}

TEST_P(EveryFamily, WhatAFixHoldsStaysHeld) {
  struct Hold {
    const char* fix;
    const char* held;  // a per-atom formula that must stay at zero
  };
  for (const Hold& hold :
       {Hold{"setforce NULL 0 NULL", "vy"},
        {"planeforce 1 2 0", "vx+2*vy"},
        {"lineforce 1 2 0", "abs(2*vx-vy)+abs(vz)"},
        {"aveforce NULL NULL 0", "mass*vz-vcm(walls,z)*mass(walls)/count(walls)"}}) {
    Simulation simulation(2, kSuffix);
    simulation.run(kWarm + fluid() + kWalls + kExt + fix() + "fix hold walls " + hold.fix +
                   "\nvariable held atom " + hold.held +
                   "\ncompute slip walls reduce maxabs v_held\nrun 20");
    EXPECT_LT(simulation.value("c_slip"), 1e-12) << hold.fix;
    EXPECT_GT(simulation.value("ke"), 1) << hold.fix;
  }
}

// The script feeds the total of one fix to another, and draws numbers whenever a fix is called.
TEST_P(EveryFamily, WatchingAFixIsInvisibleToTheScript) {
  const std::string script = kWarm + fluid() + kWalls + kDpd + R"(
    variable back equal f_hold[1]/count(fluid)
    variable drawn equal 0*random(0,1,5)
    fix push fluid addforce v_back 0 0
    fix hold walls setforce v_drawn 0 0
    velocity fluid zero linear
    run 0
  )";
  Simulation stock(2, kSuffix);
  stock.run(script + "fix move fluid nve\nrun 100");
  Simulation ours(2, kSuffix);
  ours.run(script + fix("fluid") + "run 100");
  EXPECT_LT(std::abs(ours.value("vcm(fluid,x)")), 0.02);
  // The others call the fix once more for output, or twice more when a run starts.
  if (GetParam().is_ba() || GetParam().name == "IndependentNoise" || GetParam().name == "Substeps")
    return;
  EXPECT_EQ(ours.value("random(0,1,5)"), stock.value("random(0,1,5)"));
}

// The atoms come to rest as they enter the region, on the very step that makes them members.
TEST_P(EveryFamily, ADynamicGroupIsHeldLikeItsRegion) {
  const std::string start =
      kWarm + fluid() + kDpd + fix() + "region slab block 1 2 INF INF INF INF\n";
  Simulation by_region(2, kSuffix);
  by_region.run(start + "fix hold all setforce 0 0 NULL region slab\nrun 20");
  Simulation by_group(2, kSuffix);
  by_group.run(start + "group inside dynamic all region slab every 1\n" +
               "fix hold inside setforce 0 0 NULL\nrun 20");
  expect_same_motion(by_group, by_region);
}

// Members move as under fix nve, and the others stand still.
TEST_P(EveryFamily, ItsOwnGroupMayBeDynamic) {
  const std::string start = kCold + fluid() + kDpd + R"(
    variable early atom (step<40)==(type==1)
    group some dynamic all var early every 1
    timestep 0.0005
  )";
  Simulation stock(WithoutPlugin{}, 2);
  stock.run(start + "fix move some nve\nrun 80");
  Simulation ours(2, kSuffix);
  ours.run(start + fix("some") + "run 80");
  EXPECT_LT(max_difference(ours.per_atom("xu"), stock.per_atom("xu")), 0.003);
  EXPECT_LT(typical_difference(ours.per_atom("v"), stock.per_atom("v")), 0.01);
}

TEST_P(EveryFamily, OutputDoesNotKeepFixBalanceFromItsTurn) {
  Simulation simulation(2, kSuffix);
  simulation.run(kWarm + "boundary p p f\nprocessors 1 1 2\n" + fluid("block 0 5 0 5 0 8") + kDpd +
                 fix() + R"(
    fix walls all wall/reflect zlo EDGE zhi EDGE
    fix fall all gravity 5 vector 0 0 -1
    fix even all balance 0 1.0 shift z 10 1.0
    compute rank all property/atom proc
    compute upper all reduce ave c_rank
    thermo 1
    run 200)");
  EXPECT_NEAR(simulation.value("c_upper"), 0.5, 0.05);
}

TEST_P(EveryFamily, ReplicateWorksAsTheManualSays) {
  const TemporaryDirectory directory;
  Simulation simulation(2, kSuffix);
  simulation.run(kWarm + fluid() + kDpd + fix() + "run 5\nunfix move\nreplicate 2 1 1\n" + fix() +
                 "run 5\nwrite_restart " + directory.path("file") + "\n" + kClear +
                 "read_restart " + directory.path("file") + "\nrun 0\nreplicate 1 2 1\n" + fix() +
                 "run 5");
  EXPECT_EQ(simulation.value("atoms"), 4 * 240);
}

TEST_P(EveryFamily, TransverseNoiseStaysInThePlane) {
  Simulation simulation(2, kSuffix);
  simulation.run(kWarm + "dimension 2\n" + fluid("block 0 9 0 8 -0.5 0.5") + kExt + fix() +
                 "fix flat all enforce2d\ncompute out all reduce maxabs z vz\nrun 20");
  EXPECT_EQ(simulation.value("c_out[1] + c_out[2]"), 0);
}

TEST_P(EveryFamily, ABodyForceAddsExactlyItsImpulse) {
  Simulation simulation(2, kSuffix);
  simulation.run(kWarm + fluid() + kExt + fix() + "fix push all addforce 3 0 0\nthermo 3\nrun 20");
  EXPECT_NEAR(simulation.value("mass(all) * vcm(all,x) / atoms"), 3 * 20 * 0.01, 1e-12);
}

TEST_P(EveryFamily, NoAtomIsEverSeenBeyondAReflectingWall) {
  Simulation simulation(2, kSuffix);
  simulation.run(kWarm + "boundary p p f\n" + fluid("block 0 5 0 4.5 -2 2") + kDpd + fix() + R"(
    fix walls all wall/reflect zlo EDGE zhi EDGE
    compute furthest all reduce maxabs z
    fix history all vector 1 c_furthest
    timestep 0.04
    run 100)");
  EXPECT_LE(simulation.value("max(f_history)"), 2);
  EXPECT_EQ(simulation.value("atoms"), 240);
}

// A slab that drifts through the boundary never meets its images, so it must not notice the shear.
TEST_P(EveryFamily, TheShearedBoundaryIsInvisible) {
  const std::string slab = kWarm + box("prism 0 4 -30 0 0 4 1.5 0 0") + R"(
    region slab block -10 10 -3 -0.2 0 4
    create_atoms 1 random 60 1 slab
    create_atoms 2 random 50 2 slab
    group slab region slab
  )" + kMassesAndVelocities +
                           kExt + fix() + R"(
    velocity all set 0 3 0 sum yes
    compute crossings all property/atom iy
    timestep 0.02
  )";
  Simulation still(1, kSuffix);
  still.run(slab + "run 30");
  const std::vector<double> expected = still.per_atom("v");

  constexpr double kJump = 0.2 * 30;
  for (const char* output : {"thermo 0\n", "thermo 1\n"}) {
    Simulation sheared(1, kSuffix);
    sheared.run(slab + output + "fix shear all deform 1 xy erate 0.2 remap v\nrun 30");
    std::vector<double> v = sheared.per_atom("v");
    const std::vector<double> crossings = sheared.per_atom("c_crossings");
    for (std::size_t i = 0; i < crossings.size(); ++i) v[3 * i] += kJump * crossings[i];
    EXPECT_LT(max_difference(v, expected), kTolerance) << output;
    EXPECT_GT(std::count(crossings.begin(), crossings.end(), 1), 20);
    EXPECT_GT(std::count(crossings.begin(), crossings.end(), 0), 20);
    EXPECT_LT(sheared.value("xy"), 1.5) << "The box has not flipped";
  }
}

// Long averages, for one scheme of each stepper. The exact tests above cover the variants.
class SlowFamily : public EveryFamily {};

TEST_P(SlowFamily, ShearGivesAStraightProfileAndAFlatTemperatureThroughFlips) {
  Simulation simulation(1, kSuffix);
  simulation.run(kWarm + fluid("prism 0 4 -2.5 2.5 0 4 0 0 0") + kDpd + fix() + R"(
    mass * 1
    pair_coeff 1 2 25 6  # or the types would part into layers that outlast the blocks
    timestep 0.02
    fix shear all deform 1 xy erate 0.3 remap v
    variable peculiar atom vx-0.3*y-v_drift
    variable drift equal vcm(all,x)-0.3*c_height
    compute height all reduce ave y
    variable heat atom (v_peculiar^2+vy^2+vz^2)/3
    variable edge atom abs(y)>2
    variable wrapped atom y-ly*round(y/ly)  # or atoms that have just left would feign a slip
    variable slope atom v_peculiar*v_wrapped
    variable slip atom v_peculiar*v_edge*v_wrapped/2.25
    variable edge_heat atom v_heat*v_edge
    compute mean all reduce ave v_slope v_slip v_edge v_edge_heat v_heat
    run 200)");
  const std::vector<Estimate> found = time_averages(
      simulation,
      {"c_mean[1]*12/ly^2", "c_mean[2]/0.2", "c_mean[4]/c_mean[3]-c_mean[5]", "c_mean[3]"}, 500);
  EXPECT_TRUE(agrees(found[0], 0, 0, 0.01)) << "the excess shear rate";
  EXPECT_TRUE(agrees(found[1], 0, 0, 0.02)) << "the slip at the boundary";
  EXPECT_TRUE(agrees(found[2], 0, 0, 0.015)) << "the excess temperature at the boundary";
  EXPECT_TRUE(agrees(found[3], 0.2, 0, 0.002)) << "the share of atoms at the boundary";
}

TEST_P(SlowFamily, BerendsenReachesItsPressure) {
  Simulation simulation(1, kSuffix);
  simulation.run(kWarm + fluid() + kDpd + fix() +
                 "timestep 0.02\nfix piston all press/berendsen iso 15 15 5\nrun 300");
  EXPECT_TRUE(agrees(time_averages(simulation, {"press"}, 300)[0], 15, 0, 0.05));
}

// Each trial evaluates the pair style in the middle of a step.
TEST_P(EveryFamily, RejectedMonteCarloTrialsLeaveNoTrace) {
  const std::string start = kWarm + fluid() + kExt + fix();
  Simulation plain(2, kSuffix);
  plain.run(start + "run 12");
  Simulation tried(2, kSuffix);
  tried.run(start + "group gas empty\nfix mc gas gcmc 2 4 0 2 7 1 -500 0 full_energy\nrun 12");
  EXPECT_GT(tried.value("f_mc[3]"), 0);
  expect_same_motion(tried, plain);
}

TEST_P(SlowFamily, AnOpenIdealGasHasTheRightDensityAndTemperature) {
  Simulation simulation(1, kSuffix);
  simulation.run(box() + "create_atoms 1 random 240 1 NULL\n" + kMassesAndVelocities + fix() + R"(
    pair_style dpd 1 1 1
    pair_coeff * * 0 4.5
    compute_modify thermo_temp dynamic/dof yes
    fix mc all gcmc 2 20 0 1 7 1 1 0)");
  const std::vector<Estimate> found = time_averages(simulation, {"temp", "atoms/vol"}, 100);
  EXPECT_TRUE(agrees(found[0], 1, 0.01, 0.02));
  EXPECT_TRUE(agrees(found[1], std::exp(1), 0, 0.05));
}

TEST_P(EveryFamily, OtherIntegratorsConserveMomentumOrAreRefused) {
  const bool is_refused = GetParam().is_ba() || GetParam().name == "IndependentNoise";
  for (const std::string other : {"nve", "rigid single", "move linear NULL NULL NULL"}) {
    SCOPED_TRACE(other);
    Simulation simulation(2, kSuffix);
    simulation.run(kWarm + fluid() + kExt + R"(
      region ball sphere 2.5 2 2 1.2
      group guests region ball
      group hosts subtract all guests
    )" + fix("hosts") +
                   "fix guest guests " + other);
    if (is_refused) {
      const std::string error = simulation.error_of("run 20");
      EXPECT_TRUE(contains(error, "fix guest"));
      EXPECT_TRUE(contains(error, "would not conserve momentum"));
      continue;
    }
    simulation.run("run 12\nrun 8");
    EXPECT_NEAR(simulation.value("abs(vcm(all,x)) + abs(vcm(all,y)) + abs(vcm(all,z))"), 0, 1e-12);
  }
}

TEST_P(EveryFamily, RefusesWhatCannotBeRight) {
  struct Refusal {
    const char* lines;
    const char* culprit;
    const char* remedy;
  };
  const std::vector<Refusal> refusals = {
      {"run_style respa 2 2", "'respa'", "  run_style verlet\n  fix move all shf auto\n"},
      {"fix stiff all shake 1e-4 10 0 t 2", "fix stiff 'shake'", "use stiff bonds"},
      {"fix stiff all rattle 1e-4 10 0 t 2", "fix stiff 'rattle'", "use stiff bonds"},
      {"fix twice all nve", "fix twice 'nve'", "separate groups"},
      {"fix twice all rigid molecule", "fix twice 'rigid'", "separate groups"},
      {"group none empty\nfix second none shf gw", "fix second 'shf'", "union of the groups"},
      {"pair_style soft 1\npair_coeff * * 1", "'soft'", "dpd/shf"},
      {"pair_modify compute no", "no active DPD style", "dpd/shf"},
      {"suffix off\npair_style dpd 1 1 1\npair_coeff * * 25 4.5", "'dpd'", "-sf shf"},
      {"pair_style hybrid/overlay dpd 1 1 1 dpd/tstat/omp 1 1 1 1\npair_coeff * * dpd 25 1\n"
       "pair_coeff * * dpd/tstat/omp 1",
       "'dpd/tstat/omp'", "dpd/tstat/shf"},
      {"pair_style hybrid/scaled 0.5 dpd 1 1 1\npair_coeff * * dpd 25 4.5", "'hybrid/scaled'",
       "use hybrid/overlay"},
      {"pair_style dpd/fdt 1 1 1\npair_coeff * * 25 3", "'dpd/fdt'", "pair_coeff 1 2 25 4.5 1\n"},
      {"region near block 0 3 0 5 0 5\ngroup close dynamic all region near\nfix twice close nve",
       "fix twice 'nve'",
       GetParam().is_ba() || GetParam().name == "IndependentNoise" ? "use fix shf shadow"
                                                                   : "separate groups"},
      {"comm_modify vel no", "dpd/shf", "comm_modify vel yes"},
  };
  const ChainFile chain;
  for (const Refusal& refusal : refusals) {
    SCOPED_TRACE(refusal.lines);
    Simulation simulation(2, chain.flags(kSuffix));
    const char* threads = contains(refusal.lines, "/omp") ? "package omp 1\n" : "";
    // Only one rank has atoms, but both must stop.
    simulation.run(kWarm + threads + "atom_style molecular\n" +
                   box("block 0 12 0 5 0 5", kTopology) + "molecule chain ${chain}\n" +
                   "create_atoms 0 single 2 2 2 mol chain 1\n" + kBondStyles +
                   kMassesAndVelocities + kDpd + fix() + refusal.lines);
    const std::string error = simulation.error_of("run 1");
    EXPECT_TRUE(contains(error, refusal.culprit));
    EXPECT_TRUE(contains(error, refusal.remedy));
  }
}

TEST_P(EveryFamily, RefusesAtomsWithoutIds) {
  Simulation simulation(2, kSuffix);
  simulation.run(kWarm + "atom_modify id no\n" + fluid() + kDpd + fix());
  EXPECT_TRUE(contains(simulation.error_of("run 1"), "remove 'atom_modify id no'"));
}

TEST_P(EveryFamily, TallyComputesAreRightOrRefused) {
  Simulation simulation(2, kSuffix);
  if (!simulation.has_style("compute", "pe/tally")) GTEST_SKIP() << "This LAMMPS has no TALLY";
  simulation.run(kWarm + fluid() + kDpd + fix() +
                 "compute sum all pe/tally all\nthermo_style custom step pe c_sum");
  const std::string error = simulation.error_of("run 5");
  if (GetParam().name == "Gw") {
    EXPECT_NEAR(simulation.value("c_sum / atoms"), simulation.value("c_thermo_pe / atoms"), 1e-12);
  } else {
    EXPECT_TRUE(contains(error, "compute sum 'pe/tally'"));
  }
}

TEST_P(EveryFamily, ChunksThatAForceUsesAreRightOrRefused) {
  const ChainFile chain;
  Simulation simulation(2, chain.flags(kSuffix));
  simulation.run(kWarm + chains() + kDpd + fix() + R"(
    compute chains all chunk/atom molecule
    compute centres all com/chunk chains
    fix tether all spring/chunk 10 chains centres
    compute sizes all gyration/chunk chains
    group first molecule 1
    compute size first gyration
    thermo_style custom step c_sizes[1] c_size)");
  const std::string error = simulation.error_of("run 20");
  if (GetParam().is_ba()) {
    EXPECT_TRUE(contains(error, "compute centres 'com/chunk'"));
  } else {
    EXPECT_NEAR(simulation.value("c_sizes[1]"), simulation.value("c_size"), 1e-12);
  }
}

TEST_P(EveryFamily, AFlipIsNotRepeatedWhenItsStepNumberComesAgain) {
  const std::string start =
      kWarm + fluid("prism 0 5 0 4.5 0 4 2.3 0 0") + kDpd + fix() +
      "fix shear all deform 1 xy erate 0.6 remap v\nneigh_modify check no\nrun 20\n";
  Simulation again(1, kSuffix);
  again.run(start + "reset_timestep 0\nrun 20");
  Simulation later(1, kSuffix);
  later.run(start + "reset_timestep 1000\nrun 20");
  EXPECT_LT(again.value("xy"), 0) << "The box has not flipped";
  expect_same_motion(again, later);
}

TEST_P(EveryFamily, ARunMayEndJustBeforeAFlip) {
  for (int steps = 5; steps < 10; ++steps) {  // the tilt passes half the box in the eighth
    Simulation simulation(1, kSuffix);
    simulation.run(kWarm + fluid("prism 0 5 0 4.5 0 4 2.3 0 0") + kDpd + fix() +
                   "fix shear all deform 1 xy erate 0.6 remap v\nneigh_modify check no\nrun " +
                   std::to_string(steps) + "\nreset_timestep 0\nrun 10");
    EXPECT_LT(simulation.value("xy"), 0);
  }
}

// Pair srp adds a marker for each bond, in a fix of its own that here comes after fix shf.
TEST_P(EveryFamily, AtomsAddedJustBeforeTheForcesGetRoom) {
  const ChainFile chain;
  Simulation simulation(1, chain.flags(kSuffix));
  simulation.run(kWarm + chains() + "set group all type 1\n" + kDpd + fix() + R"(
    velocity all zero linear
    run 0
    pair_style hybrid dpd 1 1 1 srp 0.8 1 mid
    pair_coeff 1 1 dpd 25 4.5
    pair_coeff 1 2 none
    pair_coeff 2 2 srp 20
    run 5)");
  EXPECT_NEAR(simulation.value("abs(vcm(all,x)) + abs(vcm(all,y)) + abs(vcm(all,z))"), 0, 1e-12);
}

TEST_P(EveryFamily, ContactHistoryIsRefusedByBaAlone) {
  Simulation simulation(2, kSuffix);
  if (!simulation.has_style("pair", "gran/hooke/history")) GTEST_SKIP() << "No GRANULAR";
  simulation.run("atom_style sphere\n" + box() + kRandomAtoms + fix() + R"(
    pair_style hybrid/overlay dpd 1 1 1 gran/hooke/history 10 NULL 1 NULL 0.5 0
    pair_coeff * * dpd 25 4.5
    pair_coeff * * gran/hooke/history)");
  const std::string error = simulation.error_of("run 5");
  if (GetParam().is_ba()) {
    EXPECT_TRUE(contains(error, "contact history"));
  } else {
    EXPECT_EQ(error, "");
  }
}

INSTANTIATE_TEST_SUITE_P(Schemes, EveryFamily, testing::ValuesIn(families()), kName);
INSTANTIATE_TEST_SUITE_P(Schemes, SlowFamily,
                         testing::Values(Family{"Gw", "gw"}, Family{"Ba", "ba"},
                                         Family{"Shadow", "shadow"}),
                         kName);

}  // namespace
}  // namespace shf::test
