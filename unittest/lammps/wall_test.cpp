// fix shf/wall: no atom gets into the solid, momentum is accounted for, runs continue exactly, and
// wrong input is refused. wall_flow_test.cpp has the averages.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

constexpr const char* kWarning = "WARNING: Fix wall";
const std::string kCube = "block -3 3 -3 3 -3 3";
const std::string kPairs = "pair_style dpd/shf 1 1 1\npair_coeff * * 25 4.5\n";

// Fills the box, and deletes the atoms for which the formula `solid` holds. The IDs that are left
// do not depend on the ranks.
std::string fluid_outside(const std::string& solid, int atoms) {
  return "create_atoms 1 random " + std::to_string(atoms) + " 1 NULL\nvariable solid atom \"" +
         solid + "\"\n" + R"(
    group buried variable solid
    delete_atoms group buried
    mass * 1
    reset_atoms id sort yes
    set group all type/fraction 2 0.3 5
  )" + kMassesAndVelocities +
         kPairs;
}

struct Geometry {
  std::string name;
  std::string space;  // up to the box
  std::string walls;  // regions and fixes; `${words}` are further keywords
  std::string solid;  // a formula that owes nothing to the regions
};

std::ostream& operator<<(std::ostream& out, const Geometry& geometry) {
  return out << geometry.name;
}

std::vector<Geometry> geometries() {
  const std::string open = box(kCube);
  const std::string slit = "boundary p p f\n" + open;
  const std::string closed = "boundary f f f\n" + open;
  const std::string plane = "dimension 2\n" + box("block -8 8 -8 8 -0.5 0.5");
  const std::string fix = "\nfix wall all shf/wall r ${words}\n";
  // The nearest image of a coordinate in the cube.
  const auto wrapped = [](const std::string& x) { return "((" + x + ")-6*round((" + x + ")/6))"; };
  const std::string ball_distance =
      wrapped("x-3-2*time") + "^2+" + wrapped("y-3") + "^2+" + wrapped("z+time") + "^2";
  return {
      {"Box", closed, "region r block EDGE EDGE EDGE EDGE EDGE EDGE" + fix,
       "abs(x)>3 || abs(y)>3 || abs(z)>3"},
      {"PipeAsLongAsTheBox", open, "region r cylinder x 0 0 2.4 EDGE EDGE" + fix, "y^2+z^2>2.4^2"},
      {"Cone", closed, "region r cone z 0 0 0 3 -3 3" + fix, "sqrt(x^2+y^2)>(z+3)/2 || z>3"},
      {"ConeAsObstacle", open, "region r cone y 0 0 0 2 -2 2 side out" + fix,
       "sqrt(x^2+z^2)<(y+2)/2 && y<2"},
      {"Ellipsoid", closed, "region r ellipsoid 0 0 0 2.9 1.3 2.2" + fix,
       "(x/2.9)^2+(y/1.3)^2+(z/2.2)^2>1"},
      {"EllipsoidAsObstacle", open, "region r ellipsoid 0 0 0 2.4 0.8 1.5 side out" + fix,
       "(x/2.4)^2+(y/0.8)^2+(z/1.5)^2<1"},
      {"PrismAsObstacle", open, "region r prism -2 0 -1 1 -1 1 1 0 0 side out" + fix,
       "abs(x+1-(y+1)/2)<1 && abs(y)<1 && abs(z)<1"},
      {"EndlessPrism", "boundary p f p\n" + open, "region r prism INF INF -2 1 INF INF 0 0 0" + fix,
       "y<-2 || y>1"},
      {"LongPrismAsObstacle", open, "region r prism -2 0 -1 1 INF INF 1 0 0 side out" + fix,
       "abs(x+1-(y+1)/2)<1 && abs(y)<1"},
      {"SphereInTheCornerOfTheBox", open, "region r sphere 3 3 3 2 side out" + fix,
       wrapped("x-3") + "^2+" + wrapped("y-3") + "^2+" + wrapped("z-3") + "^2<4"},
      {"SphereThroughPeriodicFaces", open,
       "variable dx equal 2*time\nvariable dz equal -time\n"
       "region r sphere 3 3 0 1.5 side out move v_dx NULL v_dz" +
           fix,
       ball_distance + "<1.5^2"},
      {"PaddleInADrum", closed,
       "variable angle equal time\nregion drum cylinder z 0 0 3 -3 3\n"
       "region paddle block -0.5 2 -0.5 0.5 INF INF side out rotate v_angle 0 0 0 0 0 2\n"
       "region r intersect 2 drum paddle" +
           fix,
       "x^2+y^2>9 || abs(z)>3 || (abs(x*cos(time)+y*sin(time)-0.75)<1.25 && "
       "abs(y*cos(time)-x*sin(time))<0.5)"},
      {"Crossing", open,
       "region a block INF INF -1.2 1.2 -2 2\nregion b cylinder y 0 0 1.5 INF INF\n"
       "region r union 2 a b" +
           fix,
       "(abs(" + wrapped("y") + ")>1.2 || abs(z)>2) && x^2+z^2>1.5^2"},
      {"WedgeOfTwoFixes", "boundary f p f\n" + open,
       "region r block -3 3 INF INF -3 3\nregion s plane -2 0 -3 0.5 0 -1" + fix +
           "fix lid all shf/wall s ${words}\n",
       "abs(x)>3 || z<-3 || z+3>(x+2)/2"},
      {"ShrinkingSlit", slit,
       "variable top equal 3-0.3*time\nregion r block INF INF INF INF -3 v_top" + fix,
       "z<-3 || z>3-0.3*time"},
      {"Triclinic", box("prism -3 3 -3 3 -3 3 2 0 0"),
       "region r cylinder z -3 -3 1.5 INF INF side out" + fix,
       "(" + wrapped("x+3") + "^2+(y+3)^2<1.5^2) || (" + wrapped("x+1") + "^2+(y-3)^2<1.5^2)"},
      {"DiscsInAPlane", plane,
       "region a sphere 8 0 0 3\nregion b block -2 2 -2 2 -0.5 0.5\n"
       "region r union 2 a b side out" +
           fix + "fix flat all enforce2d\n",
       "(abs(x)-8)^2+y^2<9 || (abs(x)<2 && abs(y)<2) || z!=0"},
  };
}

