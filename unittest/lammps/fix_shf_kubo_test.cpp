#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/noise.h"
#include "library/kubo.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr std::size_t kPaths = 512;

// The atoms fly between ranks and are sorted often, and their paths must go with them.
constexpr const char* kAtoms = R"(
  lattice sc 1
  region box block 0 8 0 8 0 8
  create_box 1 box
  create_atoms 1 box
  mass 1 1
  timestep 0.1
)";
constexpr const char* kMotion = R"(
  pair_style zero 1
  pair_coeff * *
  neigh_modify delay 0
  atom_modify sort 3 1
  fix fly all move linear 1.5 2.5 2
)";

std::string kubo(const std::string& arguments) {
  return "fix k all shf/kubo " + arguments + " epsilon 0.5 sigma 0.4 q0 0.3 p0 -1 seed 42\n";
}

// LAMMPS numbers a lattice by rank, but a path depends on nothing but its number.
void start(Simulation& simulation, const std::string& arguments) {
  simulation.run(kAtoms + std::string(kMotion) + kubo(arguments));
}

// q, p and W of each path.
std::vector<double> paths(Simulation& simulation) {
  simulation.run(R"(
    variable q atom f_k[1]
    variable p atom f_k[2]
    variable w atom f_k[3]
    fix copy all property/atom d2_path 3
    set group all d2_path[1] v_q d2_path[2] v_p d2_path[3] v_w
    compute path all property/atom d2_path[1] d2_path[2] d2_path[3]
    run 0
  )");
  auto values = simulation.per_atom("c_path");
  simulation.run("uncompute path\nunfix copy");
  return values;
}

// The same from the library alone, over stretches of (steps, h) that each start with no lag.
std::vector<double> library_paths(const std::vector<std::pair<Scheme, double>>& stretches,
                                  int steps, const IntegratorOptions& options = {}) {
  const KuboOscillator oscillator{0.5, 0.4, 0.3, -1};
  std::vector<double> values;
  for (std::uint32_t id = 1; id <= kPaths; ++id) {
    auto state = oscillator.start();
    double w = 0;
    std::uint64_t draw = 0;
    for (const auto& [scheme, h] : stretches) {
      state = {state.q(), state.p()};
      for (int step = 0; step < steps; ++step) {
        const auto normal = gaussians({42, Stream::kKubo}, {id, 0, draw++});
        const std::array noise{
            WienerIncrement{std::sqrt(h / 2) * normal[0], std::sqrt(h / 2) * normal[1]}};
        state = Integrator(oscillator, scheme, options).step(state, h, noise);
        w += noise[0].whole();
      }
    }
    values.insert(values.end(), {state.q()[0], state.p()[0], w});
  }
  return values;
}

TEST(FixShfKubo, EveryKeywordReachesTheLibrary) {
  struct Case {
    std::string arguments;
    Scheme scheme;
    IntegratorOptions options;
  };
  const std::vector<Case> cases = {
      {"ab1", AbParameters::ab1(), {}},
      {"gcc halves independent", AbParameters::ab2(0.5), {Halves::kIndependent}},
      {"gw sdrag start", AbParameters::ab3(0.65), {Halves::kEqual, StochasticDrag::kStart}},
      {"ab4 alpha 0.2 beta 0.7 lambda 0.9", AbParameters::ab4(0.2, 0.7, 0.9), {}},
      {"ab5 lambda1 0.3 lambda2 0.5", AbParameters::ab5(0.3, 0.5), {}},
      {"ab6 beta 0.8 lambda1 0.3", AbParameters::ab6(0.5, 0.8, 0.3, 0.6), {}},
      {"ba", BaParameters{}, {}},
      {"ba lambda 0.9 drag implicit", BaParameters{0.9, true}, {}}};
  Simulation simulation;
  start(simulation, "ab1");
  for (const auto& [arguments, scheme, options] : cases) {
    simulation.run(kubo(arguments) + "run 10");
    EXPECT_LT(max_difference(paths(simulation), library_paths({{scheme, 0.1}}, 10, options)), 1e-12)
        << arguments;
  }
}

TEST(FixShfKubo, PathsDependNeitherOnRanksNorOnHowTheRunIsSplit) {
  const auto expected = library_paths({{AbParameters::ab3(0.65), 0.1}}, 30);
  for (int ranks = 1; ranks <= 4; ++ranks) {
    Simulation simulation(ranks);
    start(simulation, "gw");
    simulation.run("run 7\nrun 0\nrun 13 pre no\nunfix fly\nreset_timestep 0\nrun 10");
    EXPECT_LT(max_difference(paths(simulation), expected), 1e-12) << ranks;
  }
}

