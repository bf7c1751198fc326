// Substeps and implicit drag beside LAMMPS's other commands. The plain cases are in schemes_test.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/mixed_systems.h"
#include "support/model.h"
#include "support/reference.h"
#include "support/script_parts.h"
#include "support/shared_start.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::string kSubsteps = "shf shadow substeps 3\n";
const std::string kImplicit = "shf shadow substeps 3 drag implicit tol 1e-12\n";
const std::string kCold = "pair_style dpd 0 1 1\npair_coeff * * 25 4.5\n";
const std::string kWarm = "pair_style dpd 1 1 1\npair_coeff * * 25 4.5\n";
// The first two beads of each of twelve chains.
const std::string kEnds = "group ends id 1:60:5 2:60:5\ngroup rest subtract all ends\n";

struct Scene {
  std::string name;
  std::string lines;
  std::string group = "all";
  std::string start = chains();
};

std::ostream& operator<<(std::ostream& out, const Scene& scene) {
  return out << scene.lines;
}

std::vector<Scene> scenes() {
  const std::string torsions =
      "atom_style molecular\n" +
      box(kBlock, kTopology +
                      " dihedral/types 1 improper/types 1 extra/dihedral/per/atom 2 "
                      "extra/improper/per/atom 2") +
      "molecule chain ${chain}\n" + kChains;
  const std::string slit = "boundary p p f\natom_style molecular\n" +
                           box("block 0 5 0 4.5 -2 6", kTopology) +
                           "molecule chain ${chain}\nregion gap block 0 5 0 4.5 0.8 "
                           "3.2\ncreate_atoms 0 random 40 1 gap mol chain 2\n" +
                           kBondStyles + kMassesAndVelocities;
  return {
      {"Torsions", R"(
        dihedral_style harmonic
        dihedral_coeff 1 5 1 2
        improper_style harmonic
        improper_coeff 1 5 30
        create_bonds single/dihedral 1 1 2 3 4
        create_bonds single/improper 1 6 7 8 9
        angle_style hybrid cosine/squared
        angle_coeff 1 cosine/squared 5 100
        bond_style hybrid morse
        bond_coeff 1 morse 20 1.5 0.5
       )",
       "all", torsions},
      {"Frozen", kEnds + "velocity ends set 0 0 0\n", "rest"},
      {"Held", kEnds + "velocity ends set 0 0 0\nfix hold ends setforce 0 0 0\n"},
      {"Moved", kEnds + "fix pull ends move linear 1 -2 0.5 units box\n", "rest"},
      {"Rigid", kEnds + "fix bodies ends rigid/small molecule\n", "rest"},
      {"OneRigidBody",
       "group ends id 1:3\ngroup rest subtract all ends\nfix bodies ends rigid single\n", "rest"},
      {"Free", kEnds + "fix other ends nve\n", "rest"},
      {"Walls",
       "fix walls all wall/reflect zlo 0.1 zhi 3.9 units box\nvelocity all set NULL NULL 2 sum "
       "yes\n",
       "all", slit},
      {"Shear",
       "change_box all triclinic\nneigh_modify check no\nfix shear all deform 1 xy erate 0.3 remap "
       "v\n"},
      {"Barostat", "fix squeeze all press/berendsen iso 60 60 20\n"},
      {"BreakingBonds", "fix cut all bond/break 1 1 0.62\n"},
      {"FormingBonds",
       "special_bonds lj/coul 0 1 1\nfix join all bond/create 1 1 2 0.3 1 iparam 3 1 jparam 3 2\n"},
  };
}

class Substeps : public testing::TestWithParam<Scene> {
 protected:
  std::vector<double> end_of(const std::string& lines, int ranks = 1) {
    Simulation simulation(ranks, chain_.flags({"-sf", "shf"}));
    simulation.run(start_.read() + lines);
    return phase_point(simulation);
  }
  static std::string fix(const std::string& words) {
    return "fix move " + GetParam().group + " " + words;
  }

