// compute temp/config, against sums of analytic derivatives over all pairs.

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "support/model.h"
#include "support/reference.h"
#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

// U'(r) and U''(r) of a central potential.
struct Slopes {
  double first = 0;
  double second = 0;
};
using Potential = std::function<Slopes(const Model&, int i, int j, double r)>;

Slopes dpd(const Model& model, int i, int j, double r) {
  const Model::Interaction& c = model.interaction(i, j);
  const double strength = r < c.cutoff ? model.weight(i, j) * c.repulsion : 0;
  return {-strength * (1 - r / c.cutoff), strength / c.cutoff};
}

Slopes bond(const Model& model, int i, int j, double r) {
  const double stiffness = model.are_bonded(i, j) ? 2 * Model::kBondStiffness : 0;
  return {stiffness * (r - Model::kBondLength), stiffness};
}

// With epsilon 2, sigma 0.25 and cutoff 1.3.
Slopes lennard_jones(const Model& model, int i, int j, double r) {
  const double strength = r < 1.3 ? 4 * 2 * model.weight(i, j) : 0;
  const double s6 = std::pow(0.25 / r, 6);
  return {strength * (6 * s6 - 12 * s6 * s6) / r, strength * (156 * s6 * s6 - 42 * s6) / (r * r)};
}

// The means of |grad U|^2 and of k_B times the Laplacian of U, over the first `count` particles.
std::pair<double, double> expected_means(const Model& model, const std::vector<Potential>& terms,
                                         int count) {
  double squares = 0;
  double laplacian = 0;
  for (int i = 0; i < count; ++i) {
    Quad gradient;
    for (int j = 0; j < model.size(); ++j) {
      if (j == i) continue;
      const Quad r = model.separation(i, j);
      const double distance = std::sqrt(dot(r, r));
      for (const Potential& term : terms) {
        const Slopes u = term(model, i, j, distance);
        gradient += u.first / distance * r;
        laplacian += u.second + (model.dimension - 1) * u.first / distance;
      }
    }
    squares += dot(gradient, gradient);
  }
  return {squares / count, model.boltz * laplacian / count};
}

// LAMMPS gives no second derivatives, so the compute takes them by a finite difference.
constexpr double kDifferenceError = 2e-6;

void expect_sums(const Model& model, const std::string& script, const std::vector<Potential>& terms,
                 int count = 0) {
  if (count == 0) count = model.size();
  const auto [numerator, denominator] = expected_means(model, terms, count);
  for (const auto& [ranks, newton] :
       {std::pair(1, "on"), std::pair(3, "on"), std::pair(4, "off")}) {
    SCOPED_TRACE(script + "\non " + std::to_string(ranks) + " ranks, newton " + newton);
    Simulation simulation(ranks);
    simulation.run(std::string("newton ") + newton);
    model.load_into(simulation);
    simulation.run(script + "\ngroup some id 1:" + std::to_string(count) + R"(
      compute config some temp/config
      thermo_style custom c_config c_config[*]
      run 0
    )");
    EXPECT_NEAR(simulation.value("c_config[1]") / numerator, 1, 1e-12);
    EXPECT_NEAR(simulation.value("c_config[2]") / denominator, 1, kDifferenceError);
    EXPECT_NEAR(simulation.value("c_config") * denominator / numerator, 1, kDifferenceError);
  }
}

TEST(TempConfig, OfOurAndStockDpdStyles) {
  for (const Model& model :
       {Model::mixture(), Model(Model::mixture().with_transverse_friction())}) {
    for (const char* suffix : {"/shf", ""}) {
      expect_sums(model, "pair_style " + model.pair_style(suffix) + "\n" + model.coefficients(),
                  {dpd});
    }
  }
}

TEST(TempConfig, OfAGroup) {
  expect_sums(Model::mixture().with_bonds(), "", {dpd, bond}, 47);
}

TEST(TempConfig, InRealUnits) {
  expect_sums(Model::mixture().in_real_units(), "", {dpd});
}

TEST(TempConfig, InTwoDimensions) {
  expect_sums(Model::mixture().with_bonds().in_two_dimensions(), "", {dpd, bond});
}

TEST(TempConfig, WithBondsOfAnyWeight) {
  for (const double weight : {0.0, 0.5, 1.0}) {
    Model model = Model::mixture().with_bonds();
    model.bonded_weight = weight;
    expect_sums(model, "", {dpd, bond});
  }
}

TEST(TempConfig, OnTheNeighborListOfLammps) {
  expect_sums(Model::mixture().with_bonds(), kOnAnyList, {dpd, bond});
}

TEST(TempConfig, OfLennardJonesUnderAThermostat) {
  for (const std::string thermostat : {"dpd/tstat/shf", "dpd/tstat"}) {
    expect_sums(Model::mixture().with_bonds(),
                "pair_style hybrid/overlay lj/cut 1.3 " + thermostat + " 1 1 1 5\n" +
                    "pair_coeff * * lj/cut 2 0.25\npair_coeff * * " + thermostat + " 4.5",
                {lennard_jones, bond});
  }
}

TEST(TempConfig, WithWeightsOfOneSubStyle) {
  const Model model = Model::mixture().with_bonds();
  Model weaker = model;
  weaker.bonded_weight = 0.1;
  const auto weaker_lennard_jones = [&](const Model&, int i, int j, double r) {
    return lennard_jones(weaker, i, j, r);
  };
  expect_sums(model,
              "pair_style hybrid/overlay lj/cut 1.3 " + model.pair_style() + " lj/cut 1.3\n" +
                  model.coefficients("dpd/shf") +
                  "pair_coeff * * lj/cut 1 2 0.25\npair_coeff * * lj/cut 2 2 0.25\n"
                  "pair_modify pair lj/cut 2 special lj 0.1 1 1",
              {dpd, lennard_jones, weaker_lennard_jones, bond});
}

