// Whatever a script changes between two runs, `run ... pre no` gives a right run or a clear error.

#include <gtest/gtest.h>

#include <regex>
#include <sstream>
#include <string>
#include <vector>

#include "support/model.h"
#include "support/same_as_stock.h"

namespace shf::test {
namespace {

const std::string kSetUpAnyway = "is set up in spite of 'pre no'";
const std::string kHybrid = R"(
  pair_style hybrid/overlay dpd ${T} 1 1 morse 1.3 lj/cut 0.9
  pair_coeff * * dpd 25 4.5
  pair_coeff * * morse 0.5 1 1
  pair_coeff * * lj/cut 1 0.02
)";
const std::string kPlain = "pair_style dpd ${T} 1 1\npair_coeff * * 25 4.5\n";
const std::string kSlit = "region slit block INF INF INF INF -0.5 4.5\n";

struct Change {
  std::string name;
  std::string system;
  std::string commands;
  std::string error = {};  // a part of it
};

std::ostream& operator<<(std::ostream& out, const Change& change) {
  return out << change.commands;
}

std::vector<Change> changes() {
  const std::string move = "fix move all shf shadow\n";
  const std::string wall = "boundary p p f\n" + fluid() + "change_box all z final -1 5\n" + kPlain +
                           kSlit + move + "fix wall all shf/wall slit\n";
  const std::string press = fluid() + kPlain + move + "fix press all shf/press iso 20 20 1\n";
  const std::string melt =
      chains() + kHybrid + "fix move all shf shadow substeps 2\n" +
      "group few id 1:9\nfix hold few setforce 0 0 0\nfix push all addforce 1 0 0\n";
  const std::string ions = "atom_style charge\n" + fluid() + move + R"(
    set atom 1 charge 1
    set atom 2 charge -1
    pair_style dpd/coul/slater/long 1 1 1 0.25 1.5
    pair_coeff * * 25 4.5 yes
    kspace_style pppm 1e-2
    kspace_modify gewald 1
  )";
  const std::string config = fluid() + "pair_style soft 1\npair_coeff * * 5\nfix move all nve\n" +
                             "compute config all temp/config\nthermo_style custom c_config\n";
  return {
      {"NewWall", wall, "fix wall all shf/wall slit slide 0.2 0 0"},
      {"NoWall", wall, "unfix wall"},
      {"SecondWall", wall, "fix other all shf/wall slit bare yes"},
      {"NoRegion", wall, "region slit delete", "region 'slit' does not exist"},
      {"NewRegion", wall, "region slit delete\nregion slit block INF INF INF INF -0.9 4.9"},
      {"NewStyleUnderAWall", wall, "pair_style dpd/ext 1 1 1\npair_coeff * * 25 4.5 1 1 1"},
      {"NoIntegratorAtAWall", wall, "unfix move\nfix move all nve"},
      {"NewBarostat", press, "fix press all shf/press iso 25 25 1"},
      {"NoBarostat", press, "unfix press"},
      {"NoComputeOfTheBarostat", press, "uncompute press_press", "lost its compute"},
      {"NewComputeOfTheBarostat", press, "uncompute press_press\ncompute press_press all temp",
       "lost its compute"},
      {"NewSubStyles", melt, kHybrid},
      {"NewPairStyle", melt, kPlain},
      {"StockPairStyle", melt, "pair_style soft 1\npair_coeff * * 1", "no active DPD style"},
      {"NewScheme", melt, "fix move all shf ba"},
      {"SchemeOfAnotherId", melt, "unfix move\nfix other all shf gw"},
      {"NoConstraint", melt, "unfix hold"},
      {"NoLastFix", melt + "run 0\nfix last all viscous 1\n", "unfix last"},
      {"NewForce", melt, "fix push all addforce 0 30 0"},
      {"NoBonds", melt, "bond_style none"},
      {"SameBondStyle", melt, "bond_style harmonic\nbond_coeff 1 30 0.5"},
      {"BondStyleWithoutCoefficients", melt, "bond_style harmonic", "coeffs are not set"},
      {"SameSolver", ions, "kspace_style pppm 1e-2\nkspace_modify gewald 1"},
      {"NewMesh", ions, "kspace_modify mesh 12 12 12 order 7"},
      {"NewThermo", melt, "thermo_style custom step pe"},
      {"NewDump", melt, "dump all all custom 2 ${folder}dump id x"},
      {"NotDisplaced", melt, "displace_atoms few move 0 0 0"},
      {"NewExclusion", melt, "neigh_modify exclude type 1 2"},
      {"NewCommunication", melt, "comm_style tiled"},
      {"Displaced", melt, "displace_atoms all move 2 1 1"},
      {"FewerAtoms", melt, "group gone molecule 20\ndelete_atoms group gone compress no"},
      {"Minimized", melt, "minimize 0 0 2 5"},
      {"Written", melt, "write_data ${folder}data"},
      {"NoFixOfOurAdding", melt, "unfix SHF_GHOSTS\nunfix SHF_SHORTCUTS\nunfix SHF_SETUP"},
      {"NewStyleUnderTheCompute", config, "pair_style yukawa 1 1\npair_coeff * * 0.1"},
  };
}

class Orders : public testing::Test {
 protected:
  std::vector<std::string> flags(const std::string& temperature, bool has_suffix = true) const {
    std::vector<std::string> words = {"-var", "T", temperature, "-var", "folder", folder_.path("")};
    if (has_suffix) words.insert(words.end(), {"-sf", "shf"});
    return chain_.flags(words);
  }

  ChainFile chain_;
  TemporaryDirectory folder_;
};

class AnyChange : public Orders, public testing::WithParamInterface<Change> {};

