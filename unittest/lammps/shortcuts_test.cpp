// The table of shortcuts is true: each style in it gives stock's answer beside the shortcuts that
// it allows, and any other turns them off. The pair styles' rows are in stock_lists_test.cpp.

#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "lammps/shortcuts/shortcut_table.h"
#include "support/fix_scenes.h"
#include "support/same_as_stock.h"

namespace shf::test {
namespace {

const std::string kSlower = "SHF: slower beside ";

// For the melt of a FixScene. The two take every shortcut that concerns a stock style.
const std::string kNeutralHybrid = R"(
  special_bonds lj/coul 0 1 1
  pair_style hybrid/overlay dpd 0 1 1 lj/cut 0.9 morse 1.3
  pair_coeff * * dpd 5 1
  pair_coeff * * lj/cut 1 0.03
  pair_coeff * * morse 0.3 1 1
  pair_coeff 1 * morse 0.2 1 1 0.7
)";
const std::string kHybrid =
    std::string(kNeutralHybrid).insert(kNeutralHybrid.find(" morse"), " coul/long 1.2") + R"(
  pair_coeff * * coul/long
  set group all charge 0
  set atom 1*30 charge 0.3
  set atom 201*230 charge -0.3
  kspace_style pppm 1e-2
  kspace_modify order 3 mesh 4 4 4 gewald 1
)";
// LAMMPS then reneighbors on every step, so that the skin changes.
const std::string kFastAtoms = "neigh_modify check yes\nneighbor 0.01 bin\nvelocity all scale 25\n";

std::set<std::string> styles_in_table(const std::string& category) {
  std::set<std::string> styles;
  for (const ShortcutRow& row : shortcut_table()) {
    std::istringstream words{std::string(row.styles)};
    for (std::string word; row.category == category && words >> word;) styles.insert(word);
  }
  return styles;
}

class BothWays {
 public:
  BothWays() { write_files_of_scenes(folder_); }

  // Gives stock's error, if any, and then does nothing more.
  std::string expect_same(const std::string& start, const std::string& run,
                          const std::vector<std::string>& formulas) {
    std::string error = stock_.error_of("clear\n" + start);
    if (!error.empty()) return error;
    ours_.run(kClear + start);
    for (Simulation* simulation : {&stock_, &ours_}) {
      if (contains(start, " external ")) simulation->set_external_forces("it", 30);
      simulation->run(run);
    }
    EXPECT_LT(max_difference(ours_.per_atom("v"), stock_.per_atom("v")), 1e-7);
    for (const std::string& formula : formulas) {
      const double expected = stock_.value(formula);
      EXPECT_NEAR(ours_.value(formula), expected, 1e-7 * (1 + std::abs(expected))) << formula;
    }
    return "";
  }

  std::string log() { return ours_.output(); }
  bool has_style(const std::string& category, const std::string& name) {
    return stock_.has_style(category, name);
  }

 private:
  ChainFile chain_;
  TemporaryDirectory folder_;
  Simulation stock_{WithoutPlugin{}, 1, chain_.flags({"-var", "folder", folder_.path("")})};
  Simulation ours_{1, chain_.flags({"-var", "folder", folder_.path(""), "-sf", "shf"})};
};

std::string melt() {
  return system_of({}) + "fix move all nve\n";
}

std::string without_bonds() {
  return fluid() + R"(
    pair_style dpd 0 1 1
    pair_coeff * * 25 4.5
    group guests id 1:60
    timestep 0.0005
    fix move all nve
  )";
}

// ---- Fixes ----

class FixInTheTable : public testing::TestWithParam<FixScene>, protected BothWays {};

TEST_P(FixInTheTable, GivesStocksAnswer) {
  const FixScene& scene = GetParam();
  const std::string start = system_of(scene) + "fix move " + scene.moved_group() + " nve\n";
  const std::string run = "run 80 post no";
  const std::vector<std::string> formulas = {"pe", "press",
                                             scene.result.empty() ? "0" : scene.result};
  const bool is_melt = scene.system == FixScene::kMelt || scene.system == FixScene::kGuestsApart;
  const bool has_own_charges = contains(" adapt/fep atom/swap mvv/dpd ", " " + scene.style + " ");
  std::string hybrid = has_own_charges ? kNeutralHybrid : kHybrid;
  if (!is_melt || contains(scene.lines, "pair_style")) hybrid.clear();
  const std::string error = expect_same(start + hybrid + scene.lines, run, formulas);
  if (contains(error, "Unrecognized") && may_be_missing(scene)) GTEST_SKIP() << error;
  ASSERT_EQ(error, "");

  const unsigned allowed = shortcuts_allowed_by("fix", scene.style);
  if ((allowed & kThinSkin) == 0) return;
  EXPECT_FALSE(contains(log(), kSlower + "fix it"));
  const bool has_molecules = is_melt && (allowed & kThickSkin) != 0;
  if (has_molecules) {
    EXPECT_EQ(expect_same(start + kFastAtoms + scene.lines, run, formulas), "");
  }
  EXPECT_EQ(
      expect_same((is_melt ? without_bonds() : start) + kFastAtoms + scene.lines, run, formulas),
      "");
}

