// Each kind of fix, and each kind of change between runs, at a long step and a real temperature.
// What is judged is a quantity that the fix itself produces, against an exact value.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "support/mixed_systems.h"
#include "support/model.h"
#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::vector<std::string> kSuffix = {"-sf", "shf"};
const std::string kSlit = "boundary p p f\n";

struct Scene {
  std::string name;
  std::string script;
  std::string formula;
  double exact;
  double bias;           // that the step accounts for
  double largest_error;  // of the average
  std::string needs = {};
};

std::ostream& operator<<(std::ostream& out, const Scene& scene) {
  return out << scene.name;
}

std::vector<Scene> scenes() {
  const std::string fluid =
      standard_fluid(324) +
      "group a type 2\ngroup b type 1\nfix move all shf shadow\ntimestep 0.06\n";
  const std::string longest = fluid + "timestep 0.08\n";
  const std::string free_temperature = "compute_modify thermo_temp extra/dof 0\n";
  const std::string walls = " zlo EDGE zhi EDGE\n";
  return {
      {"Langevin", longest + free_temperature + "fix it all langevin 1 1 1 5\n", "temp", 1, 0.017,
       0.003},
      {"LangevinAlone",
       longest + free_temperature + "pair_coeff * * 25 0\nfix it all langevin 1 1 1 5\n", "temp", 1,
       0.013, 0.004},
      {"LangevinMobility",
       fluid + "fix it all langevin 1 1 0.5 5 zero yes\nfix push all addforce 2 0 0\n",
       "vcm(all,x)", 1, 0.001, 0.002},
      {"Viscous", fluid + "fix it all viscous 2\nfix push all addforce 2 0 0\n", "vcm(all,x)", 1,
       0.001, 0.002},
      {"Reflect", kSlit + longest + "fix it all wall/reflect" + walls, "temp", 1, 0.022, 0.003},
      {"Scatter",
       kSlit + fluid + free_temperature +
           "fix it all wall/reflect/stochastic diffusive 7 zlo EDGE 1 0 0 0 zhi EDGE 1 0 0 0\n",
       "temp", 1, 0.02, 0.004, "wall/reflect/stochastic"},
      // The wall carries the weight of the fluid.
      {"SoftWall",
       kSlit + fluid +
           "change_box all z final -4 20\nfix it all wall/harmonic zlo -3 30 0 3 zhi 9 30 0 3 "
           "units box\nfix weight all gravity 1 vector 0 0 -1\nthermo_modify norm no\n",
       "-(f_it[1]+f_it[2])/atoms", 1, 0, 0.05},
      // A quadratic mode has kT / 2.
      {"Spring", fluid + "pair_coeff * * 0 2\nfix it all spring/self 30\nthermo_modify norm no\n",
       "f_it/atoms", 1.5, 0.02, 0.008},
      // The constraint takes the whole push.
      {"Setforce",
       fluid + "fix it a setforce 0 NULL NULL\nvelocity a set 0 NULL NULL\nfix push b addforce 0.5 "
               "0 0\nthermo_modify norm no\n",
       "f_it[1]/count(b)", 0.5, 0, 0.03},
      {"VelocityRescaling",
       fluid + "pair_coeff * * 25 0\nfix it all temp/berendsen 1 1 0.5\ncompute config all "
               "temp/config\n",
       "c_config", 1, 0.015, 0.005},
      {"Berendsen", fluid + "fix it all press/berendsen iso 23.65 23.65 20\n", "density", 3, 0.004,
       0.002},
  };
}

class SlowFix : public testing::TestWithParam<Scene> {};

TEST_P(SlowFix, GivesItsExactResult) {
  const Scene& scene = GetParam();
  Simulation simulation(1, kSuffix);
  if (!scene.needs.empty() && !simulation.has_style("fix", scene.needs)) GTEST_SKIP();
  simulation.run(scene.script + "run 300");
  EXPECT_TRUE(agrees(time_averages(simulation, {scene.formula}, 50)[0], scene.exact, scene.bias,
                     scene.largest_error));
}

INSTANTIATE_TEST_SUITE_P(LongStep, SlowFix, testing::ValuesIn(scenes()), kName);

// To drop the history on each step would heat this fluid to 1.07.
TEST(SlowHistory, SurvivesAChangeOnEveryStep) {
  for (const std::string change :
       {"pair_coeff * * $(25+1e-6*step) 4.5", "velocity all zero linear",
        "timestep $(0.08-1e-9*step)", "displace_atoms all move 0.01 0 0"}) {
    Simulation simulation(1, kSuffix);
    simulation.run(standard_fluid() + R"(
      fix move all shf shadow
      timestep 0.08
      run 100
      fix mean all ave/time 1 1 1 c_thermo_temp ave running
      run 500 post no every 1 ")" +
                   change + "\"");
    EXPECT_NEAR(simulation.value("f_mean"), 1.01, 0.02) << change;  // four standard errors
  }
}

class ShadowHistory : public testing::TestWithParam<int> {
 protected:
  std::vector<double> end_after(const std::string& change) {
    Simulation simulation(GetParam());
    Model::mixture(0).load_into(simulation);
    simulation.run(kFix + "run 8\n" + change +
                   "\nrun 0\nvariable before equal $(vcm(all,x))\nrun 2");
    EXPECT_NEAR(simulation.value("vcm(all,x) - v_before"), 0, 1e-13) << change;
    return phase_point(simulation);
  }

  const std::string kFix = "fix step all shf shadow\n";
};

TEST_P(ShadowHistory, IsKeptOverASmallChange) {
  const std::vector<double> unbroken = end_after("");
  EXPECT_GT(max_difference(end_after(kFix), unbroken), 0.01);
  for (const char* change :
       {"pair_coeff 1 1 25.0000001 4.5", "timestep 0.0400000001", "mass 1 0.8000001"}) {
    EXPECT_LT(max_difference(end_after(change), unbroken), 1e-5) << change;
  }
}

TEST_P(ShadowHistory, IsDroppedOverALargeChange) {
  const std::string change = "velocity all set 20 0 0 sum yes\n";
  EXPECT_LT(max_difference(end_after(change), end_after(change + kFix)), 1e-12);
}

TEST_P(ShadowHistory, IsKeptFarFromALocalChange) {
  const std::vector<double> unbroken = end_after("");
  for (const char* change :
       {"set atom 17 vy 3", "group one id 17\ndisplace_atoms one move 0 0 0.3"}) {
    const auto unharmed = [&](const std::vector<double>& found) {
      int close = 0;
      for (std::size_t k = 0; k < found.size(); ++k)
        close += std::abs(found[k] - unbroken[k]) < 0.002 ? 1 : 0;
      return close;
    };
    EXPECT_GT(unharmed(end_after(change)), 1.5 * unharmed(end_after(change + ("\n" + kFix))))
        << change;
  }
}

INSTANTIATE_TEST_SUITE_P(Ranks, ShadowHistory, testing::Values(1, 2));

}  // namespace
}  // namespace shf::test
