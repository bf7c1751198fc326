// The trajectories of fix shf, and what it reports about them, against the all-pairs reference and
// against stock LAMMPS.

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "support/model.h"
#include "support/reference.h"
#include "support/scheme_table.h"
#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

constexpr double kTolerance = 1e-9;

// Makes the last step of a run tally all that Reference::report has.
constexpr const char* kObservers = R"(
  compute virial all pressure NULL pair bond
  compute stress all stress/atom NULL pair bond
  compute energy all pe/atom pair bond fix
  compute sums all reduce sum c_energy c_stress[1]
  thermo_style custom step pe c_virial[*] c_sums[*]
  thermo_modify norm no
)";

void expect_same_report(Simulation& simulation, const Reference& reference) {
  const Reference::Report report = reference.report();
  const double stress_tolerance = 10 * kTolerance * reference.model.nktv2p;
  EXPECT_LT(max_difference(simulation.per_atom("f"), report.forces), 100 * kTolerance);
  EXPECT_NEAR(simulation.value("pe"), report.energy, 10 * kTolerance);
  EXPECT_NEAR(simulation.value("c_sums[1]"), report.energy, 10 * kTolerance);
  EXPECT_LT(max_difference(simulation.per_atom("c_stress"), report.stress), stress_tolerance);
  for (std::size_t c = 0; c < report.pressure.size(); ++c) {
    const std::string component = "c_virial[" + std::to_string(c + 1) + "]";
    EXPECT_NEAR(simulation.value(component), report.pressure[c], stress_tolerance) << component;
  }
}

// A setting of LAMMPS, and what it means for the reference.
struct Setting {
  std::string script;
  std::function<void(Reference&)> mirror = [](Reference&) {};
  std::string group = "all";
};

// Runs 25 steps of each scheme, on 1 to 4 ranks in turn.
void expect_reference(const Model& model, const Setting& setting = {},
                      const std::vector<SchemeCase>& schemes = distinct_schemes()) {
  int ranks = 0;
  for (const SchemeCase& scheme : schemes) {
    ranks = ranks % 4 + 1;
    SCOPED_TRACE(scheme.words + " on " + std::to_string(ranks) + " ranks");
    Reference reference(model, scheme);
    setting.mirror(reference);
    reference.run(25);
    Simulation simulation(ranks);
    model.load_into(simulation);
    simulation.run(setting.script + "\n" + scheme.fix(setting.group) + kObservers + "run 25");
    EXPECT_LT(reference.distance_to(simulation), kTolerance);
    expect_same_report(simulation, reference);
  }
}

// Changes the force on each particle of a type.
std::function<void(Reference&)> on_type(int type, const std::function<Quad(const Quad&)>& change) {
  return [=](Reference& reference) {
    reference.post_force = [=, &model = reference.model](Field& forces) {
      for (int i = 0; i < model.size(); ++i) {
        if (model.particles[i].type == type) forces[i] = change(forces[i]);
      }
    };
  };
}

std::vector<double> trajectory_end(const Model& model, const std::string& script, int ranks = 1) {
  Simulation simulation(ranks);
  model.load_into(simulation);
  simulation.run(script);
  return phase_point(simulation);
}

TEST(AgainstReference, EverySchemeWithoutNoiseOnOneToFourRanks) {
  const Model model = Model::mixture(0);
  for (const SchemeCase& scheme : all_schemes()) {
    Reference reference(model, scheme);
    reference.run(25);
    for (int ranks = 1; ranks <= 4; ++ranks) {
      Simulation simulation(ranks);
      model.load_into(simulation);
      simulation.run(scheme.fix() + "run 25");
      EXPECT_LT(reference.distance_to(simulation), kTolerance) << scheme.words << ", " << ranks;
    }
  }
}

TEST(AgainstReference, EverySchemeWithNoise) {
  expect_reference(Model::mixture(), {}, all_schemes());
}

TEST(AgainstReference, PerAtomMasses) {
  expect_reference(Model::mixture().with_atom_masses());
}

TEST(AgainstReference, RealUnits) {
  expect_reference(Model::mixture().in_real_units());
}

TEST(AgainstReference, TransverseFriction) {
  expect_reference(Model::mixture().with_transverse_friction());
}

TEST(AgainstReference, TwoDimensions) {
  expect_reference(Model::mixture().with_transverse_friction().in_two_dimensions(),
                   {"fix plane all enforce2d"});
}

