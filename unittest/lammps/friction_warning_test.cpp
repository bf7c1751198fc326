// A scheme warns of friction that spoils its temperature, and of no other.

#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

constexpr const char* kWarning = "The friction is too strong";

std::string fluid_of(double gamma, double timestep, const std::string& scheme) {
  return box("block 0 6 0 6 0 6") + R"(
    create_atoms 1 random 648 1 NULL
    mass * 1
    pair_style dpd/shf 1 1 1
    pair_coeff * * 25 )" +
         std::to_string(gamma) + "\ntimestep " + std::to_string(timestep) + "\nfix move all shf " +
         scheme + "\n";
}

struct Case {
  double gamma;
  double timestep;
  const char* scheme;
};

TEST(FrictionWarning, IsSilentAtTheDocumentedSteps) {
  for (const Case& c : {Case{4.5, 0.08, "shadow"},
                        {4.5, 0.04, "ba lambda 1"},
                        {4.5, 0.08, "ba lambda 1"},
                        {4.5, 0.06, "gw"},
                        {4.5, 0.06, "ab1"},
                        {4.5, 0.08, "ba"},
                        {50, 0.04, "ba drag implicit"},
                        {200, 0.04, "shadow drag implicit"}}) {
    Simulation simulation(2);
    simulation.run(fluid_of(c.gamma, c.timestep, c.scheme) + "run 600");
    EXPECT_FALSE(contains(simulation.output(), "WARNING")) << c.scheme << " " << c.timestep;
  }
}

TEST(FrictionWarning, ComesOnceWithATimeStepThatMendsIt) {
  for (const Case& c : {Case{15, 0.05, "shadow"},
                        {25, 0.015, "ba lambda 1"},
                        {100, 0.015, "gw"},
                        {50, 0.015, "ab1"},
                        {100, 0.015, "ba"}}) {
    SCOPED_TRACE(c.scheme);
    Simulation simulation(2);
    simulation.run(fluid_of(c.gamma, 0.002, c.scheme) + "run 200\ntimestep " +
                   std::to_string(c.timestep) + "\nrun 600\nrun 100");
    const std::string output = simulation.output();
    ASSERT_TRUE(contains(output, kWarning));
    EXPECT_EQ(output.find(kWarning), output.rfind(kWarning));
    EXPECT_TRUE(contains(output, "drag implicit"));

    const std::string advice = "Use a timestep of ";
    const double timestep = std::stod(output.substr(output.find(advice) + advice.size()));
    Simulation mended;
    mended.run(fluid_of(c.gamma, timestep, c.scheme) + "run 1000");
    EXPECT_TRUE(agrees(time_averages(mended, {"temp"}, 100)[0], 1, 0.03, 0.004));
  }
}

TEST(FrictionWarning, CountsMassesAndTransverseFriction) {
  const auto warns = [](const std::string& lines) {
    Simulation simulation;
    simulation.run(fluid_of(4.5, 0.04, "shadow") + lines + "\nrun 40");
    return static_cast<bool>(contains(simulation.output(), kWarning));
  };
  EXPECT_FALSE(warns("pair_style dpd/ext/shf 1 1 1\npair_coeff * * 25 4.5 0 1 1"));
  EXPECT_TRUE(warns("pair_style dpd/ext/shf 1 1 1\npair_coeff * * 25 4.5 4.5 1 1"));
  EXPECT_TRUE(warns("mass * 0.3"));
  EXPECT_TRUE(warns("mass * 0.3\n" + kOnTheList));
}

}  // namespace
}  // namespace shf::test