  ChainFile chain_;
  SharedStart start_{GetParam().start, chain_.flags()};
};

double mean_distance(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += std::abs(a[k] - b.at(k));
  return sum / static_cast<double>(a.size());
}

TEST_P(Substeps, ConvergeToFixNve) {
  const std::string start = kCold + GetParam().lines;
  const std::vector<double> exact = end_of(start + fix("nve\n") + "timestep 0.0002\nrun 500");
  for (const std::string& scheme : {kSubsteps, kImplicit}) {
    const double coarse =
        mean_distance(end_of(start + fix(scheme) + "timestep 0.01\nrun 10"), exact);
    const double fine =
        mean_distance(end_of(start + fix(scheme) + "timestep 0.002\nrun 50"), exact);
    EXPECT_LT(fine, 0.4 * coarse) << scheme;
    EXPECT_LT(fine, 0.004) << scheme;
  }
}

TEST_P(Substeps, DoNotDependOnTheOrderOfTheFixes) {
  const std::string& lines = GetParam().lines;
  const std::string groups = lines.substr(0, lines.find("fix "));
  const std::string others = lines.substr(groups.size());
  for (const std::string& scheme : {kSubsteps, kImplicit}) {
    const std::string run = "timestep 0.02\nrun 12";
    EXPECT_LT(
        max_difference(end_of(kWarm + groups + fix(scheme) + others + run),
                       end_of(kWarm + lines + fix(scheme) + "thermo 1\n" + run,
                              contains(lines, "fix cut") || contains(lines, "fix join") ? 1 : 3)),
        1e-8)
        << scheme;
  }
}

INSTANTIATE_TEST_SUITE_P(Scenes, Substeps, testing::ValuesIn(scenes()), kName);

TEST(SubstepsWithNoise, EqualOneRunAcrossSplitsOutputAndRestarts) {
  const TemporaryDirectory directory;
  const Model model = Model::mixture().with_bonds();
  int ranks = 0;
  for (const SchemeCase& scheme : schemes_with_substeps()) {
    Reference reference(model, scheme);
    reference.run(25);
    Simulation writer(++ranks);
    model.load_into(writer);
    writer.run(scheme.fix() + "thermo 1\nrun 7\nrun 0\nrun 5\nwrite_restart " +
               directory.path("restart"));
    Simulation reader(5 - ranks);
    reader.run("read_restart " + directory.path("restart") + "\ncomm_modify cutoff 1.8\n" +
               scheme.fix() + "run 13");
    EXPECT_LT(reference.distance_to(reader), 1e-8) << scheme.words;
  }
}

TEST(OtherIntegrators, ConserveMomentumAndContinueExactlyWithBondsToOurAtoms) {
  const ChainFile chain;
  const SharedStart melt(chains(), chain.flags());
  for (const std::string other :
       {"nve\n", "rigid/small molecule\n", "rigid molecule\n", "nve/limit 10\n"}) {
    for (const std::string& scheme :
         {kSubsteps, std::string("shf shadow substeps 3 drag implicit tol auto\n")}) {
      SCOPED_TRACE(other + scheme);
      const std::string start = melt.read() + kWarm + kEnds + "timestep 0.03\nfix other ends " +
                                other + "fix move rest " + scheme + "run 0\n";
      Simulation whole(2, chain.flags({"-sf", "shf"}));
      whole.run(start);
      const double momentum = whole.value("vcm(all,x)");
      whole.run("run 15");
      EXPECT_NEAR(whole.value("vcm(all,x)"), momentum, 1e-12);

      Simulation pieces(3, chain.flags({"-sf", "shf"}));
      pieces.run(start + "run 7\nrun 8");
      EXPECT_LT(max_difference(pieces.per_atom("v"), whole.per_atom("v")), 1e-7);
      pieces.run("pair_coeff * * 26 5\ntimestep 0.025\nrun 2");
      EXPECT_NEAR(pieces.value("vcm(all,x)"), momentum, 1e-12);
    }
  }
}

