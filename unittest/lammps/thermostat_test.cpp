// Drag and noise against the fluctuation-dissipation relation, where other DPD codes have failed.

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <ostream>
#include <string>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::vector<std::string> kSuffix = {"-sf", "shf"};

// 1728 pairs of atoms, far from one another, that no integrator moves. At rest and without
// repulsion, they feel only noise.
const std::string kDimers = R"(
  atom_style bond
  lattice custom $(2/27) basis 0.1 0.1 0.1 basis $(0.1+0.2/3) $(0.1+0.4/3) $(0.1+0.4/3)
)" + box("block 0 12 0 12 0 12", "bond/types 1 extra/bond/per/atom 1 extra/special/per/atom 2") +
                            R"(
  create_atoms 1 box basis 2 2
  mass * 1
  bond_style zero
  bond_coeff 1
  group first type 1
)";
constexpr std::array<double, 3> kAxis = {1. / 3, 2. / 3, 2. / 3};
constexpr double kWeight = 1 - 0.6;
constexpr double kStep = 0.01;

struct Style {
  std::string name;
  std::string command;  // at temperature `T`, with the seed `seed`
  double along;         // the friction of a dimer
  double across;
};

std::ostream& operator<<(std::ostream& out, const Style& style) {
  return out << style.command;
}

std::vector<Style> styles() {
  const double plain = 4.5 * kWeight * kWeight;
  const double along = 4.5 * std::pow(kWeight, 2 * 0.25);
  const double across = 2 * std::pow(kWeight, 2 * 0.75);
  return {
      {"Dpd", "pair_style dpd ${T} 1 ${seed}\npair_coeff * * 0 4.5\n", plain, 0},
      {"Tstat", "pair_style dpd/tstat ${T} ${T} 1 ${seed}\npair_coeff * * 4.5\n", plain, 0},
      {"Ext", "pair_style dpd/ext ${T} 1 ${seed}\npair_coeff * * 0 4.5 2 0.25 0.75\n", along,
       across},
      {"ExtTstat", "pair_style dpd/ext/tstat ${T} ${T} 1 ${seed}\npair_coeff * * 4.5 2 0.25 0.75\n",
       along, across},
      {"TwoOverlaidHalvesWithOneSeed", R"(
         pair_style hybrid/overlay dpd ${T} 1 ${seed} dpd ${T} 1 ${seed}
         pair_coeff * * dpd 1 0 2.25
         pair_coeff * * dpd 2 0 2.25
       )",
       plain, 0},
      {"TwoOverlaidStylesWithOneSeed", R"(
         pair_style hybrid/overlay dpd ${T} 1 ${seed} dpd/tstat ${T} ${T} 1 ${seed}
         pair_coeff * * dpd 0 2.25
         pair_coeff * * dpd/tstat 2.25
       )",
       plain, 0},
  };
}

std::string settings(double temperature, int seed = 1) {
  return "variable T string " + std::to_string(temperature) + "\nvariable seed string " +
         std::to_string(seed) + "\n";
}

// Component `k` of the force on the first atom of each dimer, after these lines.
std::vector<double> forces(Simulation& simulation, const std::string& lines, std::size_t k = 2) {
  simulation.run(lines);
  const std::vector<double> all = simulation.per_atom("f");
  std::vector<double> some;
  for (std::size_t i = k; i < all.size(); i += 6) some.push_back(all[i]);
  return some;
}

std::vector<double> scaled(double factor, std::vector<double> values) {
  for (double& value : values) value *= factor;
  return values;
}

Estimate mean_product(std::vector<double> a, const std::vector<double>& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] *= b[i];
  return estimate(a);
}

testing::AssertionResult are_uncorrelated(const std::vector<double>& a,
                                          const std::vector<double>& b) {
  const double variance = mean_product(a, a).mean;
  if (variance == 0) return testing::AssertionFailure() << "There is no noise";
  return agrees(mean_product(a, b), 0, 0, 0.04 * variance);
}

class Dimers : public testing::TestWithParam<Style> {
 protected:
  static std::string start(double temperature, int seed = 1) {
    return kDimers + settings(temperature, seed) + GetParam().command;
  }

  static double friction(std::size_t a, std::size_t b) {
    const Style& style = GetParam();
    return (style.along - style.across) * kAxis[a] * kAxis[b] + (a == b ? style.across : 0);
  }

