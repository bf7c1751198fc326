// `shadow steps N` is `shadow` at a step that is N times shorter. style_table_test.cpp shows that
// beside each of LAMMPS's fixes, and this has the rest.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/model.h"
#include "support/script_parts.h"
#include "support/shared_start.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::string kWarm = "pair_style dpd 1 1 1\npair_coeff * * 25 4.5\n";
const std::string kGuests = "group guests id 1:60\ngroup hosts subtract all guests\n";

// In the lines, ${n} is the number of steps that one step of 0.12 takes.
struct Scene {
  std::string name;
  std::string lines;
  std::string scheme = "all shf shadow";
  std::string start = chains();
};

std::ostream& operator<<(std::ostream& out, const Scene& scene) {
  return out << scene.lines;
}

std::vector<Scene> scenes() {
  const std::string both = "all shf shadow substeps 2 drag implicit tol 1e-13";
  const std::string slit = "boundary p p f\n" + box("block 0 5 0 4.5 -2 6") +
                           "region gap block 0 5 0 4.5 0.3 3.7\ncreate_atoms 1 random 220 1 gap\n" +
                           kMassesAndVelocities;
  const std::string tilted = chains("prism 0 5 0 4.5 0 4 2 0 0");
  const std::string charged =
      "atom_style charge\n" + fluid() + "set atom 1*20 charge 1\nset atom 21*40 charge -1\n";
  return {
      {"Chains", kWarm},
      {"SubstepsAndImplicitDrag", kWarm, both},
      {"OnTheList", kOnTheList + kWarm, both},
      {"RareChecks", kWarm + "neigh_modify every 3 delay 6\n"},
      {"Hybrid", R"(
        pair_style hybrid/overlay dpd/ext 1 1 1 yukawa 2 1.6 dpd/tstat 1 2 1 2
        pair_coeff * * dpd/ext 25 4.5 2 1 1
        pair_coeff 2 2 yukawa 0.01
        pair_coeff 1 2 dpd/tstat 3
       )"},
      {"ManyBody",
       "pair_style hybrid/overlay mdpd/rhosum mdpd 1 1 1\npair_coeff * * mdpd/rhosum 0.75\n"
       "pair_coeff * * mdpd -40 25 4.5 1 0.75\n",
       "all shf shadow", "atom_style mdpd\n" + fluid()},
      {"Ewald",
       "pair_style dpd/coul/slater/long 1 1 1 0.25 1.8\npair_coeff * * 25 4.5 yes\n"
       "kspace_style ewald 1e-3\n",
       "all shf shadow", charged},
      {"Barostat", kWarm + "fix press all shf/press aniso 20 30 2\n", both},
      {"ShearWithAFlip", kWarm + "fix shear all deform 1 xy erate 0.5 remap v\n", both, tilted},
      {"RareDeformation", kWarm + "fix pull all deform $(1+2*(v_n<6)) x erate 0.1 remap x\n"},
      {"Stretch", kWarm + "fix pull all deform 1 x wiggle 0.3 0.5 remap x\n", both},
      {"MovingWall", kWarm + R"(
        variable up equal swiggle(0,0.1,0.7)
        variable along equal 0.2*step/${n}
        region slit block INF INF INF INF 0 4 move NULL NULL v_up
        fix wall all shf/wall slit slide v_along 0 0
       )",
       "all shf shadow", slit},
      {"VariablesOfTime", kWarm + R"(
        variable low equal vdisplace(0,0.2)
        variable high equal ramp(5,4.8)
        variable gone equal elapsed / ${n} + elaplong*dt
        variable push atom sin(y)*(time+step*dt+v_gone)
        variable heat equal 0.01*pe
        fix floor all wall/reflect zlo v_low units box
        fix lid all wall/harmonic zhi v_high 30 0 1.5 units box
        fix push all addforce v_push v_heat 0
       )",
       "all shf shadow", slit},
      {"DynamicGroup", kWarm + R"(
        region step block 1 3 INF INF INF INF
        group inlet dynamic all region step every 1
        variable push equal time*count(all,step)/100
        fix push inlet addforce v_push 0 0
       )"},
      {"Chunks", kWarm + R"(
        compute chains all chunk/atom molecule
        compute centres all com/chunk chains
        fix hold all spring/chunk 5 chains centres
       )"},
      {"MovedAtoms", kWarm + kGuests + R"(
        variable speed equal cos(3*time)
        group first id 1:30
        group second id 31:60
        fix wiggle first move wiggle 0.3 0 NULL 1 units box
        fix drive second move variable NULL NULL NULL v_speed NULL NULL
       )",
       "hosts shf shadow substeps 2"},
      {"RigidBodies", kWarm + kGuests + "fix bodies guests rigid/small molecule\n",
       "hosts shf shadow drag implicit tol 1e-13"},
  };
}

class InnerSteps : public testing::TestWithParam<Scene> {
 protected:
  [[nodiscard]] std::string start(int steps) const {
    const Scene& scene = GetParam();
    return start_.read() + "variable n equal " + std::to_string(6 / steps) +
           "\ntimestep $(0.12/v_n)\n" + scene.lines + "fix move " + scene.scheme + " steps " +
           std::to_string(steps) + "\n";
  }

  ChainFile chain_;
  std::vector<std::string> flags_ = chain_.flags({"-sf", "shf"});
  SharedStart start_{GetParam().start, flags_};
};

