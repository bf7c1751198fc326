// The table of other styles is true: what it calls working follows fix nve, what it refuses is
// refused, and the rest gets a warning. unittest/python/test_manual.py ties the manual to it.

#include <gtest/gtest.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <ostream>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "lammps/host/style_table.h"
#include "support/fix_scenes.h"
#include "support/model.h"
#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {

// NOLINTNEXTLINE(misc-use-anonymous-namespace): GoogleTest looks in the namespace of the type
static std::ostream& operator<<(std::ostream& out, const FixScene& scene) {
  return out << scene.lines;
}

namespace {

struct Kind {
  SchemeKind bit;
  const char* scheme;
};

const std::vector<Kind> kKinds = {
    {kShadow, "shadow"}, {kImplicitShadow, "shadow drag implicit"},   {kOnePass, "gw"},
    {kCorrected, "ab1"}, {kIndependentNoise, "gw noise independent"}, {kMidpoint, "ba"}};

const StyleRow& row_of(const FixScene& scene) {
  for (const char* category : {"fix", "bond"}) {
    if (const StyleRow* row = find_style(category, scene.style)) return *row;
  }
  return *find_style("pair", scene.style);
}

std::string system_of(const FixScene& scene) {
  using S = FixScene;
  std::string script;
  if (scene.system == S::kPlane) {
    script = "dimension 2\n" + fluid("block 0 9 0 8 -0.5 0.5");
  } else if (scene.system == S::kSpheres || scene.system == S::kSpheresApart) {
    script = "atom_style sphere\n" + box() + kRandomAtoms + "set group all mass 1\n";
  } else if (scene.system == S::kChannel) {
    script = "boundary p p sf\n" + fluid() + "change_box all z final -6 6 boundary p p f\n";
    if (scene.style == "wall/piston") script = "boundary p p s\n" + fluid();
  } else if (scene.style == "bpm/spring") {
    script = "newton on off\natom_style bond\n" +
             box(kBlock, "bond/types 1 extra/bond/per/atom 12 extra/special/per/atom 99") +
             kRandomAtoms + kMassesAndVelocities;
  } else if (scene.style == "mvv/dpd") {
    script = "atom_style mdpd\n" + fluid();
  } else {
    script = "atom_style full\nspecial_bonds lj/coul 0.5 1 1\n" + box(kBlock, kTopology) +
             "molecule chain ${chain}\n" + kChains +
             "set type 1 charge 0.3\nset type 2 charge -0.45\n";
  }
  return script + R"(
    pair_style dpd 0 1 1
    pair_coeff * * 25 4.5
    pair_coeff 1 2 35 6
    group guests id 1:60
    group hosts subtract all guests
    timestep 0.0005
    atom_modify sort 0 0
    neigh_modify check no
    compute_modify thermo_temp dynamic/dof yes
  )";
}

struct Outcome {
  std::string error;
  std::vector<double> state;
  double result = 0;
  bool has_warned = false;
};

double mean_difference(const std::vector<double>& a, const std::vector<double>& b) {
  if (a.size() != b.size()) return NAN;
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += std::abs(a[k] - b[k]);
  return sum / static_cast<double>(a.size());
}

// The LAMMPS from PyPI has all packages, and lacks only what is newer than itself. One that is
// built from source may lack whatever is not in LAMMPS's core, or in the packages that the tests
// rely on.
bool may_be_missing(const FixScene& scene) {
  const std::set<std::string> newer = {"ilves"};
  const std::set<std::string> optional = {"adapt/fep",
                                          "addtorque",
                                          "ave/correlate/long",
                                          "ave/moments",
                                          "bond/react",
                                          "bpm/spring",
                                          "controller",
                                          "deform/pressure",
                                          "drag",
                                          "efield/lepton",
                                          "flow/gauss",
                                          "freeze",
                                          "gran/hertz/history",
                                          "gran/hooke/history",
                                          "granular",
                                          "momentum/chunk",
                                          "oneway",
                                          "propel/self",
                                          "set",
                                          "smd",
                                          "spring/rg",
                                          "temp/csld",
                                          "temp/csvr",
                                          "ttm",
                                          "ttm/grid",
                                          "viscosity",
                                          "wall/flow",
                                          "wall/lepton",
                                          "wall/piston",
                                          "wall/reflect/stochastic"};
  return newer.count(scene.style) > 0 ||
         (optional.count(scene.style) > 0 && !Simulation().has_style("fix", "wall/piston"));
}

class ListedStyle : public testing::TestWithParam<FixScene> {
 protected:
  ListedStyle() { write_files_of_scenes(folder_); }