TEST(AgainstReference, BondsWithoutSkin) {
  expect_reference(Model::mixture().with_bonds(), {"neighbor 0 bin"});
}

TEST(AgainstReference, SubstepsWithoutNoiseOnOneToFourRanks) {
  for (const SchemeCase& scheme : schemes_with_substeps()) {
    expect_reference(Model::mixture(0).with_bonds(), {}, {scheme, scheme, scheme, scheme});
  }
}

TEST(AgainstReference, SubstepsInOtherSettings) {
  const Model model = Model::mixture().with_bonds().with_atom_masses();
  const auto freeze = [](Reference& reference) {
    reference.is_moved = [](const Model::Particle& p) { return p.type != 3; };
  };
  const auto hold = [](Reference& reference) {
    on_type(3, [](const Quad& f) { return Quad{0, f.y, 0.5}; })(reference);
    for (Model::Particle& p : reference.model.particles)
      p.v = p.type == 3 ? Quad{0, p.v.y, 0} : p.v;
  };
  const std::vector<Setting> settings = {
      {"newton off on"},
      {kOnTheList},
      {"pair_style hybrid/overlay zero 1.3 " + model.pair_style() + "\npair_coeff * * zero\n" +
       model.coefficients("dpd/shf")},
      {"bond_style hybrid harmonic\nbond_coeff 1 harmonic 30 0.6"},
      {"group fluid type 1 2", freeze, "fluid"},
      {"group held type 3\nvelocity held set 0 NULL 0\nfix hold held setforce 0 NULL 0.5", hold},
  };
  for (const Setting& setting : settings) {
    SCOPED_TRACE(setting.script);
    expect_reference(model, setting, {schemes_with_substeps()[3], schemes_with_substeps()[1]});
  }
}

TEST(AgainstReference, OnTheNeighborListOfLammps) {
  const Model model = Model::mixture().with_bonds().with_transverse_friction();
  expect_reference(model, {kOnTheList});
  expect_reference(model, {kOnAnyList + "neighbor 0 bin\nnewton off on"});
}

TEST(AgainstReference, RanksWithoutAtoms) {
  Model model = Model::mixture();
  model.box.x = 40;
  expect_reference(model);
}

TEST(AgainstReference, HybridOverlay) {
  const Model model = Model::mixture().with_bonds().with_transverse_friction();
  expect_reference(model, {"pair_style hybrid/overlay zero 1.3 " + model.pair_style() +
                           "\npair_coeff * * zero\n" + model.coefficients("dpd/ext/shf")});
}

// Type 3 is outside the group, and still drags the fluid along with its own velocity.
TEST(AgainstReference, SubgroupBesideFrozenParticles) {
  const auto freeze = [](Reference& reference) {
    reference.is_moved = [](const Model::Particle& p) { return p.type != 3; };
  };
  expect_reference(Model::mixture(), {"group fluid type 1 2", freeze, "fluid"});
}

TEST(AgainstReference, Setforce) {
  expect_reference(Model::mixture(), {"group held type 3\nfix hold held setforce 0 NULL 0.5",
                                      on_type(3, [](const Quad& f) {
                                        return Quad{0, f.y, 0.5};
                                      })});
}

TEST(AgainstReference, Addforce) {
  expect_reference(Model::mixture(), {"group pushed type 2\nfix push pushed addforce 1 -2 0.5",
                                      on_type(2, [](const Quad& f) {
                                        return f + Quad{1, -2, 0.5};
                                      })});
}

constexpr Quad kDirection{1. / 3, 2. / 3, -2. / 3};

TEST(AgainstReference, Lineforce) {
  expect_reference(Model::mixture(),
                   {"group held type 3\nfix hold held lineforce 1 2 -2",
                    on_type(3, [](const Quad& f) { return dot(f, kDirection) * kDirection; })});
}

TEST(AgainstReference, Planeforce) {
  expect_reference(Model::mixture(),
                   {"group held type 3\nfix hold held planeforce 1 2 -2",
                    on_type(3, [](const Quad& f) { return f - dot(f, kDirection) * kDirection; })});
}

