// Stock sub-styles beside ours: on lists from our search, or in our kernel. All is held to stock at
// temperature 0.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <regex>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "lammps/shortcuts/shortcut_table.h"
#include "support/same_as_stock.h"

namespace shf::test {
namespace {

const std::string kListed = "gets its neighbor list from the plugin's search";
const std::string kInKernel = "runs in the plugin's kernel";
const std::string kKept = "keeps LAMMPS's neighbor list";

struct Hybrid {
  std::string name;  // as for a Setting
  std::string script;
  std::string path;  // what the log must say of the stock style
  std::vector<std::string> formulas = {};
  std::string needs = {};  // a pair style of an optional package
};

std::ostream& operator<<(std::ostream& out, const Hybrid& hybrid) {
  return out << hybrid.script;
}

// Two sections that no cubic fits exactly, one with its distances given and one with them implied.
std::string table_text() {
  std::ostringstream text;
  text.precision(17);
  for (const bool has_range : {false, true}) {
    text << (has_range ? "\nB # more\nN 40 RSQ 0.01 1.2 FPRIME 1 0\n\n" : "# tables\nA\nN 40\n\n");
    for (int k = 0; k < 40; ++k) {
      const double r = has_range ? std::sqrt(1e-4 + (1.44 - 1e-4) * k / 39) : 0.002 + 0.03 * k;
      const double energy = (has_range ? 5 : 8) * std::exp(-3 * r * r);
      text << k + 1 << ' ' << r << ' ' << energy << ' ' << 6 * r * energy << '\n';
    }
  }
  return text.str();
}

// An embedded-atom potential with a soft core, in the format of pair style eam.
std::string eam_text() {
  std::ostringstream text;
  text << "soft\n1 1.0 1.0 fcc\n60 0.5 60 0.025 1.3\n";
  for (int k = 0; k < 60; ++k) text << 0.3 + 0.01 * k * k << '\n';
  for (const double height : {0.0, 1.0}) {
    for (int k = 0; k < 60; ++k) {
      const double w = std::max(1 - k * 0.025 / 1.3, 0.0);
      text << (height + 0.01 * k) * w * w * w << '\n';
    }
  }
  return text.str();
}

const std::string kMove = "fix move all nve\n";

std::string overlay(const std::string& style, const std::string& coefficients) {
  return "pair_style hybrid/overlay dpd 0 1 1 " + style + "\npair_coeff * * dpd 25 4.5\n" +
         coefficients + "\n" + kMove;
}

std::string melt(const std::string& weights) {
  return "special_bonds " + weights + "\n" + chains();
}

const std::string kPrism = "prism 0 5 0 4.5 0 4.2 1 0.5 -0.5";
const std::string kYukawa = overlay("yukawa 1 1.9", "pair_coeff 2 2 yukawa 0.3");
const std::string kGaussFirst =
    "pair_style hybrid/overlay gauss 1.5 dpd 0 1 1\npair_coeff * * dpd 25 4.5\n"
    "pair_coeff * * gauss 0.5 2\npair_coeff 1 2 gauss -1 1 1.1\n" +
    kMove;

// Pair line/lj tallies another virial than the one that LAMMPS sums from its forces, and reports.
std::string rods(const std::string& pair_style) {
  return "dimension 2\natom_style line\nlattice sq 1.3\n" + box("block 0 7 0 7 -0.5 0.5") + R"(
    create_atoms 1 box
    set group all length 0.5 theta/random 3 mass 1
    velocity all create 1 3 loop geom
    pair_style )" +
         pair_style + R"(
    pair_coeff * * dpd 25 4.5
    pair_coeff * * line/lj 0.25 0.25 0.5 0.5 1.2
  )" + kMove;
}