class WallGeometry : public testing::TestWithParam<Geometry> {
 protected:
  // Looks at every atom after every step.
  static void expect_tight(const std::string& words, const std::string& dynamics, double hottest) {
    SCOPED_TRACE(words + "; " + dynamics);
    const Geometry& geometry = GetParam();
    Simulation simulation;
    simulation.run("variable words string \"" + words + "\"\n" + geometry.space +
                   fluid_outside(geometry.solid, 400) + geometry.walls + dynamics + R"(
      compute outside all reduce sum v_solid
      fix outside all ave/time 1 1 1 c_outside ave running
    )");
    const double atoms = simulation.value("atoms");
    simulation.run("run 70");
    EXPECT_EQ(simulation.value("f_outside"), 0);
    EXPECT_EQ(simulation.value("atoms"), atoms);
    EXPECT_LT(simulation.value("temp"), hottest)
        << "moving walls heat a gas, but not without limit";
  }
};

TEST_P(WallGeometry, HoldsAFluid) {
  expect_tight("slip no", "timestep 0.06\nfix move all shf shadow", 3);
}

TEST_P(WallGeometry, HoldsAtomsThatCrossACutoffInAStep) {
  const std::string gas =
      "pair_style zero 1\npair_coeff * *\nvelocity all scale 200\ntimestep 0.05\nfix move all nve";
  expect_tight("bare yes", gas, 500);
  expect_tight("bare yes slip yes", gas, 500);
}

INSTANTIATE_TEST_SUITE_P(Shapes, WallGeometry, testing::ValuesIn(geometries()), kName);

// A moving ball between sliding walls.
const std::string kBallInSlit = "z<-3 || z>3 || x^2+y^2+z^2<1";
const std::string kBallAndSlit = R"(
  variable dx equal 0.5*step*dt
  variable slide equal cos(step*dt)
  region slit block INF INF INF INF -3 3
  region ball sphere 0 0 0 1 side out move v_dx NULL NULL rotate v_dx 0 0 0 0 1 0
  fix wall all shf/wall slit slide v_slide 0.5 0 affinity 2 0.2
  fix ball all shf/wall ball learn 0.2
)";