  Outcome run(const std::string& integrator, const std::string& lines) {
    const FixScene& scene = GetParam();
    const bool is_apart =
        scene.system == FixScene::kGuestsApart || scene.system == FixScene::kSpheresApart;
    const std::size_t earlier_output = simulation_.output().size();
    Outcome outcome;
    outcome.error = simulation_.error_of(
        kClear + "suffix shf\nsuffix " + (integrator == "nve" ? "off\n" : "on\n") +
        system_of(scene) + "fix move " + (is_apart ? "hosts " : "all ") + integrator + "\n" +
        lines);
    if (outcome.error.empty() && contains(lines, " external "))
      simulation_.set_external_forces("it", 30);
    if (outcome.error.empty()) outcome.error = simulation_.error_of("run 80 post no");
    if (!outcome.error.empty()) return outcome;
    outcome.state = phase_point(simulation_);
    if (!scene.result.empty()) outcome.result = simulation_.value(scene.result);
    outcome.has_warned =
        simulation_.output().find("not been checked", earlier_output) != std::string::npos;
    return outcome;
  }

  ChainFile chain_;
  TemporaryDirectory folder_;
  Simulation simulation_{1, chain_.flags({"-var", "folder", folder_.path("")})};
};

// At a short step a scheme must be far closer to fix nve than the fix's own effect is large.
TEST_P(ListedStyle, FollowsFixNveOrIsRefused) {
  const FixScene& scene = GetParam();
  const Outcome expected = run("nve", scene.lines);
  if (contains(expected.error, "Unrecognized") && may_be_missing(scene))
    GTEST_SKIP() << expected.error;
  ASSERT_EQ(expected.error, "");
  const std::string without = contains(scene.lines, "fix it") ? scene.lines : "";
  const double effect =
      scene.result.empty()
          ? mean_difference(expected.state,
                            run("nve", without.substr(0, without.find("fix it"))).state)
          : 0;
  for (const Kind& kind : kKinds) {
    SCOPED_TRACE(kind.scheme);
    const Outcome found = run(std::string("shf ") + kind.scheme, scene.lines);
    if ((row_of(scene).refused_by & kind.bit) != 0) {
      const bool needs_nve = row_of(scene).role == Role::kBondConstraint;  // which comes first
      EXPECT_TRUE(
          contains(found.error,
                   "'" + (needs_nve ? "nve" : scene.style.substr(0, scene.style.find('('))) + "'"));
      continue;
    }
    if (kind.bit == kMidpoint && scene.style == "spring/chunk") {
      EXPECT_TRUE(contains(found.error, "a force depends on it"));
      continue;
    }

    ASSERT_EQ(found.error, "");
    EXPECT_FALSE(found.has_warned);
    const double miss = mean_difference(found.state, expected.state);
    if (scene.result.empty()) {
      EXPECT_LT(miss, 0.1 * effect);
    } else {
      EXPECT_LT(miss, 0.01);
      EXPECT_NEAR(found.result / expected.result, 1, 0.02);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Table, ListedStyle, testing::ValuesIn(fix_scenes()), [](const auto& test) {
  std::string name = test.param.style;
  std::replace_if(
      name.begin(), name.end(), [](char c) { return std::isalnum(c) == 0; }, '_');
  return name;
});

TEST(StyleTable, HasASceneForEachStyleThatItCallsWorking) {
  std::set<std::string> scenes;
  for (const FixScene& scene : fix_scenes()) scenes.insert(scene.style);
  for (const StyleRow& row : style_table()) {
    if (row.category == "compute" || row.role == Role::kUnchecked) continue;
    for (const std::string& name : row.names()) EXPECT_EQ(scenes.count(name), 1) << name;
  }
}

TEST(StyleTable, HasEveryFixOfThisLammps) {
  // These have no hook in a step, or only say that they have been removed.
  const std::set<std::string> idle = {
      "ave/spatial", "ave/spatial/sphere", "box/relax",    "drude",          "neb",
      "neb/spin",    "property/atom",      "reax/c/bonds", "reax/c/species",
  };
  const std::vector<std::string> styles = Simulation().style_names("fix");
  EXPECT_GT(styles.size(), 80);
  for (const std::string& style : styles) {
    if (needs_no_row(style) || idle.count(style) > 0) continue;
    EXPECT_NE(find_style("fix", style), nullptr) << style;
  }
}

TEST(StyleTable, AnUncheckedFixGetsOneWarningWhereItsHookMatters) {
  for (const Kind& kind : kKinds) {
    Simulation simulation(2, {"-sf", "shf"});
    simulation.run("atom_style edpd\n" + fluid() +
                   "pair_style dpd 1 1 1\npair_coeff * * 25 4.5\nfix move all shf " + kind.scheme +
                   "\nfix odd all edpd/source sphere 0 0 0 1 1\nrun 0\nrun 0");
    const std::string output = simulation.output();
    const std::string warning = "has not been checked beside fix odd 'edpd/source'";
    EXPECT_EQ(static_cast<bool>(contains(output, warning)), kind.bit != kOnePass) << kind.scheme;
    EXPECT_EQ(output.find(warning), output.rfind(warning));
  }
}

}  // namespace
}  // namespace shf::test
