// A trajectory does not depend on how it is cut into runs and restarts, and no history outlives the
// state that it belongs to.

#include <gtest/gtest.h>

#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "support/model.h"
#include "support/reference.h"
#include "support/scheme_table.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

constexpr double kTolerance = 1e-8;

// What restart files do not store.
constexpr const char* kNeighbors = "\nneigh_modify every 1 delay 0 check yes\n";

bool contains(const std::string& text, const std::string& phrase) {
  return text.find(phrase) != std::string::npos;
}

Reference reference_after(int steps, const Model& model, const SchemeCase& scheme) {
  Reference reference(model, scheme);
  reference.run(steps);
  return reference;
}

TEST(Continuation, ManyShortRunsEqualOneLongRun) {
  const TemporaryDirectory directory;
  const Model model = Model::mixture();
  const std::vector<std::string> ways = {
      "run 7\nrun 0\nrun 23",
      "thermo 1\nrun 30",
      "run 0\nrun 7 post no\nrun 23 pre no",
      "run 30 every 4 \"print step\"",
      "run 7\nreset_timestep 0\nrun 3\nreset_timestep 1000\nrun 20",
      "run 7\nwrite_restart " + directory.path("restart") + "\nwrite_data " +
          directory.path("data") + "\nrun 23",
      "run 7\n" + model.coefficients() + "timestep 0.04\nrun 23",
  };
  int ranks = 0;
  for (const SchemeCase& scheme : distinct_schemes()) {
    const Reference reference = reference_after(30, model, scheme);
    for (const std::string& way : ways) {
      ranks = ranks % 2 + 1;
      Simulation simulation(ranks);
      model.load_into(simulation);
      simulation.run(scheme.fix() + way);
      EXPECT_LT(reference.distance_to(simulation), kTolerance) << scheme.words << "\n" << way;
    }
  }
}

TEST(Continuation, EverySchemeSurvivesOutputAPauseAndARestartOnOtherRanks) {
  const TemporaryDirectory directory;
  const Model model = Model::mixture();
  int ranks = 0;
  for (const SchemeCase& scheme : all_schemes()) {
    ranks = ranks % 4 + 1;
    Simulation writer(ranks);
    model.load_into(writer);
    writer.run(scheme.fix() + "thermo 1\nrun 7\nrun 0\nrun 5\nwrite_restart " +
               directory.path("restart"));
    Simulation reader(5 - ranks);
    reader.run("read_restart " + directory.path("restart") + kNeighbors + scheme.fix() + "run 18");
    EXPECT_LT(reference_after(30, model, scheme).distance_to(reader), kTolerance) << scheme.words;
  }
}

// A loose solve leaves a residual, which must not depend on pauses or output either.
TEST(Continuation, IsExactAtAnyToleranceOfTheSolver) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart");
  for (const char* words : {"ab1", "ab6 beta 0.5 noise independent tol 0.01",
                            "ba drag implicit tol 0.01", "shadow drag implicit tol 0.01"}) {
    const std::string fix = SchemeCase{words}.fix();
    Simulation whole;
    Simulation pieces;
    Model::mixture().load_into(whole);
    Model::mixture().load_into(pieces);
    whole.run(fix + "run 30");
    pieces.run(fix + "thermo 1\nrun 7\nrun 0\nrun 5\nwrite_restart " + file);
    Simulation reader(2);
    reader.run("read_restart " + file + kNeighbors + fix + "run 18");
    EXPECT_LT(max_difference(phase_point(reader), phase_point(whole)), kTolerance) << words;
  }
}

TEST(Continuation, FromAFileWrittenDuringARun) {
  const TemporaryDirectory directory;
  const Model model = Model::mixture().with_bonds().with_atom_masses().with_transverse_friction();
  for (const SchemeCase& scheme : distinct_schemes()) {
    const Reference reference = reference_after(30, model, scheme);
    Simulation writer(2);
    model.load_into(writer);
    writer.run(scheme.fix() + "restart 7 " + directory.path("restart.*") + "\nrun 30");
    EXPECT_LT(reference.distance_to(writer), kTolerance) << scheme.words;

    Simulation reader(3);
    reader.run("read_restart " + directory.path("restart.14") + kNeighbors + scheme.fix() + R"(
      fix masses all property/atom rmass ghost yes
      comm_modify cutoff 1.8
      run 30 upto
    )");
    EXPECT_LT(reference.distance_to(reader), kTolerance) << scheme.words;
  }
}

