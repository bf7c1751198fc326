// Runs that go wrong must stop with the reason. An error that only some ranks meet aborts MPI, so
// blow-ups run on one rank here, and on several in unittest/python/test_blow_up.py.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::vector<std::string> kSuffix = {"-sf", "shf"};
const std::string kDpd = "pair_style dpd 1 1 1\npair_coeff * * 25 4.5\n";

// All that keep to the timestep. auto_test.cpp has what `auto` does in these cases.
std::vector<Family> integrators() {
  std::vector<Family> all = {{"Nve", "nve"}};
  for (const Family& family : families()) {
    if (family.name != "Auto") all.push_back({family.name, "shf " + family.arguments});
  }
  return all;
}

class AnyIntegrator : public testing::TestWithParam<Family> {
 protected:
  static std::string fix() { return "fix move all " + GetParam().arguments + "\n"; }

  // Under fix nve our first look at a step comes after LAMMPS has reneighboured, so LAMMPS may stop
  // first, with `stock_error`.
  static void expect_unstable(const std::string& script, const char* stock_error = nullptr) {
    const ChainFile chain;
    for (const std::string& search : {std::string(), kOnTheList}) {
      SCOPED_TRACE(search);
      Simulation simulation(1, chain.flags(kSuffix));
      simulation.run(script + "\n" + fix() + search);
      const std::string error = simulation.error_of("run 300");
      if (GetParam().name == "Nve" && stock_error != nullptr && contains(error, stock_error))
        continue;
      EXPECT_TRUE(contains(error, "unstable"));
      EXPECT_TRUE(contains(error, "timestep smaller than"));
    }
  }
};

TEST_P(AnyIntegrator, StopsWhenTheTimeStepIsFarTooLong) {
  expect_unstable(fluid() + kDpd + "timestep 1");
}

TEST_P(AnyIntegrator, StopsWhenStiffBondsBlowUp) {
  expect_unstable(chains() + kDpd + "bond_coeff 1 20000 0.45\ntimestep 0.02", "missing on proc");
}

TEST_P(AnyIntegrator, StopsWhenOverlappingHardCoresExplode) {
  expect_unstable(fluid() + R"(
    pair_style hybrid/overlay lj/cut 1.1 dpd/tstat 1 1 1 1
    pair_coeff * * lj/cut 1 1
    pair_coeff * * dpd/tstat 4.5)");
}

TEST_P(AnyIntegrator, StopsWhenAnOpenBoxExplodes) {
  expect_unstable("boundary s s s\n" + fluid() + kDpd + "pair_coeff * * 1e9 4.5",
                  "Too many neighbor bins");
}

TEST_P(AnyIntegrator, StopsWhenAForceIsNotANumber) {
  expect_unstable(fluid() + kDpd + R"(
    variable broken atom (step>3&&id==7)*1e300*1e300*0
    fix break all addforce v_broken 0 0)",
                  "simulation unstable");
}

TEST_P(AnyIntegrator, StopsWhenFrictionIsTooHighUnlessTheDragIsImplicit) {
  const std::string syrup = fluid() + kDpd + "pair_coeff * * 25 300\ntimestep 0.04\n";
  if (contains(GetParam().name, "Implicit") || GetParam().name == "Ab1") {
    Simulation simulation(1, kSuffix);
    simulation.run(syrup + fix() + "run 50");
    EXPECT_LT(simulation.value("temp"), 1.3);
  } else {
    expect_unstable(syrup);
  }
}

TEST_P(AnyIntegrator, AFewAtomsInAHugeBoxNeedLittleMemory) {
  const std::string pairs = R"(
    create_atoms 1 single 1 1 1
    create_atoms 2 single 1.5 1 1
    create_atoms 1 single 90000 80000 70000
    create_atoms 2 single 90000 80000.5 70000
    mass * 1
  )";
  Simulation simulation(2, kSuffix);
  simulation.run(box("block 0 1e5 0 1e5 0 1e5") + pairs + kDpd + fix() + "run 0");
  EXPECT_NEAR(simulation.value("pe * atoms"), 2 * 25 * 0.25 / 2, 1e-9);
  simulation.run("run 10");

  const std::string output = simulation.output();
  const std::size_t line = output.rfind("Per MPI rank memory allocation");
  ASSERT_NE(line, std::string::npos);
  const double megabytes = std::stod(output.substr(output.rfind('|', output.find("Mb", line)) + 1));
  EXPECT_LT(megabytes, 20);
}

INSTANTIATE_TEST_SUITE_P(Failure, AnyIntegrator, testing::ValuesIn(integrators()), kName);

TEST(NegativeValues, AreRefusedInEveryStyle) {
  struct Refusal {
    const char* lines;
    const char* quantity;
  };
  const std::vector<Refusal> refusals = {
      {"pair_style dpd -2.5 1 1", "temperature"},
      {"pair_style dpd/ext -2.5 1 1", "temperature"},
      {"pair_style dpd/tstat -2.5 1 1 1", "temperature"},
      {"pair_style dpd/tstat 1 -2.5 1 1", "temperature"},
      {"pair_style dpd/ext/tstat 1 -2.5 1 1", "temperature"},
      {"pair_style dpd 1 1 1\npair_coeff * * 25 -2.5", "gamma"},
      {"pair_style dpd/tstat 1 1 1 1\npair_coeff * * -2.5", "gamma"},
      {"pair_style dpd/ext 1 1 1\npair_coeff * * 25 -2.5 1 1 1", "gamma"},
      {"pair_style dpd/ext 1 1 1\npair_coeff * * 25 1 -2.5 1 1", "gamma_perp"},
      {"pair_style dpd/ext/tstat 1 1 1 1\npair_coeff * * 1 -2.5 1 1", "gamma_perp"},
  };
  for (const Refusal& refusal : refusals) {
    Simulation simulation(2, kSuffix);
    const std::string error = simulation.error_of(box() + refusal.lines);
    EXPECT_TRUE(contains(error, refusal.quantity));
    EXPECT_TRUE(contains(error, "'-2.5'"));
  }
}

}  // namespace
}  // namespace shf::test