TEST(FixShfKubo, ReportsTheMeansOfItsPathsBesideTheExactOnes) {
  Simulation simulation(2);
  start(simulation, "ab1");
  simulation.run("run 20");
  const KuboOscillator oscillator{0.5, 0.4, 0.3, -1};
  const auto values = paths(simulation);
  double mean = 0;
  double mean_square = 0;
  double exact_mean = 0;
  double error = 0;
  for (std::size_t i = 0; i < values.size(); i += 3) {
    const double energy = (values[i] * values[i] + values[i + 1] * values[i + 1]) / 2;
    const auto exact = oscillator.exact_state(2, values[i + 2]);
    mean += energy / kPaths;
    mean_square += energy * energy / kPaths;
    exact_mean += KuboOscillator::hamiltonian(exact) / kPaths;
    error += std::pow(std::hypot(values[i] - exact.q()[0], values[i + 1] - exact.p()[0]), 2);
  }
  const double standard_error = std::sqrt((mean_square - mean * mean) / (kPaths - 1));
  EXPECT_NEAR(simulation.value("f_k[1]"), mean, 1e-12);
  EXPECT_NEAR(simulation.value("f_k[2]"), oscillator.exact_mean_hamiltonian(2), 1e-12);
  EXPECT_NEAR(simulation.value("f_k[3]"), standard_error, 1e-12);
  EXPECT_NEAR(simulation.value("f_k[4]"), exact_mean, 1e-12);
  EXPECT_NEAR(simulation.value("f_k[5]"), std::sqrt(error / kPaths), 1e-12);
  EXPECT_NEAR(simulation.value("f_k[6]"), 2, 1e-12);
  EXPECT_NEAR(exact_mean, simulation.value("f_k[2]"), 4 * standard_error);
}

TEST(FixShfKubo, AdvancesOnceAStepUnderRespaAndNotAtAllInMinimize) {
  Simulation simulation;
  start(simulation, "gw");
  simulation.run("unfix fly\nrun_style respa 2 3\nrun 4\nminimize 0 0 3 3\nrun 6");
  EXPECT_LT(max_difference(paths(simulation), library_paths({{AbParameters::ab3(0.65), 0.1}}, 10)),
            1e-12);
}

TEST(FixShfKubo, ANewTimeStepDropsTheLag) {
  Simulation simulation;
  start(simulation, "gw");
  simulation.run("unfix fly\nrun 10\ntimestep 0.05\nrun 10");
  const Scheme gw = AbParameters::ab3(0.65);
  EXPECT_LT(max_difference(paths(simulation), library_paths({{gw, 0.1}, {gw, 0.05}}, 10)), 1e-12);
  EXPECT_NEAR(simulation.value("f_k[6]"), 1.5, 1e-12);
}