TEST(AgainstReference, Aveforce) {
  const auto average = [](Reference& reference) {
    reference.post_force = [](Field& forces) {
      Quad mean;
      for (int i = 0; i < 30; ++i) mean += 1. / 30 * forces[i];
      for (int i = 0; i < 30; ++i) forces[i] = {mean.x + 0.5, forces[i].y, mean.z};
    };
  };
  expect_reference(Model::mixture(),
                   {"group piston id 1:30\nfix hold piston aveforce 0.5 NULL 0", average});
}

TEST(AgainstReference, FlowGauss) {
  if (!Simulation().has_style("fix", "flow/gauss")) GTEST_SKIP() << "No EXTRA-FIX";
  const auto cancel = [](Reference& reference) {
    reference.post_force = [&model = reference.model](Field& forces) {
      double total = 0;
      double mass = 0;
      for (int i = 0; i < 90; ++i) {
        total += forces[i].x;
        mass += model.particles[i].mass;
      }
      for (int i = 0; i < 90; ++i) forces[i].x -= model.particles[i].mass * total / mass;
    };
  };
  const Model model = Model::mixture();
  for (const SchemeCase& scheme : distinct_schemes()) {
    Reference reference(model, scheme);
    cancel(reference);
    reference.run(25);
    Simulation simulation(2);
    model.load_into(simulation);
    simulation.run("group half id 1:90\nfix steady half flow/gauss 1 0 0\n" + scheme.fix() +
                   "run 25");
    EXPECT_LT(reference.distance_to(simulation), kTolerance) << scheme.words;
  }
}

TEST(AgainstReference, ImplicitDragAtHighFriction) {
  Model model = Model::mixture();
  for (auto& [types, c] : model.interactions) c.gamma *= 6;
  expect_reference(model, {},
                   {{"ab1 tol 1e-13", SchemeCase::kShared, 1, 0, 0, 0},
                    {"ba drag implicit tol 1e-13", SchemeCase::kBaImplicit, 0, 0, 0.5},
                    {"shadow drag implicit tol 1e-13", SchemeCase::kShadowImplicit}});
}

TEST(AgainstReference, FixNveIsGrootWarrenAtOneHalf) {
  const Model model = Model::mixture();
  Reference reference(model, {"", SchemeCase::kShared, 0, 1, 0.5, 0.5});
  reference.run(25);
  Simulation simulation(2);
  model.load_into(simulation);
  simulation.run(std::string(kObservers) + "fix step all nve\nrun 25");
  EXPECT_LT(reference.distance_to(simulation), kTolerance);
  expect_same_report(simulation, reference);
}

TEST(AgainstStock, PairStyleUnderFixNve) {
  int ranks = 0;
  for (const Model& model :
       {Model::mixture(0), Model(Model::mixture(0).with_atom_masses().in_real_units()),
        Model(Model::mixture(0).with_bonds()),
        Model(Model::mixture(0).with_transverse_friction())}) {
    SCOPED_TRACE(++ranks);
    Simulation stock;
    Simulation ours(ranks);
    model.load_into(stock, "");
    model.load_into(ours);
    for (Simulation* simulation : {&stock, &ours}) {
      simulation->run(std::string(kObservers) + "fix step all nve\nrun 25");
    }
    EXPECT_LT(max_difference(phase_point(ours), phase_point(stock)), kTolerance);
    EXPECT_NEAR(ours.value("pe"), stock.value("pe"), kTolerance);
    EXPECT_NEAR(ours.value("c_virial"), stock.value("c_virial"), kTolerance * model.nktv2p);
  }
}

TEST(AgainstStock, GrootWarrenIsFixMvvDpd) {
  const std::string fluid = R"(
    atom_style mdpd
    region box block 0 4 0 4 0 4
    create_box 2 box
    create_atoms 1 random 100 11 NULL
    create_atoms 2 random 90 12 NULL
    mass 1 1
    mass 2 1.7
    velocity all create 1 13
    comm_modify vel yes
    neigh_modify every 1 delay 0 check no
    timestep 0.04
    pair_style dpd 0 1 14
    pair_coeff * * 25 4.5
    pair_coeff 1 2 35 3 1.1
  )";
  for (const auto& [ranks, lambda] : {std::pair(1, "0.65"), std::pair(3, "0.9")}) {
    Simulation stock(ranks);
    Simulation ours(ranks, {"-sf", "shf"});
    stock.run(fluid + "fix step all mvv/dpd " + lambda + "\nrun 25");
    ours.run(fluid + "fix step all shf gw lambda " + lambda + "\nrun 25");
    EXPECT_LT(max_difference(phase_point(ours), phase_point(stock)), kTolerance) << lambda;
  }
}

