// Under `auto`, the long-range solver acts in only some of the inner steps.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "support/script_parts.h"

namespace shf::test {
namespace {

const std::string kSkipped = "SHF: auto let kspace act in ";

// A tenth of the beads are ions, at a Bjerrum length of one cutoff.
const std::string kStyles = R"(
  pair_style dpd/coul/slater/long 1 1 1 0.25 2.4
  pair_coeff * * 25 4.5
  pair_coeff 2 2 25 4.5 yes
  kspace_style ewald 1e-3
  comm_modify vel yes
  timestep 0.6
)";
const std::string kElectrolyte = "atom_style charge\n" + box("block 0 5 0 5 0 5") + R"(
  create_atoms 2 random 38 1 NULL
  create_atoms 1 random 337 2 NULL
  set atom 1*19 charge 1
  set atom 20*38 charge -1
  group ions type 2
  mass * 1
  velocity all create 1 3 loop geom
)" + kStyles;
const std::string kAuto = "fix move all shf auto\n";

class KSpaceImpulses : public testing::Test {
 protected:
  void SetUp() override {
    if (!Simulation().has_style("kspace", "ewald")) GTEST_SKIP() << "This LAMMPS has no kspace";
    settled_ = folder_.path("settled.restart");
    Simulation start(1, {"-sf", "shf"});
    start.run(kElectrolyte + kAuto + "run 20\nwrite_restart " + settled_);
    ASSERT_TRUE(contains(start.output(), kSkipped));
  }

  [[nodiscard]] std::string settled() const { return "read_restart " + settled_ + kStyles; }

  TemporaryDirectory folder_;
  std::string settled_;
};

TEST_F(KSpaceImpulses, DependOnNoRanksSplitsOutputOrShortcuts) {
  Simulation whole(1, {"-sf", "shf"});
  whole.run(settled() + kAuto + "run 3");
  const std::string middle = folder_.path("middle.restart");
  const std::string restart =
      "run 1\nwrite_restart " + middle + "\n" + kClear + "read_restart " + middle + kStyles + kAuto;
  for (const auto& [ranks, lines] : std::vector<std::pair<int, std::string>>{
           {3, "run 3"},
           {2, "run 1\nrun 2 pre no"},
           {2, restart + "run 2"},
           {1, "variable shf_without string all\nrun 3"},
           {1,
            "fix reads all addforce 0 0 0\ncompute each all pe/atom\n"
            "compute sum all reduce sum c_each\nthermo_style custom c_sum press\nthermo 1\nrun "
            "3"}}) {
    Simulation other(ranks, {"-sf", "shf"});
    other.run(settled() + kAuto + lines);
    EXPECT_TRUE(contains(other.output(), kSkipped));
    EXPECT_LT(max_difference(other.per_atom("v"), whole.per_atom("v")), 1e-7) << lines;
  }
}

// Beside this fix, the solver is called in every inner step of a step with output.
TEST_F(KSpaceImpulses, ShowALangevinThermostatNothingOfOutput) {
  const auto velocities = [&](const std::string& interval) {
    Simulation simulation(1, {"-sf", "shf"});
    simulation.run(settled() + kAuto + "fix bath all langevin 0 0 4 1\nthermo " + interval +
                   "\nrun 3");
    EXPECT_TRUE(contains(simulation.output(), kSkipped));
    return simulation.per_atom("v");
  };
  EXPECT_LT(max_difference(velocities("1"), velocities("100")), 1e-7);
}

// An atom that only the solver acts on, since it is of a type without pairs.
TEST_F(KSpaceImpulses, LeaveOutputAndFixesTheTrueForce) {
  const std::string probe = R"(
    group probe id 1
    group rest subtract all probe
    neigh_modify exclude group probe all
    fix seen probe store/force
    compute seen probe reduce sum f_seen[1] fx
    thermo_style custom c_seen[*]
  )";
  Simulation simulation(2, {"-sf", "shf"});
  simulation.run(settled() + probe + "fix move rest shf auto\nrun 2");
  EXPECT_TRUE(contains(simulation.output(), kSkipped));
  const double seen = simulation.value("c_seen[1]");
  EXPECT_NEAR(simulation.value("c_seen[2]"), seen, 1e-10);
  simulation.run("unfix move\nrun 0");  // at the reported positions, which are a little off
  const std::vector<double> force = simulation.per_atom("f");
  EXPECT_NEAR(seen, force[0], 0.05 * std::hypot(force[0], force[1], force[2]));
}

TEST_F(KSpaceImpulses, ComeAsOftenAsTheChargesNeed) {
  const auto share_of_steps = [&](const std::string& lines) {
    Simulation simulation(2, {"-sf", "shf"});
    simulation.run(settled() + kAuto + lines + "\nrun 1");
    const std::string counts = after(simulation.output(), kSkipped);
    return counts.empty() ? 1 : std::stod(counts) / std::stod(after(counts, " of "));
  };
  EXPECT_LT(share_of_steps(""), 0.45);
  EXPECT_EQ(share_of_steps("dielectric 0.1"), 1);
  EXPECT_EQ(share_of_steps("fix move all shf shadow steps 8"), 1);
  EXPECT_EQ(share_of_steps("group free id 1\ngroup rest subtract all free\nfix free free nve\n"
                           "fix move rest shf"),
            1);
  // A drop of charges in a box that is nearly empty.
  EXPECT_GE(share_of_steps(R"(
    run 0
    set atom 1*187 type 2 charge 0.6
    set atom 188*374 type 2 charge -0.6
    change_box all x final 0 200
    kspace_modify gewald 0.9)"),
            0.5);
}

using SlowKSpaceImpulses = KSpaceImpulses;

// The solver's energy is taken without the part that each ion has with itself.
TEST_F(SlowKSpaceImpulses, KeepTheTemperatureAndTheScreeningOfIons) {
  const auto averages = [&](const std::string& fix) {
    Simulation simulation(1, {"-sf", "shf"});
    simulation.run(settled() + fix + R"(
      kspace_modify gewald 0.9
      compute ions ions temp
      compute_modify ions extra/dof 0
      thermo_modify norm no
    )");
    return time_averages(simulation, {"c_ions", "elong+38*0.9/sqrt(PI)"}, 45, 1);
  };
  const std::vector<Estimate> found = averages(kAuto);
  const std::vector<Estimate> expected = averages("fix move all shf shadow steps 8\n");
  EXPECT_TRUE(agrees(found[0], 1, 0.02, 0.006));
  const Estimate ratio{found[1].mean / expected[1].mean,
                       std::hypot(found[1].error, expected[1].error) / expected[1].mean};
  EXPECT_TRUE(agrees(ratio, 1, 0.02, 0.015));
}

}  // namespace
}  // namespace shf::test
