// The styles with smeared charges, and those of many-body DPD.

#include <gtest/gtest.h>

#include <cmath>
#include <ostream>
#include <string>
#include <vector>

#include "support/model.h"
#include "support/same_as_stock.h"

namespace shf::test {
namespace {

const std::string kPrism = "prism 0 5 0 4.5 0 4 1.5 -1 1.2";
const std::string kNve = "fix move all nve\n";
const std::string kCold = "variable T index 0\n";

std::string charged(const std::string& region = kBlock) {
  return kCold + "atom_style full\nspecial_bonds lj 0.5 1 1 coul 0 0.4 1\n" +
         box(region, kTopology) + "molecule chain ${chain}\n" + kChains + R"(
    variable charge atom (id%4==0)*(1-2*(id%8==0))
    set group all charge v_charge
  )";
}
const std::string kPppm = "kspace_style pppm 1e-3\n";
const std::string kOneCoefficients = R"(
  pair_coeff 1 1 25 4.5 yes
  pair_coeff 1 2 35 6 yes 1.1
  pair_coeff 2 2 20 3
)";
const std::string kOne = "pair_style dpd/coul/slater/long ${T} 1 1 0.25 1.9\n" + kOneCoefficients;
const std::string kOverlaidCoefficients = R"(
  pair_coeff * * dpd 25 4.5
  pair_coeff 1 * coul/slater/long
)";
const std::string kOverlaid =
    "pair_style hybrid/overlay dpd ${T} 1 1 coul/slater/long 0.3 1.9\n" + kOverlaidCoefficients;

std::string liquid(const std::string& region = kBlock, const std::string& atom_style = "mdpd") {
  return kCold + "atom_style " + atom_style + "\n" + fluid(region);
}
std::string bonded_liquid(const std::string& weights) {
  return kCold + "atom_style hybrid molecular mdpd\nspecial_bonds " + weights + "\n" +
         box(kBlock, kTopology) + "molecule chain ${chain}\n" + kChains;
}
const std::string kManyBody = R"(
  pair_style hybrid/overlay mdpd/rhosum mdpd ${T} 1 1
  pair_coeff * * mdpd/rhosum 0.75
  pair_coeff 1 2 mdpd/rhosum 0.65
  pair_coeff 1 1 mdpd -40 25 4.5 1 0.75
  pair_coeff 1 2 mdpd -20 15 6 1.1 0.7
  pair_coeff 2 2 mdpd -30 20 3 0.9 0.8
  timestep 0.002
)";
const std::string kDensities = R"(
  compute rho all property/atom rho
  variable weighted atom c_rho*sin(id)
  compute densities all reduce sum c_rho v_weighted
  thermo_style custom step pe press c_total[1] c_densities[*]
)";

