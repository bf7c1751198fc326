// The table of other styles is true: what it calls working follows fix nve, what it refuses is
// refused, and the rest gets a warning. unittest/python/test_manual.py ties the manual to it.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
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

namespace {

struct Kind {
  SchemeKind bit;
  const char* scheme;
};

const std::vector<Kind> kKinds = {{kShadow, "shadow"},
                                  {kImplicitShadow, "shadow drag implicit"},
                                  {kOnePass, "gw"},
                                  {kCorrected, "ab1"},
                                  {kIndependentNoise, "gw noise independent"},
                                  {kMidpoint, "ba"},
                                  {kShadow, "auto"},
                                  {kShadow, "shadow substeps 3"},
                                  {kShadow, "shadow steps 2"}};

const StyleRow& row_of(const FixScene& scene) {
  for (const char* category : {"fix", "bond"}) {
    if (const StyleRow* row = find_style(category, scene.style)) return *row;
  }
  return *find_style("pair", scene.style);
}

// In inner steps. The others act on some steps only.
bool takes_part(const FixScene& scene) {
  const Role role = row_of(scene).role;
  if (is_among(scene.style, styles::kTiedToTheTimestep) ||
      is_among(scene.style, "momentum* oneway temp/rescale")) {
    return false;
  }
  return (role != Role::kObserver && role != Role::kBystander) ||
         is_among(scene.style, styles::kContinuous) || is_among(scene.style, "deform SRP gran*");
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

class ListedStyle : public testing::TestWithParam<FixScene> {
 protected:
  ListedStyle() { write_files_of_scenes(folder_); }

  Outcome run(const std::string& integrator, const std::string& lines, int steps = 80) {
    const FixScene& scene = GetParam();
    const std::size_t earlier_output = simulation_.output().size();
    Outcome outcome;
    outcome.error = simulation_.error_of(
        kClear + "suffix shf\nsuffix " + (integrator == "nve" ? "off\n" : "on\n") +
        system_of(scene) + "fix move " + scene.moved_group() + " " + integrator + "\n" + lines);
    if (outcome.error.empty() && contains(lines, " external "))
      simulation_.set_external_forces("it", 30);
    if (outcome.error.empty())
      outcome.error = simulation_.error_of("run " + std::to_string(steps) + " post no");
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
    if (contains(kind.scheme, " steps") && takes_part(scene)) continue;  // see the next test
    const Outcome found = run(std::string("shf ") + kind.scheme, scene.lines);
    if ((row_of(scene).refused_by & kind.bit) != 0) {
      const bool needs_nve = row_of(scene).role == Role::kBondConstraint;  // which comes first
      EXPECT_TRUE(
          contains(found.error,
                   "'" + (needs_nve ? "nve" : scene.style.substr(0, scene.style.find('('))) + "'"));
      continue;
    }
    if (contains(kind.scheme, "substeps") && is_among(scene.style, "bpm/spring quartic")) {
      EXPECT_TRUE(contains(found.error, "keeps a state"));
      continue;
    }
    if (contains(kind.scheme, " steps") && is_among(scene.style, styles::kTiedToTheTimestep)) {
      EXPECT_TRUE(contains(found.error, "cannot take inner steps with fix it '" + scene.style));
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

INSTANTIATE_TEST_SUITE_P(Table, ListedStyle, testing::ValuesIn(fix_scenes()), kNameOfStyle);

class StyleInInnerSteps : public ListedStyle {};

TEST_P(StyleInInnerSteps, ActsAsInWholeSteps) {
  // Stock barostats read the mean stress of the drag over a step.
  const bool is_barostat = is_among(GetParam().style, "deform/pressure press/* nph npt");
  const std::string lines = GetParam().lines + (is_barostat ? "pair_coeff * * 25 0\n" : "");
  for (const std::string scheme : {"shf shadow", "shf shadow substeps 2 drag implicit tol 1e-13"}) {
    const Outcome expected = run(scheme, lines);
    if (contains(expected.error, "Unrecognized") && may_be_missing(GetParam())) GTEST_SKIP();
    const Outcome found = run(scheme + " steps 5", "timestep 0.0025\n" + lines, 16);
    ASSERT_EQ(found.error, "");
    EXPECT_LT(max_difference(found.state, expected.state), 1e-9) << scheme;
  }
}

std::vector<FixScene> scenes_that_take_part() {
  std::vector<FixScene> scenes = fix_scenes();
  scenes.erase(std::remove_if(scenes.begin(), scenes.end(), std::not_fn(takes_part)), scenes.end());
  return scenes;
}

INSTANTIATE_TEST_SUITE_P(Table, StyleInInnerSteps, testing::ValuesIn(scenes_that_take_part()),
                         kNameOfStyle);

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
    if (contains(kind.scheme, " steps")) continue;  // which is an error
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
