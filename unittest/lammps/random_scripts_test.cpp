// Properties that must hold for any legal script. Set SHF_RANDOM_SCRIPTS to try more of them.

#include <gtest/gtest.h>

#include <cstdlib>
#include <string>

#include "support/model.h"
#include "support/script_generator.h"
#include "support/script_parts.h"
#include "support/shared_start.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

int script_count() {
  const char* wanted = std::getenv("SHF_RANDOM_SCRIPTS");
  return wanted != nullptr ? std::atoi(wanted) : 16;
}

class AnyScript : public testing::TestWithParam<int> {
 protected:
  [[nodiscard]] std::string newton() const {
    return script_.system.substr(0, script_.system.find('\n') + 1);
  }
  [[nodiscard]] std::string styles(const std::string& temperature, const std::string& fix) const {
    return "variable table index " + table_ + "\nvariable T index " + temperature +
           "\nvariable fix index \"" + fix + "\"\n" + script_.settings + "fix move moved ${fix}\n" +
           script_.fixes;
  }
  [[nodiscard]] std::string with_commands(const std::string& run) const {
    return run + script_.commands[0] + run + script_.commands[1] + run;
  }

  RandomScript script_ = random_script(GetParam());
  ChainFile chain_;
  SharedStart start_{script_.system, chain_.flags()};
  TemporaryDirectory directory_;
  std::string table_ = directory_.write("table", bump_table());
  std::vector<std::string> suffix_ = chain_.flags({"-sf", "shf"});
};

TEST_P(AnyScript, IsTheSameAsStockWithoutNoise) {
  const std::string text = script_.system + styles("0", "nve") +
                           "thermo_style custom step pe press\n" + with_commands("run 18\n");
  SCOPED_TRACE(text);
  Simulation stock(WithoutPlugin{}, script_.ranks, chain_.flags());
  stock.run(text);
  Simulation ours(script_.ranks, suffix_);
  ours.run(text);
  EXPECT_LT(max_difference(phase_point(ours), phase_point(stock)), 1e-8);
  for (const char* formula : {"pe", "press", "pxy"})
    EXPECT_NEAR(ours.value(formula), stock.value(formula), 1e-8) << formula;
}

TEST_P(AnyScript, IsTheSameUnderFixShfOnOtherRanksAndWithOutput) {
  const std::string start = newton() + start_.read() + styles("1", "shf " + script_.scheme);
  SCOPED_TRACE(script_.system + start + with_commands("run 8\n"));
  Simulation one(script_.ranks, suffix_);
  one.run(start + with_commands("run 8\n"));
  Simulation other(script_.other_ranks, suffix_);
  other.run(start + "thermo 1\n" + with_commands("run 8\n"));
  EXPECT_LT(max_difference(phase_point(other), phase_point(one)), 1e-7);
}

TEST_P(AnyScript, IsTheSameUnderFixShfAcrossSplitsAndRestarts) {
  // The ab schemes take their forces again when a run starts, which shear or a drag would change.
  const bool is_ab = script_.scheme == "gw" || contains(script_.scheme, "ab1");
  const std::string scheme = is_ab && (script_.is_sheared || contains(script_.fixes, "viscous"))
                                 ? "shadow"
                                 : script_.scheme;
  const std::string later = styles("1", "shf " + scheme);
  SCOPED_TRACE(script_.system + later);
  Simulation whole(script_.ranks, suffix_);
  whole.run(newton() + start_.read() + later + "restart 13 " + directory_.path("restart.*") +
            "\nrun 25");

  Simulation reader(script_.other_ranks, suffix_);
  reader.run(newton() + "read_restart " + directory_.path("restart.13") + "\n" + later +
             "run 25 upto start 0 stop 25");
  EXPECT_LT(max_difference(reader.per_atom("v"), whole.per_atom("v")), 1e-7);

  if (script_.is_sheared) return;  // see doc/fix_shf.md
  Simulation pieces(script_.other_ranks, suffix_);
  pieces.run(newton() + start_.read() + later + "run 5\nrun 0\nrun 16 post no\nrun 4 pre no");
  EXPECT_LT(max_difference(phase_point(pieces), phase_point(whole)), 1e-7);
}

INSTANTIATE_TEST_SUITE_P(Seed, AnyScript, testing::Range(0, script_count()));

}  // namespace
}  // namespace shf::test
