// `-sf shf` changes nothing but the noise. So at temperature 0, where drag acts and noise does not,
// one script must give the same results with and without it.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <ostream>
#include <string>
#include <vector>

#include "kernel/simd.h"
#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {

constexpr double kSameAsStock = 1e-8;

struct Setting {
  std::string name;  // runs on two ranks, unless this says "OneRank", "ThreeRanks" or "FourRanks"
  std::string script;
  std::vector<std::string> formulas = {};  // to compare, beside what all settings compare
  std::string list_reason = {};            // empty for the styles' own search
  std::string needs = {};                  // a style of an optional package: "compute pe/tally"
};

inline std::ostream& operator<<(std::ostream& out, const Setting& setting) {
  return out << setting.script;
}

inline const std::string kObservers = R"(
  compute energies all pe/atom
  compute stresses all stress/atom NULL virial
  compute total all reduce sum c_energies c_stresses[1]
  thermo_style custom step pe press c_total[1]
)";

inline void expect_same_state(Simulation& ours, Simulation& stock,
                              std::vector<std::string> formulas) {
  for (const char* name : {"xu", "v", "f", "c_energies", "c_stresses"}) {
    EXPECT_LT(max_difference(ours.per_atom(name), stock.per_atom(name)), kSameAsStock) << name;
  }
  formulas.insert(formulas.end(), {"pe", "pxx", "pyy", "pzz", "pxy", "pxz", "pyz"});
  for (const std::string& formula : formulas) {
    EXPECT_NEAR(ours.value(formula), stock.value(formula), kSameAsStock) << formula;
  }
}

// The observers go in as soon as there is a box, so that a setting can add to them.
inline std::string observed(std::string script) {
  return script.insert(script.find('\n', script.find("create_box")), kObservers);
}

inline int ranks_for(const Setting& setting) {
  if (contains(setting.name, "OneRank")) return 1;
  if (contains(setting.name, "ThreeRanks")) return 3;
  return contains(setting.name, "FourRanks") ? 4 : 2;
}

// Calls `check` for each instruction set, and ends with the fastest.
template <class Check>
void on_every_instruction_set(Check check) {
  const std::vector<std::string> targets = simd_targets();
  for (auto target = targets.rbegin(); target != targets.rend(); ++target) {
    SCOPED_TRACE(*target);
    setenv("SHF_SIMD", target->c_str(), 1);
    check();
  }
  unsetenv("SHF_SIMD");
}

inline void expect_same_as_stock(const Setting& setting) {
  const ChainFile chain;
  const int ranks = ranks_for(setting);
  Simulation stock(WithoutPlugin{}, ranks, chain.flags());
  Simulation ours(ranks, chain.flags({"-sf", "shf"}));
  if (const auto gap = setting.needs.find(' '); gap != std::string::npos) {
    if (!stock.has_style(setting.needs.substr(0, gap), setting.needs.substr(gap + 1))) {
      GTEST_SKIP() << "This LAMMPS has no " << setting.needs;
    }
  }
  for (Simulation* simulation : {&stock, &ours}) {
    simulation->run(observed(setting.script) + "\nrun 20");
  }
  expect_same_state(ours, stock, setting.formulas);

  const std::string search = setting.list_reason.empty()
                                 ? "with its own pair search"
                                 : "with LAMMPS's neighbor list, because of " + setting.list_reason;
  const std::string output = ours.output();
  EXPECT_TRUE(contains(output, "SHF: pair "));
  EXPECT_TRUE(contains(output, search));
}

}  // namespace shf::test