std::vector<Setting> settings() {
  const auto one = [](const std::string& name, const std::string& script,
                      const std::string& list = "") {
    return Setting{
        name, script + kNve, {"evdwl", "ecoul", "elong"}, list, "pair dpd/coul/slater/long"};
  };
  const auto overlaid = [&](const std::string& name, const std::string& script) {
    Setting setting = one(name, script);
    setting.needs = "pair coul/slater/long";
    return setting;
  };
  const auto many_body = [](const std::string& name, const std::string& script,
                            const std::string& list = "") {
    return Setting{name, script + kDensities, {"c_densities[1]", "c_densities[2]"}, list};
  };
  const std::string ramp = "variable ramp equal ramp(0.5,1.5)\n";
  return {
      one("ChargedOnOneRank", charged() + kOne + kPppm),
      one("ChargedTriclinicOnThreeRanks", charged(kPrism) + kOne + kPppm),
      one("ChargedEwaldOnFourRanks",
          "newton off\n" + charged() + kOne + "kspace_style ewald 1e-3\n"),
      one("ChargedWithExclusions",
          charged() + kOne + kPppm + "neigh_modify exclude molecule/intra all\n"),
      one("ChargedOnTheList", charged() + kOne + kPppm + kOnAnyList, "neigh_modify include"),
      one("ChargedAnewBetweenRuns", charged() + kOne + kPppm + kNve +
                                        "run 5\nset atom 1*2 charge 0.5\nset atom 4 charge 0\n"),
      one("ChargedAndAdapted", charged() + kOne + kPppm + ramp +
                                   "fix grow all adapt 1 pair dpd/coul/slater/long a0 1 * v_ramp "
                                   "atom charge v_ramp scale yes\n"),
      overlaid("OverlaidOnOneRank", charged() + kOverlaid + kPppm),
      overlaid("OverlaidTriclinicOnFourRanks", charged(kPrism) + kOverlaid + kPppm),
      overlaid("OverlaidAndAdaptedOnThreeRanks",
               charged() + kOverlaid + kPppm + ramp +
                   "fix grow all adapt 1 pair coul/slater/long scale 1 * v_ramp\n"),
      many_body("ManyBodyOnOneRank", liquid() + kManyBody + kNve),
      many_body("ManyBodyTriclinicOnThreeRanks", liquid(kPrism) + kManyBody + kNve),
      many_body("ManyBodyMvvOnFourRanks", liquid() + kManyBody + "fix move all mvv/dpd\n"),
      many_body("ManyBodyOnSphAtoms", "newton off\n" + liquid(kBlock, "sph") + kManyBody + kNve),
      many_body("ManyBodyAtShortSteps", liquid() + kManyBody + kNve +
                                            "pair_coeff * * mdpd -40 25 4.5 1 0.75\n"
                                            "timestep 0.0005\nrun 60\n"),
      many_body("ManyBodyWithBonds", bonded_liquid("lj/coul 0 0.5 1") + kManyBody + kNve),
      many_body("ManyBodyWithExclusions",
                liquid() + kManyBody + kNve + "neigh_modify exclude type 2 2\n"),
      many_body("ManyBodyInAThinBox",
                liquid("block 0 16 0 7 0 0.7") + kManyBody + kNve +
                    "create_atoms 1 single 1 1 0.1\ncreate_atoms 1 single 1 1 0.1\n"),
      many_body("ManyBodyWithALongerDensity",
                liquid() + kManyBody + kNve + "pair_coeff 2 2 mdpd/rhosum 1.3\n"),
      many_body("ManyBodyOnTheList",
                bonded_liquid("lj/coul 0 0.5 1") + kManyBody + kNve + kOnAnyList,
                "neigh_modify include"),
  };
}

class NewForceLaw : public testing::TestWithParam<Setting> {};

TEST_P(NewForceLaw, IsStockAtTemperatureZero) {
  if (contains(GetParam().name, "Sph") && !Simulation().has_style("atom", "sph"))
    GTEST_SKIP() << "No SPH";
  on_every_instruction_set([&] { expect_same_as_stock(GetParam()); });
}

INSTANTIATE_TEST_SUITE_P(Settings, NewForceLaw, testing::ValuesIn(settings()), kName);

struct System {
  std::string name;
  std::string atoms;
  std::string style;
  std::string after_restart;
};

std::ostream& operator<<(std::ostream& out, const System& system) {
  return out << system.name;
}

class ChargedOrManyBody : public testing::TestWithParam<System> {
 protected:
  // create_atoms numbers atoms rank by rank, so all start from one file.
  void SetUp() override {
    Simulation builder(1, chain_.flags({"-sf", "shf"}));
    builder.run(GetParam().atoms + GetParam().style + kNve +
                "run 300\nunfix move\nkspace_style none\npair_style none\nwrite_restart " +
                file("start"));
  }

  [[nodiscard]] std::string file(const std::string& name) const { return directory_.path(name); }
  [[nodiscard]] std::string start() const {
    return "read_restart " + file("start") + "\n" + GetParam().style;
  }
  [[nodiscard]] std::string resume() const {
    return "read_restart " + file("later") + "\n" + GetParam().after_restart;
  }

  const std::vector<std::string> warm_ = {"-sf", "shf", "-var", "T", "1"};

 private:
  ChainFile chain_;
  TemporaryDirectory directory_;
};

TEST_P(ChargedOrManyBody, NoisyMotionIgnoresRanksOutputAndRestarts) {
  for (const std::string integrator : {"nve", "shf shadow", "shf shadow drag implicit tol 1e-13",
                                       "shf gw", "shf ab1 tol 1e-13", "shf ba"}) {
    SCOPED_TRACE(integrator);
    const std::string fix = "fix move all " + integrator + "\n";
    Simulation whole(1, warm_);
    whole.run(start() + fix + "run 8\nrun 8");
    Simulation first(3, warm_);
    first.run(start() + fix + "thermo 1\nrun 8\nwrite_restart " + file("later"));
    Simulation second(2, warm_);
    second.run(resume() + fix + "run 8");
    EXPECT_LT(max_difference(phase_point(second), phase_point(whole)), 1e-8);
  }
}