// Figure 1 of the paper.
TEST(Schemes, ReduceToOneAnother) {
  const std::vector<std::pair<std::string, std::string>> reductions = {
      {"ab6 alpha 0.3 beta 0.7 lambda1 0.8 lambda2 0.8", "ab4 alpha 0.3 beta 0.7 lambda 0.8"},
      {"ab6 alpha 0 beta 1 lambda1 0.8 lambda2 0.4", "ab5 lambda1 0.8 lambda2 0.4"},
      {"ab4 alpha 1 beta 0 lambda 0.8", "ab1"},
      {"ab4 alpha 1 beta 1 lambda 0.8", "ab2 lambda 0.8"},
      {"ab4 alpha 0 beta 1 lambda 0.8", "ab3 lambda 0.8"},
      {"ab5 lambda1 0.7 lambda2 0.7", "ab3 lambda 0.7"},
      {"ab2", "gcc"},
      {"ab3", "gw"},
  };
  const Model model = Model::mixture();
  std::vector<double> previous = trajectory_end(model, "run 0");
  for (const std::string noise : {" noise shared", " noise independent"}) {
    const auto end_of = [&](const std::string& words) {
      return trajectory_end(model, SchemeCase{words + noise}.fix() + "run 25");
    };
    for (const auto& [general, special] : reductions) {
      const std::vector<double> end = end_of(special);
      EXPECT_LT(max_difference(end_of(general), end), kTolerance) << general << noise;
      EXPECT_GT(max_difference(previous, end), 1e-3) << special << noise << " is nothing new";
      previous = end;
    }
  }
}

// At the default tolerance, too: the solver's iterations do not depend on these settings either.
TEST(Schemes, DoNotDependOnRanksSkinSortingOrNewton) {
  const std::vector<std::pair<int, std::string>> settings = {
      {1, "neighbor 0 bin\natom_modify sort 1 0.5"},
      {2, "neighbor 1 bin\natom_modify sort 0 0"},
      {3, "newton off on\nneighbor 0.6 nsq\natom_modify sort 3 1"},
      {4, "neighbor 0 bin\nneigh_modify check no"},
  };
  const Model model = Model::mixture().with_bonds();
  for (const std::string words : {"gw", "ab4", "ab1", "ab6 beta 0.5 noise independent", "ba",
                                  "ba drag implicit", "shadow", "shadow drag implicit"}) {
    const std::string run = "\nfix step all shf " + words + "\nrun 40";
    const std::vector<double> expected = trajectory_end(model, run);
    for (const auto& [ranks, setting] : settings) {
      EXPECT_LT(max_difference(trajectory_end(model, setting + run, ranks), expected), 1e-8)
          << words << "\n"
          << setting;
    }
  }
}

TEST(Schemes, ConserveMomentumEvenWithALooseSolve) {
  const Model model = Model::mixture().with_atom_masses().with_transverse_friction();
  Quad momentum;
  for (const Model::Particle& p : model.particles) momentum += p.mass * p.v;
  for (const std::string words :
       {"gw", "gcc", "ab1 tol 0.01", "ab5 lambda1 1 noise independent", "ba lambda 1",
        "ba drag implicit tol 0.01", "shadow", "shadow drag implicit tol 0.01"}) {
    Simulation simulation(3);
    model.load_into(simulation);
    simulation.run("fix step all shf " + words + "\nrun 40");
    EXPECT_NEAR(simulation.value("mass(all) * vcm(all,x)"), momentum.x, 1e-11) << words;
    EXPECT_NEAR(simulation.value("mass(all) * vcm(all,y)"), momentum.y, 1e-11) << words;
    EXPECT_NEAR(simulation.value("mass(all) * vcm(all,z)"), momentum.z, 1e-11) << words;
  }
}

struct Solve {
  double iterations;
  double residual;
};

Solve last_solve(const std::string& words) {
  Simulation simulation(2);
  Model::mixture().load_into(simulation);
  simulation.run("fix step all shf " + words + "\nthermo_style custom step f_step[*]\nrun 5");
  return {simulation.value("f_step[1]"), simulation.value("f_step[2]")};
}

