// The four plain pair styles against stock LAMMPS, in the settings that scripts have.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/same_as_stock.h"
#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

const std::string kDpd = R"(
  pair_style dpd 0 1 1
  pair_coeff 1 1 25 4.5
  pair_coeff 1 2 35 6 1.1
  pair_coeff 2 2 20 3 0.85
)";
const std::string kExt = R"(
  pair_style dpd/ext 0 1 1
  pair_coeff 1 1 25 4.5 2 1 1
  pair_coeff 1 2 35 3 1.5 0.5 0.75 1.1
  pair_coeff 2 2 20 3 0 0.25 1 0.85
)";
const std::string kTstat =
    "pair_style dpd/tstat 0 0 1 1\npair_coeff * * 4.5\npair_coeff 1 2 6 1.1\n";
const std::string kExtTstat =
    "pair_style dpd/ext/tstat 0 0 1 1\npair_coeff * * 4.5 2 1 0.5\npair_coeff 1 2 3 1 0.5 1 1.1\n";
const std::string kOverlay = R"(
  pair_style hybrid/overlay dpd 0 1 1 dpd/ext/tstat 0 0 1.2 1 dpd 0 0.7 1
  pair_coeff * * dpd 1 20 2
  pair_coeff 1 * dpd/ext/tstat 2 1 0.5 1
  pair_coeff 2 2 dpd 2 10 3
)";

const std::string kNve = "fix move all nve\n";
const std::string kPrism = "prism 0 5 0 4.5 0 4 1.5 -1 1.2";
const std::string kFluid = fluid();
const std::string kPlain = kFluid + kDpd + kNve;

std::string melt(const std::string& weights, const std::string& region = kBlock) {
  return "special_bonds " + weights + "\n" + chains(region);
}

// Every atom of a face of the box or of a subdomain lies exactly on it.
std::string lattice(const std::string& region) {
  return "lattice sc 8\n" + box(region + " units box") +
         "create_atoms 1 box\nset group all type/fraction 2 0.5 3\n" + kMassesAndVelocities + kDpd +
         kNve;
}

std::vector<Setting> styles() {
  return {
      {"Dpd", kPlain},
      {"DpdOnFourRanks", kPlain},
      {"Tstat", kFluid + kTstat + kNve},
      {"Ext", kFluid + kExt + kNve},
      {"ExtTstat", kFluid + kExtTstat + kNve},
      {"NewtonOff", "newton off\n" + kPlain},
      {"ExtNewtonOff", "newton off\n" + kFluid + kExt + kNve},
      {"RealUnits",
       "units real\n" + kFluid + "pair_style dpd 0 1 1\npair_coeff * * 2 30\ntimestep 1\n" + kNve},
      {"PerAtomMasses", "atom_style sphere\n" + box() + kRandomAtoms +
                            "set type 1 mass 1\nset type 2 mass 3\n" + kDpd + kNve},
      {"TypeLabels", kFluid + R"(
          labelmap atom 1 oil 2 water
          pair_style dpd 0 1 1
          pair_coeff oil oil 25 4.5
          pair_coeff water oil 35 6
          pair_coeff water water 20 3
        )" + kNve},
      {"CoincidentAtoms", kPlain + R"(
          create_atoms 1 single 1 1 1
          create_atoms 2 single 1 1 1
          create_atoms 1 single 0 0 0
          create_atoms 2 single 0 0 0)"},
      {"NewCoefficientsWithoutSetUp", kPlain + "run 5\npair_coeff 1 1 60 2\nrun 5 pre no"},
      {"NewCoefficientsAndStyleBetweenRuns",
       kPlain + "run 5\npair_coeff 1 2 15 9 1.3\nrun 5\nreset_timestep 0\n" + kExt},
  };
}