// Beside fix deform, LAMMPS writes some atoms wrapped but with their old image flags.
TEST(Continuation, UnderShearFromAFileWrittenDuringARun) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart.");
  for (const char* scheme : {"shadow", "ba"}) {
    const std::string fixes =
        SchemeCase{scheme}.fix() + "fix shear all deform 1 xy erate 0.3 remap v\n";
    Simulation whole;
    Model::mixture().load_into(whole);
    whole.run("change_box all triclinic\nneigh_modify check no\n" + fixes + "restart 1 " + file +
              "*\nrun 12");
    for (int step = 1; step < 12; ++step) {
      Simulation reader(2);
      reader.run("read_restart " + file + std::to_string(step) + "\nneigh_modify check no\n" +
                 fixes + "run 12 upto");
      EXPECT_LT(max_difference(reader.per_atom("v"), whole.per_atom("v")), kTolerance)
          << scheme << step;
    }
  }
}

// A chain of queued jobs may open a file and write it again without a step.
TEST(Continuation, FromAFileThatWasOnlyOpenedAndWrittenAgain) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart");
  const Model model = Model::mixture();
  const SchemeCase scheme = distinct_schemes().front();
  for (const char* between : {"", "run 0\n"}) {
    Simulation writer;
    model.load_into(writer);
    writer.run(scheme.fix() + "run 7\nreset_timestep 0\nwrite_restart " + file);
    Simulation(2).run("read_restart " + file + "\n" + scheme.fix() + between + "write_restart " +
                      file);
    Simulation reader;
    reader.run("read_restart " + file + kNeighbors + scheme.fix() + "run 23");
    EXPECT_LT(reference_after(30, model, scheme).distance_to(reader), kTolerance) << between;
  }
}

// A hybrid's coefficients are not stored, and scripts usually repeat its pair_style command too.
TEST(Continuation, OfAHybridUnderTheSuffix) {
  const TemporaryDirectory directory;
  const Model model = Model::mixture();
  const std::string style = "pair_style hybrid/overlay zero 1 " + model.pair_style("") + "\n";
  const std::string coefficients = "pair_coeff * * zero\n" + model.coefficients("dpd");
  for (const SchemeCase& scheme : distinct_schemes()) {
    Simulation writer(2, {"-sf", "shf"});
    model.load_into(writer, "");
    writer.run(style + coefficients + scheme.fix() + "run 7\nreset_timestep 0\nwrite_restart " +
               directory.path("restart"));
    const Reference reference = reference_after(30, model, scheme);
    for (const std::string& repeated : {coefficients, style + coefficients}) {
      Simulation reader(1, {"-sf", "shf"});
      reader.run("read_restart " + directory.path("restart") + kNeighbors + repeated +
                 scheme.fix() + "run 23");
      EXPECT_LT(reference.distance_to(reader), kTolerance) << scheme.words << "\n" << repeated;
    }
  }
}

// A change between runs, as a command and as done to the reference.
struct Change {
  std::string script;
  std::function<void(Reference&)> mirror;
};

std::vector<Change> changes() {
  const SchemeCase other{"ab5 lambda1 0.9", SchemeCase::kShared, 0, 1, 0.9, 0.65};
  const Model::Particle newcomer{181, 2, 1.2, {1, 2, 3}, {}};
  return {
      {"timestep 0.03", [](Reference& r) { r.model.timestep = 0.03; }},
      {other.fix(), [=](Reference& r) { r.scheme = other; }},
      {"pair_coeff 2 3 31 2",
       [](Reference& r) {
         r.model.interactions[{2, 3}].repulsion = 31;
       }},
      {"pair_coeff 2 3 30 3",
       [](Reference& r) {
         r.model.interactions[{2, 3}].gamma = 3;
       }},
      {"pair_style " + Model::mixture(1.5).pair_style() + "\n" + Model::mixture().coefficients(),
       [](Reference& r) { r.model.temperature = 1.5; }},
      {"set atom 17 vy 0.25", [](Reference& r) { r.model.particles[16].v.y = 0.25; }},
      {"group one id 17\ndisplace_atoms one move 0 0 0.001",
       [](Reference& r) { r.model.particles[16].x.z += 0.001; }},
      {"mass * 2",
       [](Reference& r) {
         for (Model::Particle& p : r.model.particles) p.mass = 2;
       }},
      {"create_atoms 2 single 1 2 3", [=](Reference& r) { r.model.particles.push_back(newcomer); }},
      {"group one id 17\ndelete_atoms group one compress no",
       [](Reference& r) { r.model.particles.erase(r.model.particles.begin() + 16); }},
      {"group one id 180\ndelete_atoms group one compress no\ncreate_atoms 2 single 1 2 3",
       [=](Reference& r) {
         r.model.particles.back() = newcomer;
         r.model.particles.back().id = 180;
       }},
  };
}