TEST_P(AnyChange, GetsTheSetUpThatItNeeds) {
  const Change& change = GetParam();
  const std::string include = "include " + folder_.write("change", change.commands + "\n");
  Simulation expected(2, flags("1"));
  const std::string error = expected.error_of(change.system + "run 4\n" + include + "\nrun 4");
  ASSERT_TRUE(change.error.empty() ? error.empty() : contains(error, change.error)) << error;

  std::vector<std::string> ways = {"run 4\n" + include + "\nrun 4 pre no"};
  // LAMMPS's own loop does not survive a command that ends a run.
  if (!contains(change.commands, "minimize"))
    ways.push_back("run 8 pre no every 4 \"if '$(step) == 4' then '" + include + "'\"");
  for (const std::string& way : ways) {
    Simulation found(2, flags("1"));
    EXPECT_EQ(found.error_of(change.system + way), error) << way;
    if (!error.empty()) continue;
    EXPECT_LT(max_difference(phase_point(found), phase_point(expected)), 1e-9) << way;
    EXPECT_TRUE(contains(found.output(), kSetUpAnyway)) << way;
  }
}

INSTANTIATE_TEST_SUITE_P(Changes, AnyChange, testing::ValuesIn(changes()), kName);

TEST_F(Orders, ThatChangeNothingGetNoSetUp) {
  Simulation simulation(2, flags("1"));
  simulation.run(changes().front().system + R"(
    compute kinds all chunk/atom type
    fix mean all ave/chunk 1 2 2 kinds vx
    run 4
    variable now equal step
    velocity all scale 1
    run 4 pre no
    run 4 pre no every 1 "print ${now}")");
  EXPECT_FALSE(contains(simulation.output(), kSetUpAnyway));
}

// These commands initialise the system, which empties the lists of stock sub-styles. With more
// ranks, stock LAMMPS leaves the forces of migrating atoms behind.
TEST_F(Orders, OfACheckpointLoopGiveStocksAnswer) {
  for (const std::string command : {"write_restart ${folder}file", "write_data ${folder}file"}) {
    const std::string script = observed(chains()) + kHybrid + "fix move all nve\nneighbor 1 bin\n" +
                               "comm_modify cutoff 2.4\nrun 12 pre no post no every 4 \"" +
                               command + "\"\nrun 3 pre no\n" + command + "\nrun 3 pre no";
    const std::string uninterrupted = script.substr(0, script.find("run 12")) + "run 18";
    Simulation stock(WithoutPlugin{}, 1, flags("0", false));
    Simulation ours(1, flags("0"));
    stock.run(uninterrupted);
    ours.run(script);
    expect_same_state(ours, stock, {});
  }
}

TEST_F(Orders, OfACheckpointLoopLeaveEachSchemeItsTrajectory) {
  for (const std::string scheme : {"shadow substeps 2", "gw", "ba"}) {
    Simulation whole(1, flags("1"));
    Simulation pieces(2, flags("1"));
    const std::string read = "read_restart ${folder}start\n" + kHybrid +
                             "comm_modify cutoff 2\nfix move all shf " + scheme + "\n";
    Simulation(1, flags("1")).run(chains() + "write_restart ${folder}start");
    whole.run(read + "run 20");
    pieces.run(read + "run 20 pre no post no every 5 \"write_restart ${folder}file\"");
    EXPECT_LT(max_difference(phase_point(pieces), phase_point(whole)), 1e-8) << scheme;
  }
}

// The lines that tell how a run was cut up, and what its commands saw.
std::string course_of(const std::string& output) {
  std::istringstream lines(std::regex_replace(output, std::regex(R"(Loop time of \S+)"), "Loop"));
  std::string course;
  for (std::string line; std::getline(lines, line);) {
    for (const char* opening : {"Loop", "Seen", "Setting up", "Total # of", "ERROR"})
      course += line.rfind(opening, 0) == 0 ? line.substr(0, line.find('=')) + "\n" : "";
  }
  return course;
}

TEST_F(Orders, OfARunWithEveryAreThoseOfStock) {
  const std::string print =
      R"( "print 'Seen $(step) $(elapsed) $(elaplong) $(ramp(0,1)) $(c_heat:%.6f)'")";
  for (const std::string run :
       {"run 10 pre no every 4", "run 0 pre no every 4", "run 12 upto post no pre no every 5",
        "run 6 start 1 stop 20 pre yes pre no post no every 3",
        "run 9 pre no every 4 \"print Seen\""}) {
    const std::string script =
        fluid() + kPlain + "fix move all nve\ncompute heat all temp\nrun 2\n" + run + print;
    Simulation stock(WithoutPlugin{}, 2, flags("0", false));
    Simulation ours(2, flags("0"));
    stock.run(script);
    ours.run(script);
    EXPECT_TRUE(contains(course_of(stock.output()), "Seen"));
    EXPECT_EQ(course_of(ours.output()), course_of(stock.output())) << run;
  }
}

TEST_F(Orders, WithAFaultyRunCommandGetStocksError) {
  Simulation stock(WithoutPlugin{}, 1, flags("0", false));
  Simulation ours(1, flags("0"));
  for (Simulation* simulation : {&stock, &ours}) simulation->run(fluid() + kPlain + "run 2");
  for (const char* run : {"run", "run 5 pre", "run 5 pre no every", "run 5 pre no every 0 print",
                          "run 1 upto pre no every 1 print", "run 5 pre no up every 1 print"}) {
    const std::string expected = stock.error_of(run);
    EXPECT_NE(expected, "");
    EXPECT_EQ(ours.error_of(run), expected) << run;
  }
}

}  // namespace
}  // namespace shf::test