std::vector<Hybrid> listed() {
  const std::string flat = "dimension 2\n" + box("block 0 9 0 8 -0.5 0.5") + kRandomAtoms +
                           "set group all z 0\n" + kMassesAndVelocities;
  const std::string tersoff = overlay("tersoff", "pair_coeff * * tersoff ${tersoff} NULL X");
  const std::string srp = melt("lj 1 1 1") + R"(
    set group all type 1
    neighbor 0.9 bin
    comm_modify cutoff 3.9
    bond_coeff 1 100 0.45
    timestep 0.004
  )" + kMove;
  // Stock LAMMPS leaves the charges of ghosts out of date, so here none is near a face.
  const std::string ions = "atom_style charge\nboundary f f f\n" + box("block -9 9 -9 9 -9 9") +
                           "region core block 2 6 2 6 2 6\ncreate_atoms 1 random 100 1 "
                           "core\ncreate_atoms 2 random 90 2 core\n" +
                           kMassesAndVelocities + "neighbor 2 bin\nset atom 1*20 charge -0.2\n" +
                           overlay("coul/debye 0.5 1.8", "pair_coeff * * coul/debye");
  const auto with_srp = [&](const std::string& styles) {
    return srp + "pair_style hybrid " + styles +
           "\npair_coeff 1 1 dpd 25 4.5\npair_coeff 1 2 none\npair_coeff 2 2 srp 30\n";
  };
  return {
      {"OneTypeOnOneRank", fluid() + kYukawa, kListed},
      {"NewtonOffOnThreeRanks", "newton off\n" + fluid() + kYukawa, kListed},
      {"AllTypesTriclinicOnFourRanks", fluid(kPrism) + kGaussFirst, kListed},
      {"OwnImagesOnOneRank", fluid("prism 0 40 0 1.3 0 1.2 0.4 0.3 0.2") + kGaussFirst, kListed},
      {"UnlikeTypesOnly", fluid() + overlay("soft 1.6", "pair_coeff 1 2 soft 2"), kListed},
      {"InTwoDimensions", flat + kGaussFirst + "fix flat all enforce2d", kListed},
      {"TwoStylesWithOneSearch",
       fluid() + overlay("soft 1.2 gauss 1.5", "pair_coeff * * soft 2\npair_coeff * * gauss 1 2"),
       kListed},
      {"InPlaceOfDpdWithMixing",
       fluid() +
           "pair_style hybrid dpd 0 1 1 soft 1.4\npair_coeff 1 1 dpd 25 4.5\n"
           "pair_coeff 2 2 soft 4\npair_coeff 1 2 none\n" +
           kMove,
       kListed},
      {"WeightedBondsOnFourRanks", melt("lj 0 0.5 1") + kGaussFirst, kListed},
      {"WeightsOfItsOwn",
       melt("lj 0.2 0.5 0") + kGaussFirst + "pair_modify pair gauss special lj 0.7 0.1 0", kListed},
      {"Exclusions",
       melt("lj 0 1 1") + kGaussFirst +
           "group some molecule 1:20\ngroup few molecule 15:30\n"
           "neigh_modify exclude molecule/intra some exclude type 1 2 exclude group few few",
       kListed},
      {"FullListOnThreeRanks", fluid() + tersoff, kListed, {}, "tersoff"},
      {"Embedding", fluid() + overlay("eam", "pair_coeff 2 2 eam ${eam}"), kListed, {}, "eam"},
      {"LongRangeCoulombWithBonds",
       "atom_style full\nspecial_bonds lj 0 1 1 coul 0 0.5 1\n" + box(kBlock, kTopology) +
           "molecule chain ${chain}\n" + kChains +
           "set type 1 charge 0.2\nset type 2 charge -0.3\n" +
           overlay("coul/long 1.9", "pair_coeff * * coul/long\nkspace_style pppm 1e-3"),
       kListed,
       {},
       "coul/long"},
      {"FewChargesOnThreeRanks",
       "atom_style charge\n" + fluid() + "set atom 1*30 charge 0.3\n" +
           overlay("coul/dsf 0.5 1.8", "pair_coeff * * coul/dsf"),
       kListed},
      {"ChargesSetWithoutSetUpOnOneRank", ions + "run 3\nset atom 50*60 charge 0.3\nrun 5 pre no",
       kListed},
      {"ChargesThatAFixAddsOnOneRank",
       ions + "group some id 50:60\nvariable q equal 0.3*(step>4)\nfix grow some adapt 1 atom "
              "charge v_q",
       kListed},
      {"MultiWithReducedGhostsOnFourRanks", fluid() + kYukawa + kReducedGhosts, kListed},
      {"NoBins", fluid() + kYukawa + "neighbor 0.3 nsq", kListed},
      {"Scaled",
       fluid() +
           "pair_style hybrid/scaled 0.5 dpd 0 1 1 2 lj/cut 1\npair_coeff * * dpd 25 "
           "4.5\npair_coeff * * lj/cut 1 0.02\n" +
           kMove,
       kListed},
      {"BesideAComputeWithAList",
       fluid() + kYukawa +
           "compute near all coord/atom cutoff 0.9\ncompute pairs all rdf 9\nvariable g equal "
           "c_pairs[4][2]\n"
           "compute sum all reduce sum c_near\nfix often all ave/time 1 20 20 c_sum v_g",
       kListed,
       {"f_often[1]", "f_often[2]"}},
      {"AfterCommandsWithAListOnOneRank",
       fluid() + kYukawa +
           "run 3\ndelete_atoms overlap 0.3 all all compress no\nrun 3\nrun 3 pre no",
       kListed,
       {"atoms"}},
      {"AfterAnotherStyleAndBack",
       fluid() + kYukawa + "run 3\n" + kOnTheList +
           "run 3\nvariable shf_search delete\nrun 3\n"
           "pair_style soft 1\npair_coeff * * 3\nrun 3\n" +
           kGaussFirst,
       kListed},
      {"Minimized", fluid() + kGaussFirst + "pair_coeff * * dpd 25 0\nminimize 0 0 5 20", kListed},
      {"MonteCarloMoves",
       fluid() + kGaussFirst +
           "atom_modify sort 0 0\npair_coeff * * dpd 25 0\n"
           "fix swap all atom/swap 4 5 7 3 ke no types 1 2",
       kKept,
       {"f_swap[2]"},
       "dsmc"},
      {"BalancedByNeighbors", fluid() + kGaussFirst + "run 0\nbalance 1 shift x 5 1 weight neigh 1",
       kListed},
      {"SrpOnOneRank", with_srp("dpd 0 1 1 srp 0.5 1 mid"), kListed, {}, "srp"},
      {"SrpFirstOnFourRanks",
       with_srp("srp 0.5 1 mid exclude no dpd 0 1 1") + "run 7",
       kListed,
       {},
       "srp"},
      {"SrpByLeastDistance", with_srp("dpd 0 1 1 srp 0.3 1 min"), kListed, {}, "srp"},
      {"SizesAndHistory",
       "atom_style sphere\n" + box() + kRandomAtoms +
           "set group all diameter 0.5\nset group all mass 1\nvelocity all create 1 3 loop geom\n" +
           overlay("gran/hooke/history 50 NULL 1 NULL 0.5 0 soft 1.2",
                   "pair_coeff 2 2 gran/hooke/history\npair_coeff 1 1 soft 2"),
       kKept,
       {},
       "gran/hooke/history"},
      {"WithAVirialFromForces", rods("hybrid/overlay dpd 0 1 1 line/lj 2"), kKept, {}, "line/lj"},
      {"WithAVirialFromForcesScaledOnFourRanks",
       rods("hybrid/scaled 0.7 line/lj 2 0.4 dpd 0 1 1"),
       kKept,
       {},
       "line/lj"},
      {"VeryLongCutoffUnderMulti",
       fluid() + overlay("soft 5", "pair_coeff 1 2 soft 0.1\nneighbor 0.1 multi"), kKept},
  };
}