std::string ball_in_slit() {
  return "boundary p p f\n" + box(kCube) + fluid_outside(kBallInSlit, 600) + "timestep 0.04\n";
}

class WallScheme : public testing::TestWithParam<Family> {};

TEST_P(WallScheme, HoldsTheFluidWhateverTheRanksAndTheOutput) {
  const std::string script = ball_in_slit() + GetParam().fix() + kBallAndSlit;
  Simulation plain;
  plain.run(script + "run 40");
  Simulation watched(4);
  watched.run(script + R"(
    variable inside atom "abs(z)>3 || (x-v_dx)^2+y^2+z^2<1"
    compute outside all reduce sum v_inside
    fix outside all ave/time 1 1 1 c_outside ave running
    fix_modify wall virial yes
    thermo 1
    run 40
  )");
  EXPECT_EQ(watched.value("f_outside"), 0);
  EXPECT_LT(max_difference(plain.per_atom("v"), watched.per_atom("v")), 1e-8);
  for (const char* force : {"f_wall[1]", "f_wall[3]", "f_ball[2]"}) {
    EXPECT_NEAR(plain.value(force), watched.value(force), 1e-6);
  }
}

INSTANTIATE_TEST_SUITE_P(Schemes, WallScheme, testing::ValuesIn(families()), kName);

TEST(Wall, SplitsAndRestartsAreExact) {
  for (const std::string scheme : {"shadow", "ba"}) {
    SCOPED_TRACE(scheme);
    const TemporaryDirectory directory;
    const std::string fixes = "fix move all shf " + scheme + kBallAndSlit;
    Simulation whole;
    whole.run(ball_in_slit() + fixes + "run 40");

    Simulation split(2);
    split.run(ball_in_slit() + fixes + "run 7\nrun 11\nwrite_restart " + directory.path("file") +
              "\nrun 10\nrun 12 pre no");
    EXPECT_LT(max_difference(whole.per_atom("v"), split.per_atom("v")), 1e-8);

    Simulation resumed(3);
    resumed.run("read_restart " + directory.path("file") + "\n" + fixes + "run 22");
    EXPECT_LT(max_difference(whole.per_atom("v"), resumed.per_atom("v")), 1e-8);
  }
}

TEST(Wall, IsTheSameOnLammpsNeighborList) {
  const std::string script = "fix move all nve\ntimestep 0.01" + kBallAndSlit + "run 30";
  Simulation own_search;
  own_search.run(ball_in_slit() + script);
  Simulation list(2);
  list.run(ball_in_slit() + kOnTheList + script);
  EXPECT_TRUE(contains(list.output(), "LAMMPS's neighbor list"));
  EXPECT_LT(max_difference(own_search.per_atom("v"), list.per_atom("v")), 1e-8);
}

TEST(Wall, TheForceIsTheMomentumThatTheFluidLoses) {
  Simulation simulation(2);
  simulation.run(ball_in_slit() + "timestep 0.02\nfix move all nve" + kBallAndSlit + R"(
    variable p atom mass*vx
    compute p all reduce sum v_p
    compute f all reduce sum fx
    variable force equal f_wall[1]+f_ball[1]
    fix mean all ave/time 1 100 100 v_force
    thermo_style custom step c_p c_f
    run 0
  )");
  const double before = simulation.value("c_p+c_f*dt/2");
  simulation.run("run 100");
  const double gain = simulation.value("c_p+c_f*dt/2") - before;
  EXPECT_GT(std::abs(gain), 10);
  EXPECT_NEAR(simulation.value("f_mean*100*dt"), -gain, 1e-8);
}

TEST(Wall, ABareWallThatSlipsIsLammpsMirror) {
  const std::string gas = ball_in_slit() + "pair_coeff * * 0 0\nfix move all nve\n";
  Simulation stock;
  stock.run(gas + "fix wall all wall/reflect zlo -3 zhi 3\nrun 100");
  Simulation ours;
  ours.run(gas +
           "region r block INF INF INF INF -3 3\nfix wall all shf/wall r bare yes slip yes\n" +
           "run 100");
  EXPECT_LT(max_difference(stock.per_atom("xu"), ours.per_atom("xu")), 1e-6);
  EXPECT_LT(max_difference(stock.per_atom("v"), ours.per_atom("v")), 1e-12);
}