TEST(FixShfKubo, FollowsOnlyItsGroupAndTheAtomsThatRemain) {
  Simulation simulation(2);
  simulation.run(kAtoms + std::string(R"(
    group two id 5 300
    group gone id 1:200
    fix k two shf/kubo gw epsilon 0.5 sigma 0.4 q0 0.3 p0 -1 seed 42
    run 5
    delete_atoms group gone compress no
    create_atoms 1 single 0.5 0.5 0.5
    run 5
  )"));
  const auto expected = library_paths({{AbParameters::ab3(0.65), 0.1}}, 10);
  const double* last = &expected[std::size_t{3} * 299];
  EXPECT_NEAR(simulation.value("f_k[1]"), (last[0] * last[0] + last[1] * last[1]) / 2, 1e-12);
}

class FixShfKuboRestart : public testing::Test {
 protected:
  FixShfKuboRestart() {
    Simulation simulation(3);
    start(simulation, "gw");
    simulation.run("run 10\nwrite_restart " + directory_.path("restart"));
  }

  [[nodiscard]] std::string read() const {
    return "read_restart " + directory_.path("restart") + "\n";
  }

 private:
  TemporaryDirectory directory_;
};

TEST_F(FixShfKuboRestart, ContinuesExactlyOnOtherRanks) {
  Simulation simulation(2);
  simulation.run(read() + kubo("gw") + "run 20");
  EXPECT_LT(max_difference(paths(simulation), library_paths({{AbParameters::ab3(0.65), 0.1}}, 30)),
            1e-12);
  EXPECT_NEAR(simulation.value("f_k[6]"), 3, 1e-12);
}

TEST_F(FixShfKuboRestart, ANewSchemeDropsTheLag) {
  Simulation simulation;
  simulation.run(read() + kubo("gw lambda 0.3") + "run 10");
  const auto expected =
      library_paths({{AbParameters::ab3(0.65), 0.1}, {AbParameters::ab3(0.3), 0.1}}, 10);
  EXPECT_LT(max_difference(paths(simulation), expected), 1e-12);
}

TEST_F(FixShfKuboRestart, RefusesAnotherOscillator) {
  EXPECT_THAT(Simulation(2).error_of(read() + "fix k all shf/kubo gw\nrun 1"),
              HasSubstr("'epsilon 0.5 sigma 0.4 q0 0.3 p0 -1'"));
}

TEST(FixShfKubo, ContinuesTheRestartFilesOfEveryRelease) {
  if (Simulation().value("version") < 20250722) GTEST_SKIP() << "This LAMMPS cannot read them";
  for (const std::string name : {"kubo", "kubo_sealed"}) {
    Simulation simulation(2);
    simulation.run("read_restart \"" SHF_SOURCE_DIR "/unittest/lammps/restarts/" + name +
                   ".restart\"\n" + kubo("gw") + "run 20");
    const auto expected = library_paths({{AbParameters::ab3(0.65), 0.1}}, 30);
    EXPECT_LT(max_difference(paths(simulation), expected), 1e-12) << name;
  }
}

TEST(FixShfKubo, QuotesABadWordAndSaysWhatIsAccepted) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"", "a scheme is needed", "ab1"},
      {"euler", "'euler'", "ab6, ba"},
      {"ab1 lambda 0.5", "'lambda'", "epsilon, sigma"},
      {"gw noise shared", "'noise'", "halves"},
      {"gw lambda 1.5", "'1.5'", "from 0 to 1"},
      {"gw sigma", "'sigma'", "needs a value"},
      {"gw sigma -1", "'-1'", "at least 0"},
      {"gw epsilon 2", "'2'", "below 2"},
      {"gw q0 nan", "'nan'", "a number"},
      {"gw seed 1.5", "'1.5'", "whole number"},
      {"gw halves both", "'both'", "equal or independent"},
      {"gw sdrag end", "'end'", "half or start"},
      {"ba drag none", "'none'", "explicit or implicit"}};
  Simulation simulation(2);
  simulation.run(kAtoms);
  for (const auto& [arguments, quoted, accepted] : cases) {
    EXPECT_THAT(simulation.error_of("fix k all shf/kubo " + arguments),
                AllOf(HasSubstr(quoted), HasSubstr(accepted)));
  }
}

TEST(FixShfKubo, RefusesWhatCannotBeRight) {
  const auto error_of = [](const std::string& before, const std::string& after) {
    return Simulation(2).error_of(before + "\n" + kAtoms + after);
  };
  EXPECT_THAT(error_of("atom_modify id no", kubo("gw")), HasSubstr("'atom_modify id no'"));
  EXPECT_THAT(error_of("", kubo("gw") + "run 1\ncreate_atoms 1 single 0.5 0.5 0.5\nrun 1"),
              HasSubstr("1 atoms joined group 'all'"));
  EXPECT_THAT(error_of("", "group g id 1\nfix k g shf/kubo gw\nrun 1\ngroup g id 2\nrun 1"),
              HasSubstr("joined group 'g'"));
  EXPECT_THAT(error_of("", "group g dynamic all region box\nfix k g shf/kubo gw\nrun 1"),
              HasSubstr("dynamic group"));
  EXPECT_THAT(error_of("", "group g empty\nfix k g shf/kubo gw\nprint $(f_k[1])"),
              HasSubstr("group 'g' is empty"));
  EXPECT_THAT(error_of("", kubo("gw") + "timestep 0\nrun 1"), HasSubstr("positive timestep"));
  // The one path is on one rank, and the other must stop as well.
  EXPECT_THAT(error_of("", "group g id 1\nfix k g shf/kubo gw\ntimestep 3\nrun 1000"),
              HasSubstr("reduce the timestep '3'"));
}

}  // namespace
}  // namespace shf::test