std::vector<Hybrid> in_kernel() {
  const std::string lattice = "lattice sc 0.9\n" + box("block 0 6 0 5 0 5", kTopology) +
                              "create_atoms 1 box\nset atom 30*90 type 2\n"
                              "displace_atoms all random 0.05 0.05 0.05 4\n" +
                              kMassesAndVelocities + "timestep 0.005\n";
  const std::string lj = R"(
    pair_style hybrid/overlay lj/cut 1.3 dpd/tstat 0 0 1.5 1
    pair_coeff * * dpd/tstat 2
    pair_coeff 1 1 lj/cut 1 1
    pair_coeff 2 2 lj/cut 0.5 0.9 1.8
    pair_coeff 1 2 lj/cut 0.7 0.95 1.122
  )" + kMove;
  const auto bonded = [&](const std::string& weights) {
    return "atom_style molecular\nspecial_bonds lj " + weights + "\n" + lattice +
           "bond_style harmonic\nbond_coeff 1 40 1\n" + lj +
           "group some id 1:25\ncreate_bonds many some some 1 0 1.04\n";
  };
  const std::string atomic = "atom_style molecular\n" + lattice + lj;
  const auto table = [](const std::string& settings) {
    return overlay("table " + settings,
                   "pair_coeff * * table ${table} A 1.1\npair_coeff 1 2 table ${table} B");
  };
  return {
      {"LennardJonesOnOneRank", atomic, kInKernel},
      {"ShiftedNewtonOffOnFourRanks", "newton off\n" + atomic + "pair_modify shift yes", kInKernel},
      {"WithTails", atomic + "pair_modify tail yes", kInKernel},
      {"WithExcludedBondsOnThreeRanks", bonded("0 1 1") + "neigh_modify exclude type 2 2",
       kInKernel},
      {"Adapted",
       atomic + "variable e equal 1+0.02*step\nfix grow all adapt 3 pair lj/cut epsilon 1 1 "
                "v_e\npair_modify shift yes",
       kInKernel},
      {"NewCoefficientsWithoutSetUp", atomic + "run 3\npair_coeff 1 1 lj/cut 2 1\nrun 3 pre no",
       kInKernel},
      {"TurnedOff", atomic + "run 3\npair_modify pair lj/cut compute no", kListed},
      {"WithWeightedBonds", bonded("0 0.5 1") + "pair_modify pair lj/cut special lj 0 0.2 1",
       kListed},
      {"ReachingFurther", atomic + "pair_coeff 1 1 lj/cut 1 1 2.4", kListed},
      {"WithItsEnergyShown",
       atomic + "compute own all pair lj/cut\nthermo_style custom pe press c_total[1] c_own",
       kListed,
       {"c_own"}},
      {"WithItsPressureShown",
       atomic + "compute own all pressure NULL pair/hybrid lj/cut\nthermo_style custom pe press "
                "c_total[1] c_own",
       kListed,
       {"c_own"}},
      {"LinearTableOnOneRank", fluid() + table("linear 500"), kInKernel},
      {"SplineTableTriclinicOnFourRanks", fluid(kPrism) + table("spline 30"), kInKernel},
      {"LookupTableNewtonOffOnThreeRanks", "newton off\n" + fluid() + table("lookup 200"),
       kInKernel},
      {"TableOnOneTypeWithBonds",
       melt("lj 0 0 1") + overlay("table linear 40", "pair_coeff 2 2 table ${table} B"), kInKernel},
      {"TableAndLennardJonesWithTransverseFriction",
       "atom_style molecular\n" + lattice +
           "pair_style hybrid/overlay dpd/ext 0 1.2 1 table spline 99 lj/cut 1.3\n"
           "pair_coeff * * dpd/ext 5 2 1 0.5 1\npair_coeff * * table ${table} B\npair_coeff * * "
           "lj/cut 1 1\n" +
           kMove,
       kInKernel},
      {"BitmapTable", fluid() + table("bitmap 10"), kListed},
  };
}