std::vector<Setting> hybrids() {
  const std::string with_soft = R"(
    pair_style hybrid dpd 0 1 1 soft 1.2
    pair_coeff 1 * dpd 25 4.5
    pair_coeff 2 2 soft 8
  )";
  return {
      {"Hybrid", kFluid + with_soft + kNve},
      {"HybridNewtonOff", "newton off\n" + kFluid + with_soft + kNve},
      {"HybridWithNone", kFluid + with_soft + "pair_coeff 1 2 none\n" + kNve},
      {"HybridOfTwoDpdStyles", kFluid + R"(
          pair_style hybrid dpd 0 1 1 dpd/ext 0 1 1
          pair_coeff * * dpd 25 4.5
          pair_coeff 1 2 dpd/ext 30 3 2 0.5 1
        )" + kNve},
      {"OverlayOnLennardJones", lattice("block 0 3 0 3 0 3") + R"(
          pair_style hybrid/overlay lj/cut 1.1 dpd/tstat 0 0 1 1
          pair_coeff * * lj/cut 1 0.42
          pair_coeff * * dpd/tstat 2
          timestep 0.002)"},
      {"OverlayOfThreeDpdStyles", kFluid + kOverlay + kNve},
      {"ScaledHybrid", kFluid + R"(
          pair_style hybrid/scaled 0.6 dpd 0 1 1 0.3 soft 1
          pair_coeff * * dpd 25 4.5
          pair_coeff * * soft 8
        )" + kNve},
      {"OwnBondWeightsForEachSubStyle", melt("lj 0.5 0.5 0.5") + kOverlay + R"(
          pair_modify pair dpd 1 special lj 0 0.3 1
          pair_modify pair dpd/ext/tstat special lj 1 1 1
        )" + kNve},
  };
}

std::vector<Setting> bonds_and_exclusions() {
  const std::string excluding = melt("lj 0.5 1 1") + kDpd + kNve + "group one type 1\n";
  return {
      {"Bonds000", melt("lj 0 0 0") + kDpd + kNve},
      {"Bonds011", melt("lj 0 1 1") + kDpd + kNve},
      {"Bonds111", melt("lj/coul 1 1 1") + kDpd + kNve},
      {"FractionalBondWeights", melt("lj 0.5 0.2 0.7") + kDpd + kNve},
      {"FractionalBondWeightsExt", melt("lj 0.5 0.2 0.7") + kExt + kNve},
      {"FractionalBondWeightsTstat", melt("lj 0.5 0.2 0.7") + kTstat + kNve},
      {"FractionalBondWeightsExtTstat", melt("lj 0.5 0.2 0.7") + kExtTstat + kNve},
      {"BondsBetweenDistantIds",
       melt("lj 0 0.2 0.7") + kDpd + kNve + "create_bonds many all all 1 0 0.15"},
      {"BondsNewtonOff", "newton off\n" + melt("lj 0 0.5 1") + kDpd + kNve},
      {"BondsTriclinic", melt("lj 0 0.5 1", kPrism) + kDpd + kNve},
      // Stock decides which image of a partner is the bonded one only when it builds its list.
      {"BondsInAThinBox",
       melt("lj 0 0.5 1", "block 0 12 0 4 0 1.9") + kDpd + kNve + "neigh_modify check no"},
      {"NewBondWeightsBetweenRuns",
       melt("lj 0 1 1") + kDpd + kNve + "run 5\nspecial_bonds lj 0.5 0 0\n"},
      {"BondsCreatedOnTheWay",
       melt("lj 0 0.5 1") + kDpd + kNve +
           "fix link all bond/create 4 1 2 0.5 1 iparam 3 1 jparam 3 2",
       {"bonds"}},
      {"BondsBrokenOnTheWay",
       melt("lj 0 0.5 1") + kDpd + kNve + "fix cut all bond/break 4 1 0.6",
       {"bonds"}},
      {"BondsBreakingBetweenBuilds",
       "newton on off\nspecial_bonds lj 0 1 1 coul 1 1 1\natom_style bond\n" +
           box(kBlock, "bond/types 1 extra/bond/per/atom 12 extra/special/per/atom 99") +
           kRandomAtoms + kMassesAndVelocities + kDpd + kNve + R"(
          bond_style zero
          bond_coeff 1
          special_bonds lj 0 1 1 coul 0 1 1
          create_bonds many all all 1 0 0.6
          special_bonds lj 0 1 1 coul 1 1 1
          bond_style bpm/spring
          bond_coeff 1 20 0.2 0
          neighbor 1.0 bin)",
       {"bonds"},
       "bond_style bpm/spring",
       "bond bpm/spring"},
      {"ExcludedTypes", kPlain + "neigh_modify exclude type 1 2"},
      {"ExcludedGroups", excluding + "group few id 1:60\nneigh_modify exclude group one few"},
      {"ExcludedWithinMolecules", excluding + "neigh_modify exclude molecule/intra one"},
      {"ExcludedBetweenMolecules", excluding + "neigh_modify exclude molecule/inter one"},
      {"ExcludedInAHybrid", kFluid + kOverlay + kNve + "neigh_modify exclude type 2 2"},
  };
}