std::vector<FixScene> scenes_in_table() {
  std::vector<FixScene> scenes = {
      {"property/atom", "fix it all property/atom d_own ghost yes\n"},
      {"GROUP",
       "region low block 0 2 INF INF INF INF\ngroup some dynamic all region low\n"
       "fix it some viscous 10\n"},
      {"MINIMIZE", "velocity all set 0 0 0\nminimize 0 0 3 10\n"},
  };
  for (const FixScene& scene : fix_scenes()) {
    if (shortcuts_allowed_by("fix", scene.style) != 0) scenes.push_back(scene);
  }
  return scenes;
}

INSTANTIATE_TEST_SUITE_P(Table, FixInTheTable, testing::ValuesIn(scenes_in_table()), kNameOfStyle);

// ---- Computes ----

struct ComputeScene {
  std::string command;
  std::string value = {};  // what follows c_ID; after "sum ", that is added up over all entries
  bool has_list = false;
  bool needs_melt = false;

  [[nodiscard]] std::string style() const { return command.substr(0, command.find(' ')); }
};

const std::string kInputsOfComputes = R"(
  compute kinds all chunk/atom type
  compute centres all com/chunk kinds
  compute sizes all gyration
  compute shapes all gyration/chunk kinds tensor
  compute kinetic all ke/atom
  compute potential all pe/atom
  compute stresses all stress/atom NULL virial
  region low block 0 2 INF INF INF INF
  variable lambda equal 0.5
)";

std::vector<ComputeScene> compute_scenes() {
  std::vector<ComputeScene> scenes = {{"aggregate/atom 0.4", "sum ", true, true},
                                      {"angle", "[1]", false, true},
                                      {"angle/local theta", "sum ", false, true},
                                      {"bond", "[1]", false, true},
                                      {"bond/local force", "sum ", false, true},
                                      {"centro/atom 4", "sum ", true},
                                      {"centroid/stress/atom NULL pair", "sum [4]"},
                                      {"chunk/atom bin/1d x lower 1 units box", "sum "},
                                      {"chunk/spread/atom kinds c_centres[1]", "sum "},
                                      {"cluster/atom 0.4", "sum ", true},
                                      {"cna/atom 0.5", "sum ", true},
                                      {"com", "[1]"},
                                      {"coord/atom cutoff 0.9", "sum ", true},
                                      {"count/type atom", "[1]"},
                                      {"dipole", "", false, true},
                                      {"dipole/chunk kinds", "[1][1]", false, true},
                                      {"displace/atom", "sum [4]"},
                                      {"fragment/atom", "sum ", false, true},
                                      {"global/atom c_kinds c_centres[1]", "sum "},
                                      {"group/group guests pair yes kspace yes", "", true, true},
                                      {"gyration"},
                                      {"gyration/chunk kinds", "[1]"},
                                      {"gyration/shape sizes", "[1]"},
                                      {"gyration/shape/chunk shapes", "[1][1]"},
                                      {"heat/flux kinetic potential stresses", "[1]"},
                                      {"ke"},
                                      {"ke/atom", "sum "},
                                      {"momentum", "[1]"},
                                      {"msd", "[4]"},
                                      {"msd/nongauss", "[1]"},
                                      {"orientorder/atom", "sum [1]", true},
                                      {"pair lj/cut", "", false, true},
                                      {"pair/local dist", "sum ", true},
                                      {"pe"},
                                      {"pe/atom", "sum "},
                                      {"pressure NULL pair/hybrid lj/cut", "", false, true},
                                      {"property/atom fx", "sum "},
                                      {"property/chunk kinds count", "[1]"},
                                      {"property/local batom1", "sum ", false, true},
                                      {"rdf 5", "[4][2]", true},
                                      {"reduce max fx"},
                                      {"reduce/chunk kinds max c_potential", "[1]"},
                                      {"reduce/region low sum c_potential"},
                                      {"slice 1 3 1 c_thermo_press", "[2]"},
                                      {"stress/atom NULL", "sum [4]"},
                                      {"temp"},
                                      {"temp/chunk kinds com yes"},
                                      {"temp/com"},
                                      {"temp/deform"},
                                      {"temp/partial 1 0 1"},
                                      {"temp/profile 1 1 1 x 2"},
                                      {"temp/ramp vx 0 1 y 0 4"},
                                      {"temp/region low"},
                                      {"ti lj/cut 2 v_lambda v_lambda", "", false, true},
                                      {"vacf", "[4]"},
                                      {"viscosity/cos"}};
  for (const char* style : {"angmom", "com", "inertia", "msd", "omega", "torque", "vcm"})
    scenes.push_back({std::string(style) + "/chunk kinds", "[1][1]"});
  return scenes;
}