class Files {
 public:
  [[nodiscard]] std::vector<std::string> flags(std::vector<std::string> others = {}) const {
    others.insert(others.end(), {"-var", "table", table_, "-var", "eam", eam_, "-var", "tersoff",
                                 tersoff_, "-var", "restart", directory_.path("restart")});
    return chain_.flags(others);
  }
  const TemporaryDirectory& directory() const { return directory_; }

 private:
  ChainFile chain_;
  TemporaryDirectory directory_;
  std::string table_ = directory_.write("soft.table", table_text());
  std::string eam_ = directory_.write("soft.eam", eam_text());
  std::string tersoff_ =
      directory_.write("soft.tersoff", "X X X 3 1 0.5 2 1.5 -0.4 0.8 0.3 1.2 2 1.2 0.15 2 5\n");
};

void expect_same_as_stock(const Hybrid& hybrid, bool on_every_set) {
  const Files files;
  const int ranks = ranks_for({hybrid.name, ""});
  const std::string script = observed(hybrid.script) + "\nrun 20";
  Simulation stock(WithoutPlugin{}, ranks, files.flags());
  if (!hybrid.needs.empty() && !stock.has_style("pair", hybrid.needs)) {
    GTEST_SKIP() << "This LAMMPS has no pair style " << hybrid.needs;
  }
  stock.run(script);
  const auto check = [&] {
    Simulation ours(ranks, files.flags({"-sf", "shf"}));
    ours.run(script);
    expect_same_state(ours, stock, hybrid.formulas);
    const std::string output = ours.output();
    EXPECT_TRUE(contains(output.substr(output.rfind("Setting up Verlet")), hybrid.path));
  };
  on_every_set ? on_every_instruction_set(check) : check();
}

