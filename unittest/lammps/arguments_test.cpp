// A wrong command gets an error that quotes the offending word and says what is accepted.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/model.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

struct Mistake {
  std::string script;
  std::string quoted;
  std::string accepted;
};

// After a wrong command, a user of the library can put things right and go on. LAMMPS itself does
// not survive that after an error in the set-up of a run.
void expect_explained(const std::vector<Mistake>& mistakes) {
  const Model model = Model::mixture();
  for (const Mistake& mistake : mistakes) {
    SCOPED_TRACE(mistake.script);
    Simulation simulation(2);
    model.load_into(simulation);
    const std::string error = simulation.error_of(mistake.script);
    EXPECT_NE(error.find(mistake.quoted), std::string::npos) << error;
    EXPECT_NE(error.find(mistake.accepted), std::string::npos) << error;
    if (mistake.script.find("\nrun") != std::string::npos) continue;
    EXPECT_EQ(simulation.error_of("pair_style " + model.pair_style() + "\n" + model.coefficients() +
                                  "fix step all shf gw\nrun 1"),
              "");
  }
}

TEST(PairStyleArguments, InTheWrongNumber) {
  expect_explained({
      {"pair_style dpd/shf 1 1", "'1 1'", "T cutoff seed"},
      {"pair_style dpd/ext/shf 1 1 5 extra", "extra'", "T cutoff seed"},
      {"pair_style dpd/tstat/shf 1 1 5", "'1 1 5'", "Tstart Tstop cutoff seed"},
      {"pair_style dpd/ext/tstat/shf 1 1 5", "'1 1 5'", "Tstart Tstop cutoff seed"},
      {"pair_coeff 1 1 25", "'1 1 25'", "I J A gamma [cutoff]"},
      {"pair_style dpd/tstat/shf 1 1 1 5\npair_coeff 1 1 25 4.5 1", "'1 1 25 4.5 1'",
       "I J gamma [cutoff]"},
      {"pair_style dpd/ext/shf 1 1 5\npair_coeff 1 1 25 4.5", "'1 1 25 4.5'",
       "I J A gamma gamma_perp s s_perp [cutoff]"},
  });
}

TEST(PairStyleArguments, OutOfRange) {
  expect_explained({
      {"pair_style dpd/shf warm 1 5", "'warm'", "temperature must be a number"},
      {"pair_style dpd/shf -1 1 5", "'-1'", "not negative"},
      {"pair_style dpd/tstat/shf 1 -2 1 5", "'-2'", "not negative"},
      {"pair_style dpd/shf 1 -1.5 5", "'-1.5'", "cutoff must be"},
      {"pair_style dpd/shf 1 1 0", "'0'", "positive integer"},
      {"pair_style dpd/shf 1 1 2.5", "'2.5'", "positive integer"},
      {"pair_style dpd/shf 1 1 4294967297", "'4294967297'", "positive integer"},
      {"pair_coeff 1 1 25x 4.5", "'25x'", "A must be a number"},
      {"pair_coeff 1 1 nan 4.5", "'nan'", "A must be a number"},
      {"pair_coeff 1 1 25 -4.5", "'-4.5'", "gamma must be a number that is not negative"},
      {"pair_coeff 1 1 25 4.5 -1", "'-1'", "cutoff must be"},
      {"pair_style dpd/ext/shf 1 1 5\npair_coeff 1 1 25 4.5 -2 1 1", "'-2'", "gamma_perp must be"},
      {"pair_coeff 3 1*2 25 4.5", "'3 1*2'", "I <= J"},
  });
}

TEST(PairStyleArguments, ThatAreMissingAtTheRun) {
  expect_explained({
      {"pair_style dpd/tstat/shf 1 1 1 5\npair_coeff 1 * 4\npair_coeff 2 2 4\npair_coeff 3 3 4\n"
       "run 0",
       "not set", "pair_coeff 2 3"},
  });
  Simulation simulation(2);
  Model::mixture().load_into(simulation);
  EXPECT_NE(simulation.error_of("comm_modify vel no\nrun 0").find("'comm_modify vel yes'"),
            std::string::npos);
}