Reference reference_with(const Change& change, const SchemeCase& scheme, bool forgets = true) {
  Reference reference = reference_after(8, Model::mixture(), scheme);
  change.mirror(reference);
  if (forgets) reference.forget_history();
  reference.run(8);
  return reference;
}

TEST(History, WouldBeNoticedIfItWereStale) {
  const Change nothing{"", [](Reference&) {}};
  const SchemeCase scheme = distinct_schemes().front();
  EXPECT_GT(max_difference(reference_with(nothing, scheme, true).positions(),
                           reference_with(nothing, scheme, false).positions()),
            1e-4);
}

// The shadow scheme keeps what is still good; see shadow_history_test.cpp.
TEST(History, OfThePapersSchemesIsDroppedAfterAnyChange) {
  for (const SchemeCase& scheme : distinct_schemes()) {
    if (scheme.is_shadow()) continue;
    for (const Change& change : changes()) {
      Simulation simulation(2);
      Model::mixture().load_into(simulation);
      simulation.run(scheme.fix() + "run 8\n" + change.script + "\nrun 8");
      EXPECT_LT(reference_with(change, scheme).distance_to(simulation), kTolerance)
          << scheme.words << "\n"
          << change.script;
    }
  }
}

TEST(History, IsDroppedAfterAChangeOnEitherSideOfARestart) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart");
  const SchemeCase scheme = distinct_schemes().front();
  for (const Change& change : changes()) {
    const Reference reference = reference_with(change, scheme);
    for (const bool is_before : {true, false}) {
      Simulation writer;
      Model::mixture().load_into(writer);
      writer.run(scheme.fix() + "run 8\n" + (is_before ? change.script : "") + "\nwrite_restart " +
                 file);
      Simulation reader(2);
      reader.run("read_restart " + file + kNeighbors +
                 (is_before ? reference.scheme : scheme).fix());
      // LAMMPS lets no atom be created or displaced until a run has taken up the per-atom records.
      if (contains(change.script, "_atoms")) reader.run("run 0");
      reader.run((is_before ? "" : change.script) + "\nrun 8");
      EXPECT_LT(reference.distance_to(reader), kTolerance) << is_before << " " << change.script;
    }
  }
}

TEST(History, OfOneSchemeIsNotGivenToAnotherByARestartFile) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart");
  const std::vector<SchemeCase> schemes = distinct_schemes();
  for (std::size_t k = 0; k < schemes.size(); ++k) {
    const SchemeCase& next = schemes[(k + 1) % schemes.size()];
    if (next.is_shadow() && schemes[k].is_shadow()) continue;  // they have the same history
    Simulation writer;
    Model::mixture().load_into(writer);
    writer.run(schemes[k].fix() + "run 8\nwrite_restart " + file);
    Simulation reader(2);
    reader.run("read_restart " + file + kNeighbors + next.fix() + "run 8");
    const Change change{"", [&](Reference& r) { r.scheme = next; }};
    EXPECT_LT(reference_with(change, schemes[k]).distance_to(reader), kTolerance) << next.words;
  }
}

// A change of a DPD coefficient in its last digit is noticed, and does nothing else.
TEST(History, OfShadowNoticesNewCoefficientsOfOtherStyles) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart");
  const std::string rows = "\nN 2\n\n1 0.001 0 ";
  const std::string table =
      directory.write("table", "A" + rows + "0\n2 1 0 1\n\nB" + rows + "0\n2 1 0 20\n");
  const Model model = Model::mixture().with_bonds();
  const std::string fixes =
      "fix push all addforce 0 0 0\nfix step all shf shadow\ncomm_modify cutoff 1.8\n";
  const std::string noticed = "pair_coeff 1 1 dpd/shf 25.0000000000001 4.5\n";
  for (const std::string table_style : {"table/shf", "table"}) {
    const std::string styles = "pair_style hybrid/overlay dpd/shf 1 1 1 soft 1 " + table_style +
                               " linear 9\npair_coeff * * dpd/shf 25 4.5\npair_coeff * * soft 1\n"
                               "pair_coeff * * " +
                               table_style + " " + table + " A\n";
    const std::vector<std::string> changes = {
        "pair_coeff 1 2 " + table_style + " " + table + " B\n",
        "bond_coeff 1 45 0.2\n",
        "bond_style morse\nbond_coeff 1 30 1 0.3\n",
        "pair_coeff 1 2 soft 40\n",
        "pair_modify pair soft special lj 20 1 1\n",
        "fix push all addforce 50 0 0\n"};
    for (const std::string& change : changes) {
      const auto first_part = [&](Simulation& simulation, const std::string& more) {
        model.load_into(simulation);
        simulation.run(styles + fixes + "run 5\nwrite_restart " + file + "\n" + change + more +
                       "run 2");
      };
      Simulation expected;
      Simulation found(2);
      first_part(expected, noticed);
      first_part(found, "");
      EXPECT_LT(max_difference(phase_point(found), phase_point(expected)), kTolerance) << change;
      if (table_style == "table") break;
      if (contains(change, "fix push")) continue;  // a restart file has nothing to compare it with
      Simulation reader(2);
      reader.run("read_restart " + file + kNeighbors + styles + fixes + change + "run 2");
      EXPECT_LT(max_difference(phase_point(reader), phase_point(expected)), kTolerance) << change;
    }
  }
}