class StockSubStyle : public testing::TestWithParam<Hybrid> {};

TEST_P(StockSubStyle, IsStockAtTemperatureZero) {
  if (contains(GetParam().script, "gauss") && !Simulation().has_style("pair", "gauss")) {
    GTEST_SKIP() << "This LAMMPS has no EXTRA-PAIR";
  }
  expect_same_as_stock(GetParam(), GetParam().path == kInKernel);
}

INSTANTIATE_TEST_SUITE_P(Listed, StockSubStyle, testing::ValuesIn(listed()), kName);
INSTANTIATE_TEST_SUITE_P(Partners, StockSubStyle, testing::ValuesIn(in_kernel()), kName);

// The pair styles of the table of shortcuts that no test above has: settings, and coefficients.
const std::vector<std::array<std::string, 3>> kOtherKnownStyles = {
    {"born", "1.4", "1 0.3 0.5 0 0"},
    {"buck", "1.4", "1 0.3 0"},
    {"cosine/squared", "1.4", "1 0.9 1.3"},
    {"coul/cut", "1.4", ""},
    {"coul/slater/cut", "0.3 1.4", ""},
    {"coul/wolf", "0.3 1.4", ""},
    {"gauss/cut", "1.4", "1 0.5 0.3"},
    {"harmonic/cut", "", "3 1.4"},
    {"lepton", "1.4", "exp(-r)"},
    {"lj/cut/coul/cut", "1.4", "1 0.03"},
    {"lj/cut/coul/debye", "1 1.4", "1 0.03"},
    {"lj/cut/coul/long", "1.4", "1 0.03\nkspace_style pppm 1e-2"},
    {"lj/cut/soft", "2 0.5 1.4", "1 0.5 0.3"},
    {"lj/expand", "1.4", "1 0.1 -0.1"},
    {"lj/gromacs", "1 1.4", "1 0.03"},
    {"lj/smooth/linear", "1.4", "1 0.03"},
    {"lj96/cut", "1.4", "1 0.03"},
    {"mie/cut", "1.4", "1 0.03 8 4"},
    {"morse", "1.4", "0.3 1 1"},
    {"nm/cut", "1.4", "1 0.03 8 4"},
    {"zero", "1.4", ""}};

TEST(KnownPairStyles, AreStockOnOurLists) {
  const Files files;
  Simulation stock(WithoutPlugin{}, 1, files.flags());
  Simulation ours(1, files.flags({"-sf", "shf"}));
  std::set<std::string> tested = {"table/shf", "gran/hertz/history",
                                  "granular"};  // in fix_scenes()
  for (const auto& [style, settings, coefficients] : kOtherKnownStyles) {
    tested.insert(style);
    if (!stock.has_style("pair", style)) continue;
    SCOPED_TRACE(style);
    const std::string script =
        observed("atom_style charge\n" + fluid()) +
        "set atom 1*20 charge 0.2\nset atom 201*220 charge -0.2\n" +
        overlay(style + " " + settings, "pair_coeff * * " + style + " " + coefficients) + "run 10";
    stock.run("clear\n" + script);
    ours.run(kClear + script);
    expect_same_state(ours, stock, {});
    EXPECT_TRUE(contains(ours.output(), style + " " + kListed));
  }
  std::string others;
  for (const auto& hybrids : {listed(), in_kernel()}) {
    for (const Hybrid& hybrid : hybrids) others += hybrid.script;
  }
  for (const ShortcutRow& row : shortcut_table()) {
    std::istringstream styles{std::string(row.styles)};
    for (std::string style; row.category == "pair" && styles >> style;)
      EXPECT_TRUE(tested.count(style) > 0 || contains(others, " " + style + " ")) << style;
  }
}