TEST_P(InnerSteps, EqualWholeStepsOnAnyRanks) {
  Simulation whole(1, flags_);
  whole.run(start(1) + "run 18\nrun 30");
  for (const auto& [steps, ranks] : {std::pair(6, 1), {2, 2}, {6, 4}}) {
    Simulation divided(ranks, flags_);
    divided.run(start(steps) + "thermo 2\nrun $(3*v_n)\nrun $(5*v_n)");
    EXPECT_LT(max_difference(phase_point(divided), phase_point(whole)), 1e-7) << steps;
    EXPECT_NEAR(divided.value("pe"), whole.value("pe"), 1e-7);
    EXPECT_NEAR(divided.value("time"), 0.96, 1e-12);
    EXPECT_FALSE(contains(divided.output(), "not been checked"));
  }
}

INSTANTIATE_TEST_SUITE_P(Scenes, InnerSteps, testing::ValuesIn(scenes()), kName);

TEST(InnerStepsOfARun, GoOnFromARestartFileAndWithoutASetUp) {
  const TemporaryDirectory directory;
  const ChainFile chain;
  const std::vector<std::string> flags = chain.flags({"-sf", "shf"});
  const SharedStart system(chains() + kWarm + kGuests, flags);
  const std::string fixes =
      "fix turn guests move rotate 2 2 2 0 0 1 40 units box\nfix move hosts shf shadow steps ";
  Simulation whole(1, flags);
  whole.run(system.read() + fixes + "1\ntimestep 0.02\nrun 50");

  Simulation pieces(2, flags);
  pieces.run(system.read() + fixes + "5\ntimestep 0.1\nrun 4 every 1 NULL\nwrite_restart " +
             directory.path("restart") + "\nrun 2\nrun 4 pre no");
  EXPECT_LT(max_difference(phase_point(pieces), phase_point(whole)), 1e-7);

  Simulation reader(3, flags);
  reader.run("read_restart " + directory.path("restart") + "\n" + fixes + "5\nrun 6");
  EXPECT_LT(max_difference(reader.per_atom("v"), whole.per_atom("v")), 1e-7);
}

// Bodies that feel no forces are warmed by their thermostat alone, at a pace that is its own.
TEST(InnerStepsOfARun, KeepThePaceOfARigidThermostatWhenTheirNumberChanges) {
  const ChainFile chain;
  const auto temperature = [&](const std::string& scheme) {
    Simulation simulation(1, chain.flags({"-sf", "shf"}));
    simulation.run(chains() + kGuests + kWarm + R"(
      neigh_modify exclude group guests all
      bond_coeff 1 0 1
      angle_coeff 1 0
      fix bodies guests rigid/nvt molecule temp 2 2 5
      fix push hosts spring/self 0.1
      compute warmth guests temp
      fix move hosts shf )" +
                   scheme + "\ntimestep 1\nthermo_style custom c_warmth\nrun 20");
    return simulation.value("c_warmth");
  };
  EXPECT_NEAR(temperature("auto"), temperature("shadow steps 50"), 0.03);
}

TEST(InnerStepsOfARun, AreHiddenFromOutputAndVariables) {
  Simulation simulation(2, {"-sf", "shf"});
  simulation.run(fluid() + kWarm + R"(
    variable t equal "step * dt"
    fix count all vector 1 v_t
    fix push all addforce v_t 0 0
    fix move all shf shadow steps 7
    timestep 0.25
    run 4
  )");
  EXPECT_EQ(simulation.value("sum(f_count)"), 0.25 * (1 + 2 + 3 + 4));
  EXPECT_EQ(simulation.value("v_t"), 1);
}

TEST(InnerStepsOfARun, ReportTheMeanForceOnAWall) {
  const std::string slit =
      "boundary p p f\n" + fluid() + kWarm +
      "region slit block INF INF INF INF 0 4\nfix wall all shf/wall slit\nfix move all shf shadow";
  Simulation whole(1, {"-sf", "shf"});
  whole.run(slit + "\nfix mean all ave/time 1 4 8 f_wall[1]\nrun 8");
  Simulation divided(1, {"-sf", "shf"});
  divided.run(slit + " steps 4\ntimestep 0.04\nrun 2");
  EXPECT_NEAR(divided.value("f_wall[1]"), whole.value("f_mean"), 1e-8);
  EXPECT_NE(whole.value("f_mean"), 0);
}

// A fluid with no repulsion has no other stress than that of the drag.
TEST(InnerStepsOfARun, ReportTheMeanStressOfDragAndNoise) {
  const SharedStart system(fluid(), {});
  const std::string stress = R"(
    pair_style hybrid/overlay dpd/tstat 1 1 1 1 dpd/ext/tstat 1 1 1 2
    pair_coeff * * dpd/tstat 4.5
    pair_coeff 1 2 dpd/ext/tstat 3 3 1 1
    compute whole all pressure NULL virial
    compute each all stress/atom NULL virial
    compute centroid all centroid/stress/atom NULL virial
    compute sum all reduce sum c_each[4] c_centroid[7]
  )";
  for (const std::string drag : {"explicit", "implicit tol 1e-13"}) {
    const std::string fix = stress + "fix move all shf shadow drag " + drag;
    Simulation whole(1, {"-sf", "shf"});
    whole.run(system.read() + fix + "\nfix mean all ave/time 1 4 8 c_whole[4]\nrun 8");
    for (const std::string& search : {std::string(), kOnTheList}) {
      Simulation divided(3, {"-sf", "shf"});
      divided.run(system.read() + search + fix +
                  " steps 4\ntimestep 0.04\nthermo_style custom c_whole[4] c_sum[*]\nrun 2");
      EXPECT_NEAR(divided.value("c_whole[4]"), whole.value("f_mean"), 1e-9);
      EXPECT_NEAR(divided.value("-c_sum[1]/vol"), whole.value("f_mean"), 1e-9);
      EXPECT_NEAR(divided.value("-c_sum[2]/vol"), whole.value("f_mean"), 1e-9);
    }
  }
}

}  // namespace
}  // namespace shf::test