TEST(ImplicitSolve, ReportsIterationsAndResidual) {
  for (const std::string words : {"ab1", "ab4 beta 0.5", "ba drag implicit"}) {
    SCOPED_TRACE(words);
    const Solve usual = last_solve(words);
    const Solve tight = last_solve(words + " tol 1e-11");
    EXPECT_GE(usual.iterations, 1);
    EXPECT_GT(tight.iterations, usual.iterations);
    EXPECT_LE(usual.residual, 1e-4);
    EXPECT_GT(usual.residual, 1e-11);
    EXPECT_LE(tight.residual, 1e-11);
  }
  EXPECT_EQ(last_solve("ab4").iterations, 0);
}

TEST(ImplicitSolve, SaysWhatToChangeIfItDoesNotConverge) {
  for (const std::string words : {"ab1", "ba drag implicit"}) {
    Simulation simulation(3);
    Model::mixture().load_into(simulation);
    const std::string error =
        simulation.error_of("fix step all shf " + words + " tol 1e-12 maxiter 2\nrun 5");
    for (const char* phrase : {"not converge at step 1", "2 iterations", "maxiter", "timestep"}) {
      EXPECT_NE(error.find(phrase), std::string::npos) << error;
    }
  }
}

// SV-BA evaluates its forces half a step early. Each of these tests has one observer look at step
// 7 of 9, when nothing else asks for output.
class BaObserver : public testing::Test {
 protected:
  BaObserver() {
    reference_.run(7);
    model_.load_into(simulation_);
    simulation_.run("neighbor 0 bin\nfix step all shf ba");
  }

  double sample(const std::string& computes, const std::string& value) {
    simulation_.run(computes + "\nvariable seen equal " + value +
                    "\nfix sample all ave/time 7 1 7 v_seen\nrun 9");
    return simulation_.value("f_sample");
  }

  [[nodiscard]] double pairs_within(double range) const {
    double count = 0;
    for (int i = 0; i < model_.size(); ++i) {
      for (int j = 0; j < i; ++j) {
        const Quad r = reference_.model.separation(i, j);
        count += dot(r, r) < range * range ? 1 : 0;
      }
    }
    return count;
  }

  Model model_ = Model::mixture().with_bonds();
  Reference reference_{model_, {"ba", SchemeCase::kBaExplicit, 0, 0, 0.5}};
  Simulation simulation_{4};
  TemporaryDirectory directory_;
};

TEST_F(BaObserver, Energy) {
  EXPECT_NEAR(sample("", "pe"), reference_.report().energy, kTolerance);
}

TEST_F(BaObserver, Pressure) {
  EXPECT_NEAR(sample("compute p all pressure NULL virial", "c_p[4]"),
              reference_.report().pressure[3], kTolerance);
}

TEST_F(BaObserver, StressPerAtom) {
  const std::string computes = R"(
    compute stress all stress/atom NULL virial
    fix stress all ave/atom 7 1 7 c_stress[*]
    compute squares all reduce sumsq f_stress[4]
  )";
  const std::vector<double> stress = reference_.report().stress;
  double squares = 0;
  for (std::size_t k = 3; k < stress.size(); k += 6) squares += stress[k] * stress[k];
  EXPECT_NEAR(sample(computes, "c_squares"), squares, 100 * kTolerance);
}

TEST_F(BaObserver, CoordinationNumber) {
  EXPECT_EQ(
      sample("compute near all coord/atom cutoff 0.8\ncompute sum all reduce sum c_near", "c_sum"),
      2 * pairs_within(0.8));
}

TEST_F(BaObserver, RadialDistribution) {
  // The fourth of six bins ends at 0.8, and its third column counts the neighbours up to there.
  EXPECT_NEAR(sample("compute rdf all rdf 6", "c_rdf[4][3]"), 2 * pairs_within(0.8) / model_.size(),
              kTolerance);
}

// Not its first check, for which LAMMPS asks for the energy in any case.
TEST_F(BaObserver, ConditionOfFixHalt) {
  simulation_.run(R"(
    compute near all coord/atom cutoff 0.8
    compute sum all reduce sum c_near
    variable pairs equal (step==7)*c_sum/2
  )");
  simulation_.run("fix stop all halt 1 v_pairs == " + std::to_string(pairs_within(0.8)) +
                  " error continue\nrun 9");
  EXPECT_EQ(simulation_.value("step"), 7);
}