std::vector<Setting> boxes() {
  const std::string in_plane = "fix flat all enforce2d\n";
  const std::string unbalanced =
      box("block 0 12 0 4.5 0 4") + "region drop block 1 6 0 4.5 0 4\n" +
      "create_atoms 1 random 130 1 drop\ncreate_atoms 2 random 110 2 drop\n" +
      kMassesAndVelocities + kDpd + kNve;
  return {
      {"TwoDimensions", "dimension 2\n" + fluid("block 0 9 0 8 -0.5 0.5") + kDpd + kNve + in_plane},
      {"TwoDimensionsExtTriclinic",
       "dimension 2\n" + fluid("prism 0 9 0 8 -0.5 0.5 3 0 0") + kExt + kNve + in_plane},
      {"Triclinic", fluid(kPrism) + kDpd + kNve},
      {"TriclinicNewtonOff", "newton off\n" + fluid(kPrism) + kExt + kNve},
      {"ShearedThroughAFlip", fluid("prism 0 5 0 4.5 0 4 2.3 0 0") + kDpd + kNve +
                                  "fix shear all deform 1 xy erate 0.6 remap v"},
      {"Compressed", kPlain + "fix squeeze all deform 1 x erate -0.5 y erate 0.2 remap x"},
      {"FixedBoundaries", "boundary f p f\n" + kPlain +
                              "fix walls all wall/reflect xlo EDGE xhi EDGE zlo EDGE zhi EDGE"},
      {"ShrinkWrapped", "boundary s m s\n" + kPlain},
      {"ThinnerThanTwoCutoffs", fluid("block 0 40 0 1.5 0 1.3") + kDpd + kNve},
      {"ThinnerThanOneCutoff", fluid("block 0 16 0 7 0 0.7") + kExt + kNve},
      {"ThinAndTriclinic", fluid("prism 0 30 0 1.8 0 1.5 0.4 0.5 0.6") + kDpd + kNve},
      {"FourRanksThinnerThanTheCutoff",
       "processors 1 1 *\n" + fluid("block 0 8 0 7 0 1.6") + kDpd + kNve},
      {"FarFromTheOrigin", fluid("block 10000 10005 -20004.5 -20000 5000 5004") + kDpd + kNve},
      {"AtomsOnFacesOfFourRanks", lattice("block 0 4 0 3 0 3")},
      {"AtomsOnFacesNewtonOff", "newton off\n" + lattice("block -2 2 -1.5 1.5 0 3")},
      {"AtomsOnTriclinicFaces", lattice("prism 0 4 0 3 0 3 1 0.5 0.5")},
      {"FourRanksTiledAndBalanced",
       "comm_style tiled\n" + unbalanced + "fix even all balance 5 1.0 rcb"},
      {"ShiftBalanced", unbalanced + "fix even all balance 5 1.0 shift x 10 1.0"},
      {"BalancedByNeighbors", unbalanced + "run 0\nbalance 1.0 shift x 10 1.0 weight neigh 0.8"},
      {"FourRanksSomeWithoutAtoms", unbalanced},
  };
}