TEST_P(ChargedOrManyBody, GrootWarrenAtOneHalfIsFixNve) {
  Simulation plain(2, warm_);
  plain.run(start() + kNve + "run 20");
  Simulation ours(2, warm_);
  ours.run(start() + "fix move all shf gw lambda 0.5\nrun 20");
  EXPECT_LT(max_difference(phase_point(ours), phase_point(plain)), 1e-8);
}

TEST_P(ChargedOrManyBody, ShadowReportsTheEnergyOfItsPositions) {
  for (const std::string& search : {std::string(), kOnAnyList}) {
    Simulation ours(2, warm_);
    ours.run(start() + kObservers + search +
             "thermo_modify norm no\nfix move all shf shadow\nrun 200\ntimestep 0.02\nrun 100");
    const double energy = ours.value("pe");
    EXPECT_NEAR(ours.value("c_total[1]"), energy,
                1e-3 * std::abs(energy));  // kspace's is approximate
    ours.run("unfix move\nrun 0");
    EXPECT_NEAR(ours.value("pe"), energy,
                (GetParam().name == "ManyBody" ? 1e-10 : 5e-4) * std::abs(energy));
  }
}

TEST_P(ChargedOrManyBody, OpensStockRestartFiles) {
  Simulation stock(WithoutPlugin{}, 1, {"-var", "T", "0"});
  if (GetParam().name == "Overlaid" && !stock.has_style("pair", "coul/slater/long"))
    GTEST_SKIP() << "No EXTRA-PAIR";
  stock.run(start() + kNve + "run 5\nwrite_restart " + file("later") + "\nrun 10");
  Simulation ours(2, {"-sf", "shf", "-var", "T", "0"});
  ours.run(resume() + kNve + "run 10");
  EXPECT_LT(max_difference(phase_point(ours), phase_point(stock)), 1e-8);
  EXPECT_TRUE(contains(ours.output(), "SHF: pair"));
}

const std::string kGrid = kPppm + "kspace_modify gewald 0.9 mesh 8 8 8\ncomm_modify cutoff 2.3\n";

INSTANTIATE_TEST_SUITE_P(
    Systems, ChargedOrManyBody,
    testing::Values(System{"OneStyle", charged(), kOne + kGrid, kGrid},
                    System{"Overlaid", charged(), kOverlaid + kGrid, kOverlaidCoefficients + kGrid},
                    System{"ManyBody", liquid() + "mass 2 1\n", kManyBody, kManyBody}),
    kName);

TEST(ChargedOrManyBodyMistakes, AreExplained) {
  struct Mistake {
    std::string script;
    const char* cause;
  };
  const std::string dry = kCold + fluid();
  const std::vector<Mistake> mistakes = {
      {charged() + kOne + "run 0", "requires a KSpace style"},
      {charged() + kOverlaid + "run 0", "requires a KSpace style"},
      {dry + kOne + "run 0", "requires atom attribute q"},
      {charged() + "pair_style dpd/coul/slater/long 1 1 1 0 2", "must be positive"},
      {charged() + "pair_style dpd/coul/slater/long 1 1 1", "T cutoff seed lambda cutoff_coul"},
      {charged() + "pair_style coul/slater/long 0.25 far", "'far'"},
      {charged() + kOne + "pair_coeff 1 1 25 -4.5 yes", "'-4.5'"},
      {charged() + kOne + "pair_coeff 1 1 25 4.5 perhaps", "'perhaps'"},
      {charged() + kOverlaid + "pair_coeff 1 1 coul/slater/long 3", "takes 'I J'"},
      {dry + kManyBody + "run 0", "requires atom attribute rho"},
      {liquid() + "pair_style mdpd 1 1 1\npair_coeff * * -40 25 4.5 1 0.75\nrun 0", "mdpd/rhosum"},
      {liquid() + kManyBody + "pair_coeff 1 1 mdpd -40 25 4.5 0.75 1", "must not be longer"},
      {liquid() + kManyBody + "pair_coeff 1 1 mdpd -40 25 4.5", "A B gamma cutoff_A cutoff_B"},
      {liquid() + kManyBody + "pair_coeff 1 1 mdpd/rhosum -1", "'-1'"},
      {liquid() + kManyBody + "compute config all temp/config\nrun 0",
       "cannot include pair style 'mdpd"},
  };
  const ChainFile chain;
  for (const Mistake& mistake : mistakes) {
    EXPECT_TRUE(contains(Simulation(2, chain.flags({"-sf", "shf"})).error_of(mistake.script),
                         mistake.cause));
  }
}

}  // namespace
}  // namespace shf::test