// One run has all the computes that allow the same, so that they take those shortcuts.
TEST(ComputesInTheTable, GiveStocksAnswer) {
  BothWays both;
  struct Run {
    std::string lines;
    std::vector<std::string> formulas;
  };
  std::map<unsigned, Run> on_hybrid;
  Run on_fluid;
  int count = 0;
  for (const ComputeScene& scene : compute_scenes()) {
    if (!both.has_style("compute", scene.style())) continue;
    const std::string id = "own" + std::to_string(++count);
    std::string lines = "compute " + id + " all " + scene.command + "\n";
    std::string value = "c_" + id + scene.value;
    if (scene.value.rfind("sum ", 0) == 0) {
      lines += "compute sum_" + id + " all reduce sumsq c_" + id + scene.value.substr(4) +
               (contains(scene.style(), "/local") ? " inputs local\n" : "\n");
      value = "c_sum_" + id;
    }
    lines += "variable " + id + " equal " + value + "\nfix " + id + " all ave/time 10 2 20 v_" +
             id + "\n";
    const auto add_to = [&](Run& run) {
      run.lines += lines;
      run.formulas.push_back("f_" + id);
    };
    add_to(on_hybrid[shortcuts_allowed_by("compute", scene.style())]);
    if (!scene.has_list && !scene.needs_melt) add_to(on_fluid);
  }
  const std::string hybrid_bonds =
      "bond_style hybrid harmonic\nbond_coeff 1 harmonic 40 0.45\n"
      "angle_style hybrid cosine\nangle_coeff 1 cosine 2\n";
  for (const auto& [allowed, run] : on_hybrid) {
    const std::string bonds = contains(run.lines, "all bond\n") ? hybrid_bonds : "";
    EXPECT_EQ(both.expect_same(melt() + kHybrid + bonds + kInputsOfComputes + run.lines, "run 20",
                               run.formulas),
              "");
  }
  for (const std::string& system : {melt(), without_bonds()}) {
    EXPECT_EQ(both.expect_same(system + kFastAtoms + kInputsOfComputes + on_fluid.lines, "run 20",
                               on_fluid.formulas),
              "");
  }
}

TEST(ComputesOfRigidBodies, GiveStocksAnswer) {
  const std::string lines = R"(
    unfix move
    fix bodies all rigid/small molecule
    compute turning all erotate/rigid bodies
    compute moving all ke/rigid bodies
    compute each all rigid/local bodies fx
    compute sum all reduce sumsq c_each inputs local
    thermo_style custom c_turning c_moving c_sum
  )";
  EXPECT_EQ(BothWays().expect_same(melt() + kHybrid + lines, "run 20",
                                   {"c_turning", "c_moving", "c_sum"}),
            "");
}

TEST(ShortcutTable, HasASceneForEachFixAndCompute) {
  // Ours have tests of their own, and the others come with some of the scenes or of those tests.
  std::set<std::string> fixes = {"shf",        "shf/press",    "shf/wall",      "SHF_*",
                                 "STORE/ATOM", "STORE/GLOBAL", "NEIGH_HISTORY", "OMP"};
  std::set<std::string> computes = {"temp/config", "pressure(whole)", "erotate/rigid", "ke/rigid",
                                    "rigid/local"};
  for (const FixScene& scene : scenes_in_table()) fixes.insert(scene.style);
  for (const ComputeScene& scene : compute_scenes()) computes.insert(scene.style());
  EXPECT_EQ(styles_in_table("fix"), fixes);
  EXPECT_EQ(styles_in_table("compute"), computes);
}