// Under implicit drag, it makes no difference to the hidden positions who integrates an atom.
TEST(OtherIntegrators, HaveTheTrajectoryOfTheReference) {
  Model model = Model::mixture();
  for (auto& [types, c] : model.interactions) c.gamma *= 6;
  const SchemeCase scheme{"shadow drag implicit tol 1e-13", SchemeCase::kShadowImplicit};
  Reference reference(model, scheme);
  reference.run(15);
  for (const std::string other : {"nve", "nve/limit 10"}) {
    Simulation simulation(2);
    model.load_into(simulation);
    simulation.run(
        "group guests id 1:40\ngroup hosts subtract all guests\nfix other "
        "guests " +
        other + "\n" + scheme.fix("hosts") + "run 15");
    const std::vector<double> found = simulation.per_atom("xu");
    for (int i = 0; i < 40; ++i) {
      const Quad miss = quad_at(found.data(), i) - reference.hidden_positions()[i];
      ASSERT_LT(dot(miss, miss), 1e-18) << other;
    }
  }
}

// Beside fix gravity, even of no strength, the two half-kicks of a rigid body stay equal.
TEST(OtherIntegrators, KeepTheirTrajectoryWhenTheirKickIsShifted) {
  const ChainFile chain;
  for (const std::string other :
       {"rigid molecule\n", "rigid/small molecule\n", "rigid/nve/small molecule\n"}) {
    const std::string script = chains() + kWarm +
                               "group ends id 1:60\ngroup rest subtract all ends\nfix other ends " +
                               other + "fix move rest " + kImplicit;
    Simulation shifted(2, chain.flags({"-sf", "shf"}));
    shifted.run(script + "run 10");
    Simulation plain(2, chain.flags({"-sf", "shf"}));
    plain.run(script + "fix none all gravity 0 vector 1 0 0\nrun 10");
    EXPECT_LT(max_difference(shifted.per_atom("xu"), plain.per_atom("xu")), 1e-9) << other;
    EXPECT_GT(max_difference(shifted.per_atom("v"), plain.per_atom("v")), 1e-3) << other;
  }
}

TEST(SlowOtherIntegrators, RigidBodiesHaveTheirTemperatureAtStrongFriction) {
  Simulation simulation(1, {"-sf", "shf"});
  simulation.run(rigid_colloids().script + R"(
    fix move moved shf auto
    timestep 0.06
    compute moving balls ke/rigid bodies
    compute turning balls erotate/rigid bodies
    run 100)");
  EXPECT_TRUE(
      agrees(time_averages(simulation, {"(c_moving+c_turning)/24"}, 80)[0], 1, 0.01, 0.015));
}

// The values are from a separate serial program, and are good to 0.003 and 0.4%.
TEST(SlowSubsteps, GiveTheKnownAveragesOfStiffChains) {
  struct Row {
    const char* lines;
    double temperature;
    double bond;
    double angle;
  };
  const RodFile rod;
  for (const Row& row : {Row{"shadow\ntimestep 0.05", 0.890, 0.566, 0.889},
                         {"shadow substeps 3\ntimestep 0.06", 1.008, 0.617, 1.019}}) {
    Simulation simulation(1, rod.flags());
    simulation.run(stiff_chains().script +
                   "thermo_modify norm no\nfix move all shf shadow\nrun 300\nfix move all shf " +
                   row.lines + "\nrun 200");
    const std::vector<Estimate> found =
        time_averages(simulation, {"v_heat", "ebond/bonds", "eangle/angles"}, 80);
    EXPECT_TRUE(agrees(found[0], row.temperature, 0.006, 0.005)) << row.lines;
    EXPECT_TRUE(agrees(found[1], row.bond, 0.004, 0.005)) << row.lines;
    EXPECT_TRUE(agrees(found[2], row.angle, 0.008, 0.008)) << row.lines;
  }
}

}  // namespace
}  // namespace shf::test