// One pair of types is first given to one sub-style, and then to the other.
TEST(TempConfig, OfAHybridThatDividesTheTypes) {
  const Model model = Model::mixture();
  const Potential divided = [](const Model& m, int i, int j, double r) {
    const bool is_both_two = m.particles[i].type == 2 && m.particles[j].type == 2;
    return (is_both_two ? lennard_jones : dpd)(m, i, j, r);
  };
  for (const std::string suffix : {"/shf", ""}) {
    expect_sums(model,
                "pair_style hybrid lj/cut 1.3 " + model.pair_style(suffix) + "\n" +
                    model.coefficients("dpd" + suffix) + "pair_coeff 2 2 lj/cut 2 0.25",
                {divided});
  }
}

TEST(TempConfig, DescribesTheEndOfAStepAndLeavesTheRunAlone) {
  const Model model = Model::mixture().with_bonds();
  for (const SchemeCase& scheme : distinct_schemes()) {
    SCOPED_TRACE(scheme.words);
    Simulation simulation(2);
    model.load_into(simulation);
    simulation.run(scheme.fix() + R"(
      neighbor 0 bin
      compute config all temp/config
      fix sample all ave/time 7 1 7 c_config
      run 9
    )");
    Reference reference(model, scheme);
    reference.run(7);
    const auto [numerator, denominator] =
        expected_means(reference.model, {dpd, bond}, model.size());
    EXPECT_NEAR(simulation.value("f_sample") * denominator / numerator, 1, kDifferenceError);
    reference.run(2);
    EXPECT_LT(reference.distance_to(simulation), 1e-9);
  }
}

// Between neighbour builds, atoms lie outside their ranks' domains.
TEST(TempConfig, DuringAStockRunWithAThickSkin) {
  const Model model = Model::mixture(0);
  Simulation simulation(4);
  model.load_into(simulation, "");
  simulation.run(R"(
    neighbor 2 bin
    fix step all nve
    compute config all temp/config
    thermo_style custom c_config
    run 9
  )");
  Reference reference(model, {"", SchemeCase::kShared, 0, 1, 0.5, 0.5});
  reference.run(9);
  const auto [numerator, denominator] = expected_means(reference.model, {dpd}, model.size());
  EXPECT_NEAR(simulation.value("c_config") * denominator / numerator, 1, kDifferenceError);
}

constexpr const char* kMolecule = R"(
  atom_style molecular
  region box block 0 6 0 6 0 6
  create_box 1 box bond/types 1 angle/types 1 dihedral/types 1 extra/bond/per/atom 2 &
    extra/angle/per/atom 2 extra/dihedral/per/atom 2 extra/special/per/atom 4
  create_atoms 1 random 4 1 NULL
  mass 1 1
  comm_modify vel yes cutoff 6
  pair_style dpd/shf 1 1 5
  pair_coeff * * 25 4.5
)";

TEST(TempConfig, RefusesTermsThatItCannotInclude) {
  const std::vector<std::pair<std::string, std::string>> refusals = {
      {"angle_style cosine\nangle_coeff 1 2\ncreate_bonds single/angle 1 1 2 3",
       "angle style 'cosine'"},
      {"dihedral_style harmonic\ndihedral_coeff 1 2 1 1\ncreate_bonds single/dihedral 1 1 2 3 4",
       "dihedral style 'harmonic'"},
      {"pair_style hybrid/scaled 0.5 soft 1\npair_coeff * * soft 1", "pair style 'hybrid/scaled'"},
      {"compute other all temp/config bias", "'bias'"},
  };
  for (const auto& [script, culprit] : refusals) {
    Simulation simulation(2);
    simulation.run(kMolecule);
    const std::string error =
        simulation.error_of(script + "\ncompute config all temp/config\nrun 0");
    EXPECT_NE(error.find("temp/config"), std::string::npos) << error;
    EXPECT_NE(error.find(culprit), std::string::npos) << error;
  }
}

TEST(TempConfig, BetweenRunsGivesOnlyWhatTheLastRunComputed) {
  Simulation simulation(2);
  Model::mixture().load_into(simulation);
  simulation.run("compute shown all temp/config\ncompute unused all temp/config");
  simulation.run("thermo_style custom c_shown\nrun 0");
  const double shown = simulation.value("c_shown");
  EXPECT_NE(simulation.error_of("print $(c_unused)").find("not current"), std::string::npos);
  simulation.run("displace_atoms all move 1 1 1\npair_style none");
  EXPECT_EQ(simulation.value("c_shown"), shown);
}

TEST(TempConfig, RefusesAManyBodyStyle) {
  const std::string error = Simulation().error_of(R"(
    atom_style mdpd
    region box block 0 4 0 4 0 4
    create_box 1 box
    mass 1 1
    comm_modify vel yes
    pair_style hybrid/overlay mdpd/rhosum mdpd 1 1 5
    pair_coeff 1 1 mdpd/rhosum 0.75
    pair_coeff 1 1 mdpd -40 25 18 1 0.75
    compute config all temp/config
    run 0
  )");
  EXPECT_NE(error.find("cannot include pair style 'mdpd"), std::string::npos) << error;
}

TEST(TempConfig, WarnsOfTheForcesOfAFix) {
  Simulation simulation;
  Model::mixture().load_into(simulation);
  simulation.run("compute config all temp/config\nrun 0");
  EXPECT_EQ(simulation.output().find("leaves out"), std::string::npos);
  simulation.run("fix tether all spring/self 10\nrun 0");
  EXPECT_NE(simulation.output().find("leaves out the forces of fix tether 'spring/self'"),
            std::string::npos);
}

}  // namespace
}  // namespace shf::test