const std::string kTable = "pair_coeff * * table ${table} A\npair_coeff * * dpd/tstat 4.5\n";
const std::string kTableStyle =
    "pair_style hybrid/overlay table spline 200 dpd/tstat 1 1 1.2 1\n" + kTable;

TEST(Partners, GiveEachSchemeTheTrajectoryOfLammpsList) {
  const Files files;
  for (const Family& family : families()) {
    SCOPED_TRACE(family.arguments);
    const std::string script = fluid() + kTableStyle + family.fix() + "thermo 5\nrun 20";
    Simulation fused(2, files.flags({"-sf", "shf"}));
    Simulation listed(2, files.flags({"-sf", "shf"}));
    fused.run(script);
    listed.run(kOnTheList + script);
    EXPECT_TRUE(contains(fused.output(), kInKernel));
    EXPECT_LT(max_difference(fused.per_atom("v"), listed.per_atom("v")), 1e-8);
  }
}

TEST(Partners, KeepTheirRestartFilesReadableByStock) {
  const Files files;
  for (const bool is_alone : {true, false}) {
    const std::string style =
        is_alone ? "pair_style table linear 300\n"
                 : "pair_style hybrid/overlay table linear 300 dpd/tstat 0 0 1.2 1\n";
    const std::string coefficients = is_alone ? "pair_coeff * * ${table} B\n" : kTable;
    Simulation(2, files.flags({"-sf", "shf"}))
        .run(fluid() + style + coefficients + kMove + "run 5\nwrite_restart ${restart}");
    Simulation stock(WithoutPlugin{}, 2, files.flags());
    Simulation ours(2, files.flags({"-sf", "shf"}));
    for (Simulation* simulation : {&stock, &ours}) {
      simulation->run("read_restart ${restart}\n" + kObservers + coefficients + kMove + "run 10");
    }
    expect_same_state(ours, stock, {});
    EXPECT_EQ(static_cast<bool>(contains(ours.output(), kInKernel)), !is_alone);
  }
}

TEST(Tables, StopIfAPairIsCloserThanTheirStart) {
  const Files files;
  Simulation simulation(1, files.flags({"-sf", "shf"}));
  simulation.run(fluid() + kTableStyle + "set atom 1 x 1 y 1 z 1\nset atom 2 x 1.001 y 1 z 1");
  EXPECT_TRUE(contains(simulation.error_of("run 0"), "< table inner cutoff at step 0"));
}

TEST(Tables, NameTheFileAndTheCauseOfAFault) {
  const Files files;
  const std::string rows = "\n1 0.1 2 1\n2 0.5 1 1\n3 1.0 0 1\n";
  const std::vector<std::array<std::string, 3>> faults = {
      {"B\nN 3\n" + rows, "", "no section 'A'"},
      {"A\n", "", "ends before the line 'N"},
      {"A\nN 4\n" + rows, "", "ends after 3 of 4 rows"},
      {"A\nN 3" + rows, "", "a blank line must come before"},
      {"A\nN 1\n" + rows, "", "at least 2"},
      {"A\nN 3 RR 0.1 1\n" + rows, "", "'RR' is none of"},
      {"A\nN 3 R 0 1\n" + rows, "", "must start above 0"},
      {"A\nN 3 R 0.1\n" + rows, "", "a number is missing after '0.1'"},
      {"A\nN 3 BITMAP 0.1 1\n" + rows, "", "a power of 2"},
      {"A\nN 4\n" + rows + "4 1.1 x 0\n", "", "line 7: 'x' is not a finite number"},
      {"A\nN 4\n" + rows + "4 1.1 0\n", "", "row 4 of 4 needs"},
      {"A\nN 4\n" + rows + "4 0.9 0 0\n", "", "the distances must rise"},
      {std::string("\xFF\xFE"
                   "A\0\n\0",
                   6),
       "", "save it as UTF-8"},
      {"A\rN 2\r\r1 0.1 2 1\r2 0.5 1 1\r", "", "CR alone"},
      {"A\nN 3\n" + rows, " 1.5", "leaves out the cutoff 1.5"}};
  Simulation simulation(2, {"-sf", "shf"});
  simulation.run(box() + "pair_style table linear 10");
  for (const auto& [text, cutoff, cause] : faults) {
    const std::string path = files.directory().write("bad.table", text);
    const std::string error =
        simulation.error_of(("pair_coeff * * " + path).append(" A").append(cutoff));
    EXPECT_TRUE(contains(error, path));
    EXPECT_TRUE(contains(error, cause));
  }
  EXPECT_TRUE(contains(simulation.error_of("pair_coeff * * absent.table A"),
                       "'absent.table' cannot be opened"));
}