// ---- What a style forbids ----

TEST(Shortcuts, AreAllTakenBesideKnownStyles) {
  BothWays both;
  ASSERT_EQ(both.expect_same(melt() + kHybrid, "run 5", {"pe", "press"}), "");
  EXPECT_FALSE(contains(both.log(), kSlower));
  EXPECT_TRUE(contains(both.log(), "lj/cut runs in the plugin's kernel"));
  EXPECT_TRUE(contains(both.log(), "morse gets its neighbor list from the plugin's search"));
}

TEST(Shortcuts, AreAllOffBesideAnUnknownStyleWhichTheLogNames) {
  const std::string all_of_hybrid =
      ", which is not known to allow: the plugin's lists for stock styles; stock laws in the "
      "plugin's kernel; kspace on charged atoms alone; the plugin's bonds and angles; the plugin's "
      "ghosts\n";
  for (const auto& [lines, culprit] : std::map<std::string, std::string>{
           {"fix odd all box/relax iso 0\n", "fix odd 'box/relax'"},
           {"compute odd all property/grid 2 2 2 id\n", "compute odd 'property/grid'"}}) {
    BothWays both;
    ASSERT_EQ(both.expect_same(melt() + kHybrid + lines, "run 5", {"pe", "press"}), "");
    EXPECT_TRUE(contains(both.log(), kSlower + culprit + all_of_hybrid));
    EXPECT_TRUE(contains(both.log(), "lj/cut keeps LAMMPS's neighbor list"));
  }
  BothWays both;
  ASSERT_EQ(both.expect_same(without_bonds() + "replicate 4 4 3\nfix odd all box/relax iso 0\n",
                             "run 1", {}),
            "");
  EXPECT_TRUE(contains(
      both.log(), kSlower +
                      "fix odd 'box/relax', which is not known to allow: the plugin's ghosts; a "
                      "thinner skin; more frequent sorting\n"));
}

TEST(Shortcuts, CanBeTurnedOffByName) {
  BothWays both;
  ASSERT_EQ(both.expect_same(melt() + kHybrid + "variable shf_without string 'laws kspace'\n",
                             "run 5", {"pe", "press"}),
            "");
  EXPECT_TRUE(contains(both.log(), "lj/cut gets its neighbor list from the plugin's search"));
  ASSERT_EQ(both.expect_same(melt() + kHybrid + "variable shf_without string all\n", "run 5",
                             {"pe", "press"}),
            "");
  EXPECT_TRUE(contains(both.log(), "morse keeps LAMMPS's neighbor list"));
  EXPECT_FALSE(contains(both.log(), kSlower));

  Simulation mistyped(2, {"-sf", "shf", "-var", "shf_without", "skin"});
  EXPECT_TRUE(contains(mistyped.error_of(without_bonds() + "run 0"), "thin, thick,"));
}

// Type 2 attracts itself from beyond the reach of the lists of type 1.
TEST(Shortcuts, LeaveSwapsTheirAcceptance) {
  const std::string styles = R"(
    set group all charge 0
    pair_style hybrid/overlay dpd 0 1.6 1 morse 1.6
    pair_coeff * * dpd 1 1
    pair_coeff 1 * morse 0.05 1 1 0.7
    pair_coeff 2 2 morse 0.05 1 1.3
  )";
  for (const char* swap : {"atom/swap 1 20 123 1 semi-grand yes types 1 2 mu 0 0 ke no",
                           "atom/swap 1 20 123 1 types 1 2", "mol/swap 1 20 1 2 123 1"}) {
    BothWays both;
    const std::string start = melt() + styles + "fix mc all " + swap + "\n";
    EXPECT_EQ(both.expect_same(start, "run 5", {"pe", "f_mc[2]"}), "");
    EXPECT_TRUE(contains(both.log(), kSlower + "fix mc"));
  }
}

TEST(Shortcuts, LeaveEitherSolverItsAtomsForGroupGroup) {
  for (const std::string solver : {"pppm", "ewald"}) {
    EXPECT_EQ(BothWays().expect_same(melt() + kHybrid + "kspace_style " + solver + R"( 1e-3
      group plus id 1:30
      group minus id 201:230
      compute between plus group/group minus pair no kspace yes
      thermo_style custom c_between c_between[1])",
                                     "\nrun 5", {"c_between", "c_between[1]"}),
              "");
  }
}

}  // namespace
}  // namespace shf::test