  Simulation simulation_{1, kSuffix};
};

TEST_P(Dimers, DragFollowsTheFrictionMatrix) {
  constexpr std::array<double, 3> kVelocity = {1, -2, 0.5};
  simulation_.run(start(0) + "velocity first set 1 -2 0.5 units box\nrun 0");
  const std::vector<double> f = simulation_.per_atom("f");
  for (std::size_t a = 0; a < 3; ++a) {
    double expected = 0;
    for (std::size_t b = 0; b < 3; ++b) expected -= friction(a, b) * kVelocity[b];
    EXPECT_NEAR(f[a], expected, 1e-12);
    EXPECT_NEAR(f[3 + a], -expected, 1e-12);
  }
}

TEST_P(Dimers, NoiseCovarianceIsTwiceTheTemperatureTimesTheFrictionMatrix) {
  simulation_.run(start(1.5));
  std::array<std::vector<double>, 3> samples;
  for (int step = 0; step < 10; ++step) {
    for (std::size_t a = 0; a < 3; ++a) {
      const std::vector<double> more = forces(simulation_, a == 0 ? "run 1" : "", a);
      samples[a].insert(samples[a].end(), more.begin(), more.end());
    }
  }
  for (std::size_t a = 0; a < 3; ++a) {
    for (std::size_t b = a; b < 3; ++b) {
      const double expected = 2 * 1.5 * friction(a, b) / kStep;
      EXPECT_TRUE(agrees(mean_product(samples[a], samples[b]), expected, 0, 0.04 * expected))
          << a << b;
    }
  }
}

TEST_P(Dimers, ABondWeightScalesDragAndItsRootScalesNoise) {
  const std::string bond = "create_bonds many all all 1 0 0.7\nspecial_bonds lj 0.25 1 1\n";
  for (const std::string& search : {std::string(), std::string("neigh_modify once yes\n")}) {
    for (const bool is_noise : {true, false}) {
      Simulation simulation(1, kSuffix);
      simulation.run(start(is_noise ? 1 : 0) + search +
                     (is_noise ? "" : "velocity first set 0 0 1 units box"));
      const std::vector<double> free = forces(simulation, "run 0");
      EXPECT_GT(std::abs(free[0]), 0);
      EXPECT_LT(
          max_difference(forces(simulation, bond + "run 0"), scaled(is_noise ? 0.5 : 0.25, free)),
          1e-12);
    }
  }
}

TEST_P(Dimers, NoiseFollowsANewTimeStep) {
  const std::vector<double> before = forces(simulation_, start(1) + "run 1");
  EXPECT_GT(std::abs(before[0]), 0);
  EXPECT_LT(max_difference(forces(simulation_, "timestep 0.04\nrun 0"), scaled(0.5, before)),
            1e-12);
}

TEST_P(Dimers, NoiseIsUncorrelatedAcrossSeedsStepsAndPairs) {
  std::vector<std::vector<double>> draws;
  for (const int seed : {1, 2}) {
    Simulation simulation(1, kSuffix);
    draws.push_back(forces(simulation, start(1, seed) + "run 0"));
    draws.push_back(forces(simulation, "run 1"));
  }
  std::vector<double> next_pair(draws[0].begin() + 1, draws[0].end());
  next_pair.push_back(draws[0][0]);
  draws.push_back(next_pair);
  for (std::size_t a = 0; a < draws.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) EXPECT_TRUE(are_uncorrelated(draws[a], draws[b])) << a << b;
  }
}

TEST_P(Dimers, ResetTimestepDoesNotReplayNoise) {
  const std::vector<double> first = forces(simulation_, start(1) + "run 1");
  EXPECT_TRUE(are_uncorrelated(first, forces(simulation_, "reset_timestep 0\nrun 1")));
}

TEST_P(Dimers, EachFrameOfARerunHasItsOwnNoise) {
  const TemporaryDirectory directory;
  const std::string frames = directory.path("frames");
  const std::string record = "dump frames all custom 1 " + frames + " id x\nrun 1\nundump frames\n";
  const std::vector<double> first = forces(simulation_, start(1) + record);
  EXPECT_TRUE(are_uncorrelated(first, forces(simulation_, "rerun " + frames + " dump x")));
}

INSTANTIATE_TEST_SUITE_P(Styles, Dimers, testing::ValuesIn(styles()), kName);