TEST(Tables, MayHaveAByteOrderMarkAndLineEndsOfWindows) {
  const Files files;
  const auto energy_with = [&](const std::string& text) {
    Simulation simulation(2, {"-sf", "shf", "-var", "table", files.directory().write("own", text)});
    simulation.run(fluid() + kTableStyle + "run 0");
    return simulation.value("pe");
  };
  const std::string text = table_text();
  const double expected = energy_with(text);
  for (const std::string& rest :
       {text, text.substr(text.find('A')), std::regex_replace(text, std::regex("\n"), "\r\n")}) {
    EXPECT_EQ(energy_with("\xEF\xBB\xBF" + rest), expected);
  }
}

// Each job is so lopsided that no load on the machine could change its largest part.
TEST(Advice, NamesThePartThatTookOverAThirdOnce) {
  const std::string charged = "atom_style charge\n" + fluid() +
                              "set atom 1 charge 1\nset atom 2 charge -1\n"
                              "pair_style dpd/coul/slater/long 1 1 1 0.25 1.5\npair_coeff * * 25 "
                              "4.5 yes\nkspace_style pppm 1e-3\nkspace_modify mesh 20 20 20\n" +
                              kMove;
  const std::string stock =
      fluid() + overlay("soft 4", "pair_coeff * * soft 0.001\nneighbor 1 bin");
  const std::string listed =
      fluid() + kOnTheList +
      "pair_style dpd 1 1 1\npair_coeff * * 25 4.5\nneighbor 4 multi\nneigh_modify check no\n" +
      kMove;
  const std::string linking =
      "atom_style bond\n" + box(kBlock, "bond/types 1") + kRandomAtoms + kMassesAndVelocities +
      "pair_style dpd 1 1 1\npair_coeff * * 25 4.5\nneighbor 3 bin\nneigh_modify check no\n"
      "fix link all bond/create 1 1 2 0.01 1 prob 0 1\n" +
      kMove;
  for (const auto& [script, advice] : std::vector<std::array<std::string, 2>>{
           {linking, "went to fixes, among them bond/create, which searches for pairs: let it"},
           {charged, "went to kspace_style pppm: try a longer Coulomb cutoff"},
           {stock, "went to LAMMPS's own pair soft: shorten"},
           {listed, "went to LAMMPS's neighbor list: the cause is variable shf_search"}}) {
    Simulation simulation(1, {"-sf", "shf"});
    if (script == charged && !simulation.has_style("kspace", "pppm")) continue;
    if (script == linking && !simulation.has_style("fix", "bond/create")) continue;
    simulation.run(script + "run 10");
    EXPECT_FALSE(contains(simulation.output(), "went to"));
    simulation.run("run 50\nrun 50");
    const std::string output = simulation.output();
    EXPECT_TRUE(contains(output, advice));
    EXPECT_EQ(output.find(advice), output.rfind(advice));
  }
}

TEST(Advice, NamesADpdStyleThatThePluginLacks) {
  for (const bool has_suffix : {true, false}) {
    Simulation simulation(
        1, has_suffix ? std::vector<std::string>{"-sf", "shf"} : std::vector<std::string>{});
    if (!simulation.has_style("pair", "dpd/fdt")) GTEST_SKIP() << "This LAMMPS has no dpd/fdt";
    simulation.run(fluid() + "pair_style dpd/fdt 1 1 1\npair_coeff * * 25 3\nrun 0");
    EXPECT_EQ(static_cast<bool>(
                  contains(simulation.output(), "SHF: the plugin has no version of pair dpd/fdt")),
              has_suffix);
  }
}

}  // namespace
}  // namespace shf::test