std::vector<Setting> neighbor_settings() {
  const std::string multi = "neighbor 0.3 multi\n";
  const std::string from_template = "molecule chain ${chain}\natom_style template chain\n";
  return {
      {"NoSkin", kPlain + "neighbor 0 bin\nneigh_modify check no"},
      {"WideSkinAndGhosts", kPlain + "neighbor 1.5 bin\ncomm_modify cutoff 3"},
      {"NoBins", kPlain + "neighbor 0.3 nsq"},
      {"GhostCutoffsByCollection", kPlain + multi + "comm_modify mode multi"},
      {"Multi", kPlain + multi},
      {"MultiBondsNewtonOff", "newton off\n" + melt("lj 0 0.5 1") + kExt + kNve + multi},
      {"MultiOverlay", kFluid + kOverlay + kNve + multi},
      {"VeryUnequalCutoffs",
       kPlain + multi + "pair_coeff 2 2 20 3 0.2",
       {},
       "neighbor multi with very unequal"},
      {"ReducedGhostsOnFourRanks",
       kPlain + kReducedGhosts + "pair_coeff 2 2 5 1 1.9\npair_coeff 1 2 9 2 1.6"},
      {"ReducedGhostsWithVeryUnequalCutoffs",
       kPlain + kReducedGhosts + "run 3\npair_coeff 2 2 20 3 0.2",
       {},
       "neighbor multi with very unequal"},
      {"ListOnRequest", kPlain + kOnTheList, {}, "variable shf_search (remove it"},
      {"ListWithBondsNewtonOff",
       "newton off\n" + melt("lj 0 0.5 1") + kExt + kNve + kOnAnyList,
       {},
       "neigh_modify include"},
      {"ListInAnOverlay", kFluid + kOverlay + kNve + kOnTheList, {}, "variable shf_search"},
      // LAMMPS never clears the forces on the atoms that are left out.
      {"Include",
       kPlain + R"(
          group one type 1
          group two type 2
          atom_modify first one
          neigh_modify include one
          fix clear two setforce 0 0 0)",
       {},
       "neigh_modify include"},
      {"Once", kPlain + "neighbor 0.8 bin\nneigh_modify once yes", {}, "neigh_modify once"},
      {"HybridMolecular",
       melt("lj 0.5 1 1") + R"(
          pair_style hybrid/molecular dpd 0 1 1 dpd 0 1 1
          pair_coeff * * dpd 1 10 2
          pair_coeff * * dpd 2 25 4.5
        )" +
           kNve,
       {},
       "pair_style hybrid/molecular"},
      {"TemplateWithBondWeights",
       "special_bonds lj 0 0.5 1\n" + from_template + box(kBlock, kTopology) + kChains + kDpd +
           kNve,
       {},
       "special_bonds with atom_style template"},
      {"TemplateWithoutBondWeights", "special_bonds lj/coul 1 1 1\n" + from_template +
                                         box(kBlock, kTopology) + kChains + kDpd + kNve},
  };
}