// The same solid, whether made of one shape or of pieces, and wherever the box ends.
TEST(Wall, SeamsAndPeriodicFacesAreNoWalls) {
  const auto velocities = [](const std::string& regions) {
    Simulation simulation;
    simulation.run(box(kCube) + fluid_outside("abs(z)>2", 600) + regions +
                   "\nfix move all nve\nfix wall all shf/wall r\nrun 30");
    EXPECT_FALSE(contains(simulation.output(), kWarning));
    return simulation.per_atom("v");
  };
  const std::vector<double> whole = velocities("region r block INF INF INF INF -2 2");
  for (const char* regions : {
           "region r block EDGE EDGE EDGE EDGE -2 2",
           "region r block EDGE EDGE INF INF 2 4 side out",
           "region a block -3 1 INF INF -2 2\nregion b block 0 3 INF INF -2 2\n"
           "region r union 2 a b",
           "region a block -3 1 INF INF 2 4\nregion b block 1 3 INF INF -4 -2\n"
           "region r union 2 a b side out",
           "region a plane 0 0 -2 0 0 1\nregion b plane 0 0 2 0 0 1 side out\n"
           "region r intersect 2 a b",
       }) {
    EXPECT_LT(max_difference(whole, velocities(regions)), 1e-8) << regions;
  }
}

TEST(Wall, EndsOnPeriodicFacesStayAwayAsTheBoxGrows) {
  const auto velocities = [](const std::string& ends, const std::string& runs) {
    Simulation simulation(2);
    simulation.run(box(kCube) + fluid_outside("y^2+z^2>2^2", 600) + "region r cylinder x 0 0 2 " +
                   ends + R"(
      fix move all shf shadow
      fix wall all shf/wall r
      fix grow all deform 1 x scale 1.1
    )" + runs);
    return simulation.per_atom("v");
  };
  const std::string runs = "run 20 start 0 stop 40\nrun 20 start 0 stop 40";
  EXPECT_LT(max_difference(velocities("INF INF", runs), velocities("EDGE EDGE", runs)), 1e-8);
}

// A plane is not repeated, so a body that it bounds cannot come back in.
TEST(Wall, StopsWhenAnEndlessShapeNoLongerMatchesAcrossAPeriodicFace) {
  Simulation simulation(2);
  simulation.run(box(kCube) + fluid_outside("x^2+y^2+z^2<4", 600) + R"(
    variable dx equal 0.03*step
    region ball sphere 0 0 0 2 move v_dx NULL NULL
    region half plane 0 0 0 1 0 0 move v_dx NULL NULL
    region r intersect 2 ball half side out
    fix move all shf shadow
    fix wall all shf/wall r
    run 30
  )");
  EXPECT_TRUE(contains(simulation.error_of("run 200"), "shapes of finite length"));
}

TEST(Wall, AnObstacleGrowsFromNothingAndARunGoesOnAfterACompression) {
  Simulation simulation(2);
  simulation.run(box(kCube) + fluid_outside("0", 600) + R"(
    variable radius equal 0.05*step*(step<40)+2*(step>=40)
    region r sphere 0 0 0 v_radius side out
    fix move all shf shadow
    fix wall all shf/wall r
    run 40
    change_box all x scale 0.92 remap
  )");
  EXPECT_LT(simulation.value("count(all,r)"), 600);
  simulation.run("run 1");
  EXPECT_EQ(simulation.value("count(all,r)"), 600);
}

TEST(Wall, LeavesAloneTheAtomsOfOtherGroupsAndThoseThatNothingMoves) {
  Simulation simulation;
  simulation.run(box(kCube) + fluid_outside("abs(z)>2", 600) + R"(
    group frozen type 2
    group fluid type 1
    velocity frozen set 0 0 0
    region r block INF INF INF INF -2 2
    group held id 1:200
    fix move fluid shf shadow
    fix wall held shf/wall r
    timestep 0.05
    run 60
  )");
  EXPECT_EQ(simulation.value("ke(frozen)"), 0);
  EXPECT_EQ(simulation.value("count(held,r)"), simulation.value("count(held)"));
  EXPECT_LT(simulation.value("count(all,r)"), simulation.value("atoms") - 20);
}