TEST(FixShfArguments, WithoutAKnownScheme) {
  const std::string schemes = "ab1, ab2, ab3, ab4, ab5, ab6, auto, ba, gcc, gw, shadow";
  expect_explained({
      {"fix step all shf ab7", "'ab7'", schemes},
      {"fix step all shf lambda 0.5", "'lambda'", schemes},
  });
}

TEST(FixShfArguments, WithAKeywordThatTheSchemeLacks) {
  expect_explained({
      {"fix step all shf gw 0.65", "'0.65'", "accepts lambda, noise"},
      {"fix step all shf gw alpha 0.5", "'alpha'", "accepts lambda, noise"},
      {"fix step all shf gcc tol 1e-6", "'tol'", "accepts lambda, noise"},
      {"fix step all shf ab1 lambda 0.5", "'lambda'", "accepts noise, tol, maxiter"},
      {"fix step all shf ab4 lambda1 0.5", "'lambda1'", "accepts alpha, beta, lambda, noise"},
      {"fix step all shf ab5 lambda 0.5", "'lambda'", "accepts lambda1, lambda2, noise"},
      {"fix step all shf ab6 drag implicit", "'drag'", "alpha, beta, lambda1, lambda2"},
      {"fix step all shf ba noise shared", "'noise'", "accepts lambda, drag"},
  });
}

TEST(FixShfArguments, WithAWrongValue) {
  expect_explained({
      {"fix step all shf shadow lambda 1", "'lambda'", "accepts drag, tol, maxiter"},
      {"fix step all shf auto substeps 3", "'substeps'", "use shadow"},
      {"fix step all shf accuracy 2", "'2'", "such as 0.01 for 1%"},
      {"fix step all shf shadow steps 2.5", "'2.5'", "a whole number from 1"},
      {"fix step all shf shadow substeps 0", "'0'", "whole number from 1"},
      {"fix step all shf gw lambda", "'lambda'", "needs a value"},
      {"fix step all shf gw lambda 1.5", "'1.5'", "from 0 to 1"},
      {"fix step all shf gw lambda nan", "'nan'", "from 0 to 1"},
      {"fix step all shf ab4 alpha -0.1", "'-0.1'", "from 0 to 1"},
      {"fix step all shf ab6 beta half", "'half'", "from 0 to 1"},
      {"fix step all shf gw noise own", "'own'", "shared or independent"},
      {"fix step all shf ba drag yes", "'yes'", "explicit or implicit"},
      {"fix step all shf ab1 tol 0", "'0'", "between 0 and 1"},
      {"fix step all shf ab1 maxiter 2.5", "'2.5'", "whole number"},
  });
}

TEST(FixShfArguments, WithAPairStyleThatItCannotDrive) {
  const std::string run = "\nfix step all shf gw\nrun 1";
  expect_explained({
      {"pair_style none" + run, "'none'", "dpd/shf"},
      {"pair_style soft 1\npair_coeff * * 1" + run, "'soft'", "dpd/shf"},
      {"pair_style dpd 1 1 5\npair_coeff * * 25 4.5" + run, "'dpd'", "-sf shf"},
      {"pair_style hybrid/overlay dpd/shf 1 1 5 dpd/tstat 1 1 1 5\n"
       "pair_coeff * * dpd/shf 25 4.5\npair_coeff * * dpd/tstat 1" +
           run,
       "'dpd/tstat'", "dpd/tstat/shf"},
      {"pair_style hybrid/scaled 0.5 dpd/shf 1 1 5\npair_coeff * * dpd/shf 25 4.5" + run,
       "'hybrid/scaled'", "hybrid/overlay"},
  });
}

}  // namespace
}  // namespace shf::test