TEST_F(BaObserver, Dump) {
  simulation_.run("dump out all custom 7 " + directory_.path("dump.*") + R"( xu yu zu fx fy fz
    dump_modify out sort id header no format float %.17g
    run 9
  )");
  std::istringstream dump(directory_.read("dump.7"));
  std::vector<double> positions;
  std::vector<double> forces;
  int column = 0;
  for (double number = 0; dump >> number; column = (column + 1) % 6) {
    (column < 3 ? positions : forces).push_back(number);
  }
  EXPECT_LT(max_difference(positions, reference_.positions()), kTolerance);
  EXPECT_LT(max_difference(forces, reference_.report().forces), kTolerance);
}

TEST_F(BaObserver, RestartFile) {
  simulation_.run("restart 7 " + directory_.path("restart.*") + "\nrun 9");
  Simulation reader(2);
  reader.run("read_restart " + directory_.path("restart.7"));
  EXPECT_LT(reference_.distance_to(reader), kTolerance);
}

// Without skin, each force evaluation needs its own neighbour build, so these count them.
TEST_F(BaObserver, OnlyWatchedStepsPayForASecondEvaluation) {
  simulation_.run("thermo 10\nrun 30");
  EXPECT_EQ(simulation_.value("nbuild"), 30 + 3);
  simulation_.run("variable push equal 0.1\nfix push all addforce v_push 0 0\nrun 30");
  EXPECT_EQ(simulation_.value("nbuild"), 30 + 3);
}

// Means of the paper's fluid from a separate serial implementation, with standard errors of 0.001.
struct Published {
  const char* words;
  double timestep;
  double kinetic_temperature;
  double configurational_temperature;
  double energy;
};

void expect_within_error(const std::vector<double>& blocks, double expected, const char* name) {
  const auto count = static_cast<double>(blocks.size());
  double mean = 0;
  for (const double block : blocks) mean += block / count;
  double variance = 0;
  for (const double block : blocks) variance += std::pow(block - mean, 2) / (count * (count - 1));
  const double error = std::sqrt(variance + 0.001 * 0.001);
  EXPECT_NEAR(mean, expected, 4 * error) << name;
  EXPECT_LT(error, 0.005) << name;
}

TEST(PaperFluid, HasTheKnownTemperaturesAndEnergy) {
  for (const Published& row :
       {Published{"gw", 0.06, 1.010, 1.091, 4.592},
        Published{"gw noise independent", 0.06, 1.015, 1.068, 4.578},
        Published{"gcc", 0.06, 1.021, 1.129, 4.611}, Published{"ab1", 0.06, 0.994, 1.120, 4.606},
        Published{"ab4 alpha 0.9 lambda 1", 0.07, 0.937, 1.083, 4.582},
        Published{"ba lambda 1", 0.08, 0.994, 0.981, 4.541},
        Published{"shadow", 0.08, 1.010, 1.003, 4.546},
        Published{"shadow drag implicit", 0.06, 1.007, 1.012, 4.551}}) {
    SCOPED_TRACE(row.words);
    Simulation simulation;
    simulation.run(R"(
      region box block 0 10 0 10 0 10
      create_box 1 box
      create_atoms 1 random 3000 21 NULL
      mass 1 1
      comm_modify vel yes
      pair_style dpd/shf 1 1 22
      pair_coeff 1 1 25 4.5
      compute config all temp/config
    )" + SchemeCase{row.words}.fix() +
                   "timestep " + std::to_string(row.timestep) + R"(
      run 160
      fix mean all ave/time 8 8 64 c_thermo_temp c_config[*] c_thermo_pe
      run 32
    )");
    std::array<std::vector<double>, 3> blocks;
    for (int block = 0; block < 16; ++block) {
      simulation.run("run 64");
      blocks[0].push_back(simulation.value("f_mean[1]"));
      blocks[1].push_back(simulation.value("f_mean[2] / f_mean[3]"));
      blocks[2].push_back(simulation.value("f_mean[4] / atoms"));
    }
    expect_within_error(blocks[0], row.kinetic_temperature, "Tkin");
    expect_within_error(blocks[1], row.configurational_temperature, "Tconf");
    expect_within_error(blocks[2], row.energy, "U/N");
  }
}

}  // namespace
}  // namespace shf::test