const std::string kSlit = "region r block INF INF INF INF -3 3\n";

TEST(Wall, RefusesWhatCannotWork) {
  const std::string fix = kSlit + "fix wall all shf/wall r";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"fix wall all shf/wall", "region is missing"},
      {"fix wall all shf/wall nowhere", "region 'nowhere' does not exist"},
      {fix + "\nregion r delete", "region 'r' does not exist"},
      {fix + " rough yes", "unknown keyword 'rough'"},
      {fix + " slip maybe", "'slip' takes yes or no, not 'maybe'"},
      {fix + " slide 1 0", "'slide' lacks a value"},
      {fix + " slide v_u 0 0", "equal-style variable 'u'"},
      {fix + " slide 1 0 0 slip yes", "has no friction"},
      {fix + " learn 0", "a positive time"},
      {fix + " learn 5 bare yes", "learns nothing"},
      {"region r sphere 0 0 0 2\nfix wall all shf/wall r", "start outside the region"},
      {"region r block -3 3 -3 3 -3 3 open 1\nfix wall all shf/wall r", "open face"},
      {"region r prism INF 0 -1 1 -1 1 0 0 0 side out\nfix wall all shf/wall r", "finite bounds"},
      {fix + " affinity 1", "'affinity' lacks a value"},
      {fix + " affinity 1 much", "a type and a number, not 'much'"},
      {fix + " affinity 3 0.1", "out of bounds"},
      {fix + " affinity oil 0.1", "oil"},
      {fix + " affinity 1 0.1 bare yes", "remove 'affinity'"},
      {fix + " affinity 1 0.1\npair_coeff 1 2 -5 4.5", "no push for 'affinity'"},
      {"region r plane 0 0 0 1 0 1\nregion s plane 0 0 0 1 0 1 side out\ndelete_atoms region s\n"
       "fix wall all shf/wall r",
       "periodic x face"},
      {fix + "\npair_style dpd/shf 0 1 1\npair_coeff * * 25 4.5", "temperature above 0"},
      {fix + " bare no\npair_style zero 1\npair_coeff * *", "or 'bare yes'"},
      {fix + "\nunfix move\nfix move all move linear 1 0 0", "atoms of fix move"},
      {fix + "\nunfix move\nfix move all shf gw\npair_coeff * * 25 30", "the friction is so high"},
      {fix + "\npair_coeff * * 25 30", "the friction is so high"},
      {fix + "\npair_style hybrid/scaled 0.5 dpd/shf 1 1 1\npair_coeff * * dpd/shf 50 4.5",
       "cannot measure the force"},
      {fix + "\nrun_style respa 2 2", "use run_style verlet"},
      {"change_box all triclinic\n" + fix + "\nfix shear all deform 1 xy erate 0.1 remap v",
       "keyword 'slide'"},
  };
  for (const auto& [script, message] : cases) {
    Simulation simulation(2);
    simulation.run(ball_in_slit() + "fix move all nve");
    EXPECT_TRUE(contains(simulation.error_of(script + "\nrun 1"), message)) << script;
  }
}

TEST(Wall, RefusesToBreakTheBondsOfShake) {
  const ChainFile file;
  Simulation simulation(2, file.flags());
  simulation.run(chains() + kPairs + R"(
    region r sphere 0 0 0 0.01 side out
    fix move all nve
    fix wall all shf/wall r
    fix hold all shake 1e-6 20 0 m 7
  )");
  EXPECT_TRUE(contains(simulation.error_of("run 1"), "would break the constraints of fix hold"));
}

