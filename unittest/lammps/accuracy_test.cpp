// A named scheme warns of a step that spoils the temperature of any part of a system, and of no
// other.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/mixed_systems.h"
#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::string kWarning = "Fix shf: the timestep is too long";

std::string fluid_of(double gamma, double timestep, const std::string& scheme, double a = 25) {
  return standard_fluid() + "pair_coeff * * " + std::to_string(a) + " " + std::to_string(gamma) +
         "\ntimestep " + std::to_string(timestep) + "\nfix move all shf " + scheme + "\n";
}

std::string advised_step(const std::string& output) {
  return std::to_string(std::stod(after(output, "Use a timestep of ")));
}

struct Case {
  double gamma;
  double timestep;
  const char* scheme;
  double repulsion = 25;
};

class SlowWarning : public testing::Test {
 protected:
  RodFile rod_;
};

TEST_F(SlowWarning, IsSilentAtTheDocumentedSteps) {
  for (const Case& c : {Case{4.5, 0.08, "shadow"},
                        {1, 0.06, "shadow"},
                        {10, 0.03, "shadow"},
                        {4.5, 0.03, "shadow", 75},
                        {4.5, 0.04, "ba lambda 1"},
                        {4.5, 0.08, "ba lambda 1"},
                        {4.5, 0.06, "gw"},
                        {4.5, 0.06, "ab1"},
                        {4.5, 0.08, "ba"},
                        {50, 0.04, "ba drag implicit"},
                        {200, 0.04, "shadow drag implicit"}}) {
    Simulation simulation(1, rod_.flags());
    simulation.run(fluid_of(c.gamma, c.timestep, c.scheme, c.repulsion) + "run 600");
    EXPECT_FALSE(contains(simulation.output(), "WARNING")) << c.scheme << " " << c.timestep;
  }
}

TEST_F(SlowWarning, ComesOnceWithATimeStepThatMendsIt) {
  for (const Case& c : {Case{15, 0.05, "shadow"},
                        {4.5, 0.06, "shadow", 75},
                        {4.5, 0.12, "shadow steps 2", 75},
                        {25, 0.015, "ba lambda 1"},
                        {100, 0.015, "gw"},
                        {50, 0.015, "ab1"},
                        {100, 0.015, "ba"}}) {
    SCOPED_TRACE(c.scheme);
    Simulation simulation(2, rod_.flags());
    simulation.run(fluid_of(c.gamma, 0.002, c.scheme, c.repulsion) + "run 200\ntimestep " +
                   std::to_string(c.timestep) + "\nrun 400\nrun 100");
    const std::string output = simulation.output();
    ASSERT_EQ(count(output, kWarning), 1);
    EXPECT_TRUE(
        contains(output, c.repulsion == 25 ? "friction is too strong" : "forces are too stiff"));

    Simulation mended(1, rod_.flags());
    mended.run(fluid_of(c.gamma, std::stod(advised_step(output)), c.scheme, c.repulsion) +
               "run 1000");
    EXPECT_TRUE(agrees(time_averages(mended, {"temp"}, 100)[0], 1, 0.03, 0.004));
    EXPECT_FALSE(contains(mended.output(), kWarning));
  }
}

TEST_F(SlowWarning, CountsMassesAndTransverseFriction) {
  const auto warns = [&](const std::string& lines) {
    Simulation simulation(1, rod_.flags());
    simulation.run(fluid_of(4.5, 0.04, "shadow") + lines + "\nrun 240");
    return static_cast<bool>(contains(simulation.output(), kWarning));
  };
  EXPECT_FALSE(warns("pair_style dpd/ext/shf 1 1 1\npair_coeff * * 25 4.5 0 1 1"));
  EXPECT_TRUE(warns("pair_style dpd/ext/shf 1 1 1\npair_coeff * * 25 4.5 4.5 1 1"));
  EXPECT_TRUE(warns("mass * 0.3"));
  EXPECT_TRUE(warns("mass * 0.3\n" + kOnAnyList));
}

TEST_F(SlowWarning, NamesThePartTheCauseAndACure) {
  struct Expected {
    MixedSystem system;
    const char* timestep;
    const char* subject;
    const char* cure;
  };
  for (const auto& [system, timestep, subject, cure] :
       {Expected{sticky_minority(), "0.06", "type 2: the friction", "shadow drag implicit'"},
        {light_beads(), "0.06", "type 2: the friction", "with 'fix shf shadow drag implicit'"},
        {sticky_walls(), "0.04", "some atoms of type 1: the friction", "shadow drag implicit'"},
        {stiff_chains(), "0.05", "type 1: the bonded forces", "shadow substeps 2'"}}) {
    for (const int ranks : {1, 2}) {
      Simulation simulation(ranks, rod_.flags());
      simulation.run(system.script + "fix move moved shf shadow\nrun 100\ntimestep " + timestep +
                     "\nrun 400");
      const std::string warning = after(simulation.output(), kWarning).substr(0, 300);
      EXPECT_TRUE(contains(warning, subject)) << system.name;
      EXPECT_TRUE(contains(warning, cure)) << system.name;
    }
  }
}

TEST_F(SlowWarning, OfMonteCarloFixesGivesAStepAtWhichItIsSilent) {
  for (const std::string fix : {"widom 10 1 1 7 1", "gcmc 1 60 0 1 7 1 13.3 0"}) {
    const std::string lines =
        "compute_modify thermo_temp dynamic/dof yes\nrun 60\nfix it all " + fix + "\nrun 400";
    Simulation simulation(1, rod_.flags());
    simulation.run(fluid_of(4.5, 0.08, "shadow") + lines);
    ASSERT_TRUE(contains(simulation.output(), kWarning + " for fix it"));
    Simulation mended(1, rod_.flags());
    mended.run(fluid_of(4.5, std::stod(advised_step(simulation.output())), "shadow") + lines);
    EXPECT_FALSE(contains(mended.output(), kWarning));
  }
}

// With no iteration at all, this fluid would be at 1.2.
TEST(SlowImplicitSolve, GoesAsFarAsTheTemperatureNeedsAtAnyTolerance) {
  for (const Case& c : {Case{10, 0.05, "shadow drag implicit tol 0.2"},
                        {50, 0.05, "shadow drag implicit tol auto"}}) {
    Simulation simulation(1, {"-sf", "shf"});
    simulation.run(fluid_of(c.gamma, c.timestep, c.scheme) + "run 100");
    const std::vector<Estimate> found = time_averages(simulation, {"temp", "f_move[1]"}, 30);
    EXPECT_TRUE(agrees(found[0], 1.008, 0.003, 0.004)) << c.scheme;
    EXPECT_LT(found[1].mean, 4.01) << c.scheme;
  }
}

}  // namespace
}  // namespace shf::test