TEST(TemperatureRamp, IsLinearAcrossARunAndAcrossStartAndStop) {
  for (const std::string style : {"dpd/tstat", "dpd/ext/tstat"}) {
    const std::string coefficients = style == "dpd/tstat" ? "4.5\n" : "4.5 2 1 1\n";
    const auto start = [&](const char* temperatures) {
      return kDimers + "pair_style " + style + temperatures + " 1 1\npair_coeff * * " +
             coefficients;
    };
    Simulation steady(1, kSuffix);
    steady.run(start(" 1 1"));
    Simulation ramped(1, kSuffix);
    ramped.run(start(" 1 5"));
    const auto expect_temperature = [&](const char* run, double temperature) {
      const std::vector<double> expected = scaled(std::sqrt(temperature), forces(steady, run));
      EXPECT_GT(std::abs(expected[0]), 0);
      EXPECT_LT(max_difference(forces(ramped, run), expected), 1e-11) << style << ", " << run;
    };
    expect_temperature("run 0", 1);
    expect_temperature("run 1 start 0 stop 4", 2);
    expect_temperature("run 2 start 0 stop 4", 4);
    expect_temperature("run 3", 5);
  }
}

struct Bath {
  std::string name;
  std::string script;
  double temperature = 1;
};

std::ostream& operator<<(std::ostream& out, const Bath& bath) {
  return out << bath.script;
}

// Mostly ideal gases, whose temperature depends least on the time step.
std::vector<Bath> baths() {
  const std::string gas = "pair_style dpd/tstat 1 1 1 1\npair_coeff * * 4.5\n";
  const std::string ext = "pair_style dpd/ext/tstat 1 1 1 1\npair_coeff * * 3 2 1 1\n";
  return {
      {"TwoImagesOfEachPair", fluid("block 0 70 0 1.1 0 1.1") + gas},
      {"OwnImages", fluid("block 0 20 0 6 0 0.6") + ext},
      {"ThinAndTriclinic", fluid("prism 0 50 0 1.3 0 1.2 0.4 0.5 0.6") + ext},
      {"ThinOnTheList", fluid("block 0 70 0 1.1 0 1.1") + gas + kOnTheList},
      {"TransverseInAPlane",
       "dimension 2\n" + fluid("block 0 9 0 8 -0.5 0.5") + ext + "fix flat all enforce2d\n"},
      // Dense, since whole chains reach the temperature only by meeting others.
      {"BondWeights", "special_bonds lj 0.3 0.3 0.3\n" + chains() + gas},
      {"RealUnits",
       "units real\n" + fluid() +
           "pair_style dpd/tstat 300 300 1 1\npair_coeff * * 500\ntimestep 0.2\n",
       300},
      {"Overlay", fluid() + R"(
          pair_style hybrid/overlay dpd 1 1 1 dpd 1 1 1
          pair_coeff * * dpd 1 0 2.25
          pair_coeff * * dpd 2 0 2.25
        )"},
      {"AfterAChangeOfTimeStep", fluid() + gas + "timestep 0.04\nrun 5\ntimestep 0.01\n"},
  };
}

class Temperature : public testing::TestWithParam<Bath> {};

TEST_P(Temperature, IsThatOfTheBath) {
  const Bath& bath = GetParam();
  const ChainFile chain;
  Simulation simulation(1, chain.flags(kSuffix));
  std::string script = bath.script;
  script.insert(script.find("pair_style"), "fix move all nve\n");
  simulation.run(script + "run 200");
  EXPECT_TRUE(agrees(time_averages(simulation, {"temp"}, 150)[0], bath.temperature,
                     0.015 * bath.temperature, 0.02 * bath.temperature));
}

INSTANTIATE_TEST_SUITE_P(Baths, Temperature, testing::ValuesIn(baths()), kName);

TEST(RigidBodies, TakeTheTemperatureOfTheBath) {
  const ChainFile chain;
  Simulation simulation(1, chain.flags(kSuffix));
  simulation.run("special_bonds lj 1 1 1\n" + chains() + R"(
    pair_style dpd 1 1 1
    pair_coeff * * 2 20
    fix move all rigid molecule
    run 300)");
  EXPECT_TRUE(agrees(time_averages(simulation, {"temp"}, 200)[0], 1, 0.015, 0.02));
}

}  // namespace
}  // namespace shf::test