TEST(Wall, AWholeTurnOrAWholeBoxIsNoJumpAndAnyOtherIsAnError) {
  const auto script = [](const std::string& turn, const std::string& shift) {
    return "variable angle equal 0.05*step-(step>5)*" + turn +
           "\nvariable dx equal 0.02*step-(step>9)*" + shift + "\n" + box(kCube) +
           fluid_outside("x^2+y^2+z^2<1.5^2", 600) + R"(
      region egg ellipsoid 0 0 0 1.5 1 1 side out rotate v_angle 0 0 0 0 0 1 move v_dx NULL NULL
      fix move all shf shadow
      fix wall all shf/wall egg
      run 15
    )";
  };
  Simulation smooth;
  smooth.run(script("0", "0"));
  Simulation wrapped(2);
  wrapped.run(script("2*PI", "6"));
  EXPECT_LT(max_difference(smooth.per_atom("v"), wrapped.per_atom("v")), 1e-8);
  EXPECT_TRUE(contains(Simulation(2).error_of(script("2", "0")), "step 6, region egg jumps"));
  EXPECT_TRUE(contains(Simulation(2).error_of(script("0", "2")), "step 10, region egg jumps"));
}

// Positions and velocities after a short run of the standard fluid in a slit.
std::vector<double> in_slit(const std::string& walls, int ranks = 1) {
  Simulation simulation(ranks);
  simulation.run("boundary p p f\n" + box(kCube) + fluid_outside("abs(z)>2.5", 600) + R"(
    labelmap atom 1 water 2 oil
    region slit block INF INF INF INF -2.5 2.5
    region above plane 0 0 -2.5 0 0 1
    region below plane 0 0 2.5 0 0 -1
    fix move all shf shadow
    timestep 0.05
  )" + walls + "\nrun 20");
  return simulation.per_atom("v");
}

TEST(Wall, TheLaterFixHasASharedSurface) {
  const std::string lid = "\nfix lid all shf/wall below slide 1 0 0 affinity 2 0.2";
  EXPECT_LT(max_difference(in_slit("fix wall all shf/wall above" + lid),
                           in_slit("fix wall all shf/wall slit" + lid, 2)),
            1e-8);
  const std::string slit = "\nfix wall all shf/wall slit";
  EXPECT_LT(
      max_difference(in_slit("fix lid all shf/wall slit slip yes" + slit), in_slit(lid + slit)),
      1e-8);
}

TEST(Wall, AffinityTakesTypesRangesAndLabels) {
  const std::string fix = "fix wall all shf/wall slit ";
  const std::vector<double> second = in_slit(fix + "affinity 2 0.3");
  EXPECT_GT(max_difference(second, in_slit(fix)), 0.1);
  for (const char* words :
       {"affinity oil 0.3", "affinity 2* 0.3", "affinity * 0.3 affinity water 0"}) {
    EXPECT_EQ(second, in_slit(fix + words)) << words;
  }
}

// The wall's own forces, which `setforce` leaves alone since it comes first.
std::vector<double> pushes(const std::string& system, const std::string& wall, int ranks = 1) {
  Simulation simulation(ranks);
  simulation.run(system + "\nfix none all setforce 0 0 0\n" + wall + "\nrun 0");
  return simulation.per_atom("f");
}

TEST(Wall, TypesThatAreOnlyLabelsGetOnePush) {
  const std::string system = ball_in_slit() + "region r block INF INF INF INF -3 3\n";
  const std::string wall = "fix wall all shf/wall r";
  EXPECT_LT(max_difference(pushes(system, wall), pushes(system + "set group all type 1", wall)),
            1e-10);
}

TEST(Wall, CountsEachBondOnceOnAnyRanks) {
  const TemporaryDirectory directory;
  const ChainFile file;
  Simulation writer(1, file.flags());
  writer.run("atom_style molecular\n" + box("block 0 5 0 5 -1 5", kTopology) + R"(
    region start block INF INF INF INF 0.8 3.2
    molecule chain ${chain}
    create_atoms 0 random 48 1 start mol chain 2
    mass * 1
    delete_bonds all angle 1 remove
    write_data )" +
             directory.path("data"));
  const std::string system = "atom_style molecular\ncomm_modify vel yes\nread_data " +
                             directory.path("data") + kBondStyles + kPairs +
                             "region r block INF INF INF INF 0 4\n";
  const std::string wall = "fix wall all shf/wall r";
  const std::vector<double> one = pushes(system, wall);
  EXPECT_LT(max_difference(one, pushes(system, wall, 4)), 1e-10);
  EXPECT_LT(max_difference(one, pushes("newton on off\n" + system, wall, 4)), 1e-10);
  EXPECT_GT(max_difference(one, pushes(system + "bond_coeff 1 40 0.2", wall)), 1e-3);
}