std::vector<Setting> computes_and_fixes() {
  const std::string groups = "group one type 1\ngroup two type 2\n";
  const std::string tallies = groups + R"(
    compute energy one pe/tally two
    compute push one force/tally two
    compute part one stress/tally two
    thermo_style custom step pe press c_total[1] c_energy c_push c_part
  )";
  const std::vector<std::string> tallied = {"c_energy", "c_push", "c_part"};
  const std::string omp = "package omp 2\n";
  return {
      {"GroupGroup",
       kPlain + groups + "compute across one group/group two\n" +
           "thermo_style custom step pe press c_total[1] c_across",
       {"c_across", "c_across[1]", "c_across[3]"}},
      {"PairLocal",
       melt("lj 0.5 1 1") + kExt + kNve + R"(
          compute pairs all pair/local dist eng force
          compute sums all reduce ave c_pairs[*] inputs local
          thermo_style custom step pe press c_total[1] c_sums[1])",
       {"c_sums[1]", "c_sums[2]", "c_sums[3]"}},
      {"ComputesWithTheirOwnLists",
       kPlain + R"(
          compute rdf all rdf 5
          compute near all coord/atom cutoff 0.9
          compute mean all reduce ave c_near
          thermo_style custom step pe press c_total[1] c_rdf[3][2] c_mean)",
       {"c_rdf[3][2]", "c_mean"}},
      {"DeletedOverlaps", kPlain + "delete_atoms overlap 0.3 all all", {"atoms"}},
      {"CentroidStress",
       melt("lj 0 1 1") + kExt + kNve + R"(
          compute centroid all centroid/stress/atom NULL virial
          compute sums all reduce sumabs c_centroid[*]
          thermo_style custom step pe press c_total[1] c_sums[1])",
       {"c_sums[1]/atoms", "c_sums[4]/atoms", "c_sums[7]/atoms"}},
      {"Tally", kPlain + tallies, tallied, "", "compute pe/tally"},
      {"TallyNewtonOff", "newton off\n" + kPlain + tallies, tallied, "", "compute pe/tally"},
      {"TallyOnTheList", kPlain + kOnTheList + tallies, tallied, "variable shf_search",
       "compute pe/tally"},
      {"NveLimit", kFluid + kDpd + "fix move all nve/limit 0.01"},
      {"Nvt", kFluid + kDpd + "fix move all nvt temp 1 1 0.5"},
      {"Npt", fluid(kPrism) + kDpd + "fix move all npt temp 1 1 0.5 tri 20 20 1", {"vol", "xy"}},
      {"RigidBodies", melt("lj 0 0 0") + kDpd + "fix move all rigid molecule"},
      {"SmallRigidBodies", melt("lj 0 0 0") + kExt + "fix move all rigid/small molecule"},
      {"Shake", melt("lj 0 1 1") + kDpd + kNve +
                    "group ends id 1:240:5 2:240:5\nfix stiff ends shake 1e-10 100 0 b 1"},
      {"Respa",
       melt("lj 0 1 1") + kDpd + kNve + "run_style respa 2 3 bond 1 pair 2",
       {},
       "run_style respa"},
      {"ThreadedBondsBeside", omp + melt("lj 0 1 1") + kDpd + R"(
          bond_style harmonic/omp
          bond_coeff 1 40 0.45
          fix move all nve/omp)"},
      {"ThreadedSubStyleBeside", omp + kFluid + R"(
          pair_style hybrid/overlay soft/omp 1 dpd/tstat 0 0 1 1
          pair_coeff * * soft/omp 8
          pair_coeff * * dpd/tstat 4.5
        )" + kNve},
      {"ThreadsUnused", omp + kPlain},
      {"LongRangeCharges",
       "atom_style charge\n" + kFluid + R"(
          set type 1 charge 0.11
          set type 2 charge -0.13
          pair_style hybrid/overlay dpd 0 1 1 coul/long 2
          pair_coeff * * dpd 25 4.5
          pair_coeff * * coul/long
          kspace_style ewald 1e-4
        )" +
           kNve,
       {},
       "",
       "kspace ewald"},
  };
}

class SameAsStock : public testing::TestWithParam<Setting> {};

TEST_P(SameAsStock, AtTemperatureZero) {
  expect_same_as_stock(GetParam());
}

INSTANTIATE_TEST_SUITE_P(Styles, SameAsStock, testing::ValuesIn(styles()), kName);
INSTANTIATE_TEST_SUITE_P(Hybrids, SameAsStock, testing::ValuesIn(hybrids()), kName);
INSTANTIATE_TEST_SUITE_P(Pairs, SameAsStock, testing::ValuesIn(bonds_and_exclusions()), kName);
INSTANTIATE_TEST_SUITE_P(Boxes, SameAsStock, testing::ValuesIn(boxes()), kName);
INSTANTIATE_TEST_SUITE_P(Neighbors, SameAsStock, testing::ValuesIn(neighbor_settings()), kName);
INSTANTIATE_TEST_SUITE_P(Beside, SameAsStock, testing::ValuesIn(computes_and_fixes()), kName);

TEST(Minimize, FeelsOnlyTheConservativeForce) {
  const ChainFile chain;
  const std::string start = observed(melt("lj 0.5 1 1"));
  const std::string relax = "min_style sd\nminimize 0 0 10 100";
  Simulation stock(WithoutPlugin{}, 2, chain.flags());
  stock.run(start + "pair_style dpd 0 1 1\npair_coeff * * 25 0\n" + relax);
  for (const char* integrator : {"nve", "shf gw", "shf ba"}) {
    SCOPED_TRACE(integrator);
    Simulation ours(2, chain.flags({"-sf", "shf"}));
    ours.run(start + "pair_style dpd 1 1 1\npair_coeff * * 25 4.5\nfix move all " + integrator +
             "\n" + relax);
    expect_same_state(ours, stock, {"step"});
  }
}

TEST(ALongerCutoff, RefusesARunWithoutSetUp) {
  Simulation ours(2, {"-sf", "shf"});
  ours.run(kPlain + "run 1\npair_coeff 1 1 25 4.5 1.5");
  EXPECT_TRUE(contains(ours.error_of("run 1 pre no"), "without 'pre no'"));
}

}  // namespace
}  // namespace shf::test
