// Pieces of input scripts for small systems, and helpers for the tests that put them together.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <ostream>
#include <string>
#include <vector>

#include "support/simulation.h"
#include "support/temporary_directory.h"

namespace shf::test {

inline const std::string kBlock = "block 0 5 0 4.5 0 4";
inline const std::string kRandomAtoms =
    "create_atoms 1 random 130 1 NULL\ncreate_atoms 2 random 110 2 NULL\n";
inline const std::string kMassesAndVelocities =
    "mass 1 1\nmass 2 2\nvelocity all create 1 3 loop geom\n";

// Room for bonds, as keywords of create_box.
inline const std::string kTopology =
    "bond/types 1 angle/types 1 extra/bond/per/atom 4 extra/angle/per/atom 3 "
    "extra/special/per/atom 60";
inline const std::string kBondStyles = R"(
  bond_style harmonic
  bond_coeff 1 40 0.45
  angle_style cosine
  angle_coeff 1 2
  comm_modify cutoff 2
)";
inline const std::string kChains =
    "create_atoms 0 random 48 1 NULL mol chain 2\n" + kBondStyles + kMassesAndVelocities;

// An empty box for two types of atoms.
inline std::string box(const std::string& region = kBlock, const std::string& keywords = "") {
  return "region box " + region + "\ncreate_box 2 box " + keywords +
         "\ncomm_modify vel yes\ntimestep 0.01\n";
}

// 240 atoms at random, overlapping positions.
inline std::string fluid(const std::string& region = kBlock) {
  return box(region) + kRandomAtoms + kMassesAndVelocities;
}

// 48 chains of five beads. The simulation needs the flags of a ChainFile.
inline std::string chains(const std::string& region = kBlock) {
  return "atom_style molecular\n" + box(region, kTopology) + "molecule chain ${chain}\n" + kChains;
}

class ChainFile {
 public:
  // Command-line flags that set the variable `chain` to the path of the molecule file.
  [[nodiscard]] std::vector<std::string> flags(std::vector<std::string> others = {}) const {
    others.insert(others.end(), {"-var", "chain", path_});
    return others;
  }

 private:
  TemporaryDirectory directory_;
  std::string path_ = directory_.write(
      "chain.mol",
      "A bent chain\n\n5 atoms\n4 bonds\n3 angles\n"
      "\nCoords\n\n1 0 0 0\n2 0.4 0.1 0\n3 0.5 0.5 0.1\n4 0.3 0.6 0.5\n5 0 0.3 0.6\n"
      "\nTypes\n\n1 1\n2 1\n3 1\n4 2\n5 2\n"
      "\nBonds\n\n1 1 1 2\n2 1 2 3\n3 1 3 4\n4 1 4 5\n"
      "\nAngles\n\n1 1 1 2 3\n2 1 2 3 4\n3 1 3 4 5\n"
      "\nSpecial Bond Counts\n\n1 1 1 1\n2 2 1 1\n3 2 2 0\n4 2 1 1\n5 1 1 1\n"
      "\nSpecial Bonds\n\n1 2 3 4\n2 1 3 4 5\n3 2 4 1 5\n4 3 5 2 1\n5 4 3 2\n");
};

// One of each way that fix shf has of taking a step.
struct Family {
  std::string name;
  std::string arguments;

  [[nodiscard]] std::string fix(const std::string& group = "all") const {
    return "fix move " + group + " shf " + arguments + "\n";
  }
  [[nodiscard]] bool is_ba() const { return arguments.rfind("ba", 0) == 0; }
};

inline std::ostream& operator<<(std::ostream& out, const Family& family) {
  return out << family.arguments;
}

inline std::vector<Family> families() {
  return {{"Gw", "gw"},
          {"Gcc", "gcc"},
          {"Ab1", "ab1 tol 1e-13"},
          {"IndependentNoise", "ab6 beta 0.5 noise independent tol 1e-13"},
          {"BaExplicit", "ba"},
          {"BaImplicit", "ba drag implicit tol 1e-13"},
          {"Shadow", "shadow"},
          {"ShadowImplicit", "shadow drag implicit tol 1e-13"},
          {"Substeps", "shadow substeps 3"},
          {"Auto", "auto"}};
}

inline const std::string kReducedGhosts =
    "neighbor 0.3 multi\ncomm_modify mode multi reduce/multi\n";

// Makes the pair styles fall back to LAMMPS's neighbour list, and changes nothing else.
inline const std::string kOnTheList = "variable shf_search string lammps\n" + kReducedGhosts;

// The same with newton off too, once all atoms are there.
inline const std::string kOnAnyList =
    "group everyone union all\natom_modify first everyone\nneigh_modify include everyone\n";

// Names a parameterised test after the `name` of its parameter.
inline const auto kName = [](const auto& test) { return test.param.name; };

inline testing::AssertionResult contains(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "'" << part << "' is not in '" << text << "'";
}

// What follows the first occurrence of the phrase.
inline std::string after(const std::string& text, const std::string& phrase) {
  const std::size_t place = text.find(phrase);
  return place == std::string::npos ? "" : text.substr(place + phrase.size());
}

inline int count(const std::string& text, const std::string& phrase) {
  return contains(text, phrase) ? 1 + count(after(text, phrase), phrase) : 0;
}

struct Estimate {
  double mean;
  double error;  // the standard error
};

inline Estimate estimate(const std::vector<double>& samples) {
  const auto count = static_cast<double>(samples.size());
  double mean = 0;
  for (const double sample : samples) mean += sample / count;
  double variance = 0;
  for (const double sample : samples) variance += std::pow(sample - mean, 2) / (count - 1);
  return {mean, std::sqrt(variance / count)};
}

// Time averages of equal-style formulas, from blocks. These start at multiples of `steps`.
inline std::vector<Estimate> time_averages(Simulation& simulation,
                                           const std::vector<std::string>& formulas, int steps,
                                           int every = 5) {
  // An error from a dozen blocks is so often too small that right code would fail on some CPUs.
  constexpr int kBlocks = 40;
  std::string script;
  std::string values;
  for (std::size_t k = 0; k < formulas.size(); ++k) {
    script += "variable averaged" + std::to_string(k) + " equal " + formulas[k] + "\n";
    values += " v_averaged" + std::to_string(k);
  }
  // With a second value, the fix gives a vector however many formulas there are.
  simulation.run(script + "fix block all ave/time " + std::to_string(every) + " " +
                 std::to_string(steps / every) + " " + std::to_string(steps) + values +
                 " v_averaged0");
  std::vector<std::vector<double>> blocks(formulas.size());
  simulation.run("run " + std::to_string(steps - std::lround(simulation.value("step")) % steps));
  for (int block = 0; block < kBlocks; ++block) {
    simulation.run("run " + std::to_string(steps) + " post no");
    for (std::size_t k = 0; k < formulas.size(); ++k) {
      blocks[k].push_back(simulation.value("f_block[" + std::to_string(k + 1) + "]"));
    }
  }
  simulation.run("unfix block");
  std::vector<Estimate> estimates;
  estimates.reserve(blocks.size());
  for (const std::vector<double>& samples : blocks) estimates.push_back(estimate(samples));
  return estimates;
}

// Within four standard errors, and the `bias` that the time step accounts for. An estimate that is
// too rough to tell anything fails too.
inline testing::AssertionResult agrees(const Estimate& found, double expected, double bias,
                                       double largest_error) {
  if (std::abs(found.mean - expected) <= 4 * found.error + bias && found.error <= largest_error) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << found.mean << " +- " << found.error << " is not " << expected;
}

}  // namespace shf::test