// The solid displaces only the atoms that do not pass through it.
TEST(Wall, AMembraneIsFilledOnlyWithTheAtomsThatItHolds) {
  const std::string system = box(kCube) + fluid_outside("0", 600) + R"(
    region r block INF INF INF INF -2 2
    region solid block INF INF INF INF -2 2 side out
    set region solid type 2
    group held type 1
  )";
  const std::string wall = "fix wall held shf/wall r";
  const std::vector<double> found = pushes(system, wall);
  EXPECT_LT(max_difference(found, pushes(system + "pair_coeff * 2 60 4.5", wall)), 1e-10);
  EXPECT_GT(max_difference(found, pushes(system + "pair_coeff 1 1 60 4.5", wall)), 1);
}

TEST(Wall, AMembraneTakesNoSurfaceFromAWallThatHoldsTheSolventToo) {
  const std::string system = ball_in_slit() + R"(
    region slit block INF INF INF INF -3 3
    region lower block INF INF INF INF -3 1
    group below region lower
    group second type 2
    group solute intersect below second
    group upper subtract second solute
    set group upper type 1
  )";
  const std::string wall = "fix wall all shf/wall slit\n";
  const std::string membrane = "fix membrane solute shf/wall lower\n";
  EXPECT_LT(max_difference(pushes(system, membrane + wall), pushes(system, wall + membrane, 2)),
            1e-10);
}

TEST(Wall, StopsWhenWallsCrushAnAtom) {
  Simulation simulation;
  simulation.run(ball_in_slit() + kSlit + R"(
    pair_coeff * * 0 0
    variable dz equal -20*time
    region lid plane 0 0 3 0 0 -1 move NULL NULL v_dz
    fix move all nve
    fix wall all shf/wall r bare yes
    fix lid all shf/wall lid bare yes
    timestep 0.001
  )");
  const std::string error = simulation.error_of("run 400");
  EXPECT_TRUE(contains(error, "moving walls have closed on it") || contains(error, "unstable"));
}

TEST(Wall, WarnsOfThinGapsThinSolidsAndNoWallAtAll) {
  const auto output_with = [](const std::string& half_width, const std::string& more = "") {
    Simulation simulation(2);
    simulation.run(box(kCube) + fluid_outside("abs(z)>" + half_width, 600) +
                   "region r block INF INF INF INF -" + half_width + " " + half_width +
                   "\nfix move all nve\nfix wall all shf/wall r\n" + more + "run 0");
    return simulation.output();
  };
  EXPECT_FALSE(contains(output_with("1.05"), kWarning));
  EXPECT_TRUE(contains(output_with("0.9"), "the gap is thinner than two cutoffs"));
  EXPECT_TRUE(contains(output_with("2.7"), "the solid is thinner than the cutoff"));
  EXPECT_TRUE(contains(output_with("3"), "found no surface"));
  EXPECT_TRUE(contains(output_with("2", "fix hold all setforce 0 0 0\n"), "fix hold 'setforce'"));
  EXPECT_TRUE(contains(output_with("2", "pair_coeff * 2 25 4.5 0.5\n"), "spreads its drag"));
}

TEST(Wall, ThePairStyleChoosesTheDefault) {
  Simulation simulation;
  simulation.run(ball_in_slit() + kSlit + "fix move all nve\nfix wall all shf/wall r");
  const auto log_of = [&](const std::string& script) {
    const std::size_t old = simulation.output().size();
    simulation.run(script + "\nrun 2");
    return simulation.output().substr(old);
  };
  EXPECT_FALSE(contains(log_of(""), "bare wall"));
  EXPECT_TRUE(contains(log_of("pair_coeff 1 2 -3 4.5"), "bare wall, because some types attract"));
  EXPECT_TRUE(contains(log_of("pair_style soft 1\npair_coeff * * 5"), "because pair style soft"));
  if (!simulation.has_style("pair", "dpd")) GTEST_SKIP() << "LAMMPS has no pair style dpd";
  EXPECT_TRUE(contains(simulation.error_of("pair_style dpd 1 1 1\npair_coeff * * 25 4.5\nrun 0"),
                       "use '-sf shf'"));
}

}  // namespace
}  // namespace shf::test