TEST(History, SurvivesBalanceOnEitherSideOfTheFix) {
  const TemporaryDirectory directory;
  const std::string read = "read_restart " + directory.path("restart") + kNeighbors;
  const std::string balance = "balance 0.9 x 0.3\n";
  for (const SchemeCase& scheme : distinct_schemes()) {
    Simulation writer;
    Model::mixture().load_into(writer);
    writer.run(scheme.fix() + "run 8\nwrite_restart " + directory.path("restart") + "\nrun 8");
    for (const std::string& lines : {scheme.fix() + balance, balance + scheme.fix()}) {
      Simulation reader(2);
      reader.run("processors 2 1 1\n" + read + lines + "run 8");
      EXPECT_LT(max_difference(phase_point(reader), phase_point(writer)), kTolerance) << lines;
    }
  }
}

// Each is a pair_style and its coefficients, at temperature 0.
std::vector<std::pair<std::string, std::string>> stock_styles() {
  return {
      {"dpd 0 1 5", "pair_coeff * * 25 4.5\npair_coeff 1 2 30.123456789 3 1.1\n"},
      {"dpd/tstat 0 0 1 5", "pair_coeff * * 4.5\npair_coeff 1 2 3 1.1\n"},
      {"dpd/ext 0 1 5", "pair_coeff * * 25 4.5 2 0.75 1.25\npair_coeff 1 2 30 3 1 1 0.5 1.1\n"},
      {"dpd/ext/tstat 0 0 1 5", "pair_coeff * * 4.5 2 0.75 1.25\npair_coeff 1 2 3 1 1 0.5 1.1\n"},
      {"hybrid/overlay dpd/tstat 0 0 1 5 soft 1",
       "pair_coeff * * dpd/tstat 4.5\npair_coeff * * soft 5\n"},
  };
}

TEST(StockFiles, RestartFilesOpenUnderTheSuffix) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart");
  for (const auto& [style, coefficients] : stock_styles()) {
    Simulation stock;
    Model::mixture().load_into(stock, "");
    stock.run("pair_style " + style + "\n" + coefficients + "fix step all nve\nrun 7\n" +
              "write_restart " + file + "\nrun 18");
    Simulation ours(2, {"-sf", "shf"});
    ours.run("read_restart " + file + kNeighbors + (contains(style, "hybrid") ? coefficients : "") +
             "fix step all shf gw lambda 0.5\nrun 18");
    EXPECT_LT(max_difference(phase_point(ours), phase_point(stock)), kTolerance) << style;
  }
}

// Without its first line and the section headers' comments, which name the style.
std::string numbers_of(std::string data) {
  data.erase(0, data.find('\n'));
  for (auto hash = data.find('#'); hash != std::string::npos; hash = data.find('#')) {
    data.erase(hash, data.find('\n', hash) - hash);
  }
  return data;
}

TEST(StockFiles, DataFilesAreTheSame) {
  const TemporaryDirectory directory;
  for (const auto& [style, coefficients] : stock_styles()) {
    Simulation stock;
    Simulation ours(1, {"-sf", "shf"});
    for (Simulation* simulation : {&stock, &ours}) {
      Model::mixture().load_into(*simulation, "");
      simulation->run("pair_style " + style + "\n" + coefficients);
    }
    for (const char* pairs : {" pair ii", " pair ij"}) {
      stock.run("write_data " + directory.path("stock") + pairs);
      ours.run("write_data " + directory.path("ours") + pairs);
      EXPECT_EQ(numbers_of(directory.read("ours")), numbers_of(directory.read("stock"))) << style;
    }
  }
}

}  // namespace
}  // namespace shf::test
