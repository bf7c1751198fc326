// Our records in restart files: damaged ones, newer ones, and those of every release.

#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <string>
#include <vector>

#include "core/record.h"
#include "support/script_parts.h"
#include "support/simulation.h"

namespace shf::test {
namespace {

struct Owner {
  std::string name;
  std::string signature;
  std::string fixes;
  std::string in_message;
  std::string system = "pair_style dpd/shf 1 1 1\npair_coeff * * 25 4.5\n";
};

std::ostream& operator<<(std::ostream& out, const Owner& owner) {
  return out << owner.signature;
}

const std::string kMove = "fix move all shf auto\n";

class Records : public testing::TestWithParam<Owner> {
 protected:
  Records() {
    simulation_.run("atom_style charge\n" + box("block 0 3 0 3 0 3") +
                    "create_atoms 1 random 9 1 NULL\n" + kMassesAndVelocities + GetParam().system +
                    GetParam().fixes + "run 2\nwrite_restart " + directory_.path("good"));
    good_ = directory_.read("good");
  }

  std::string error_with(const std::string& bytes, const std::string& before_fixes = "") {
    return simulation_.error_of(kClear + "read_restart " + directory_.write("bad", bytes) + "\n" +
                                before_fixes + GetParam().fixes + "run 1");
  }

  std::string with_a_flip_in(std::size_t place) const {
    std::string bytes = good_;
    bytes.at(place) = static_cast<char>(bytes[place] ^ 1U << place % 7);
    return bytes;
  }

  TemporaryDirectory directory_;
  Simulation simulation_{2};
  std::string good_;
};

TEST_P(Records, WithAFlippedBitOrOfALaterVersionAreRefused) {
  ASSERT_EQ(error_with(good_), "");
  const std::size_t start = good_.find(GetParam().signature);
  RecordHeader header;
  std::memcpy(&header, &good_.at(start), sizeof header);
  std::vector<std::size_t> places = {0, 7, 8, 11, 12, 15, 16, 24, sizeof header + header.size - 1};
  for (std::size_t place = 32; place < header.size; place += header.size / 5)
    places.push_back(place);
  for (const std::size_t place : places) {
    const std::string error = error_with(with_a_flip_in(start + place));
    EXPECT_TRUE(contains(error, GetParam().in_message)) << place;
    EXPECT_TRUE(contains(error, "damaged")) << place;
  }

  std::string newer = good_;
  newer[start + offsetof(RecordHeader, version)] = 77;
  EXPECT_TRUE(contains(error_with(newer), "version 77, newer than this plugin's"));
}

const Owner kStep = {"Step", "SHF-STEP", kMove, "fix shf"};
const Owner kKubo = {"Kubo", "SHF KUBO", "fix paths all shf/kubo ab1 seed 1\n", "shf/kubo"};

INSTANTIATE_TEST_SUITE_P(
    Each, Records,
    testing::Values(
        kStep, kKubo, Owner{"Pair", "SHF-PAIR", kMove, "pair style dpd/shf"},
        Owner{"Charges", "SHF-PAIR", "kspace_style ewald 0.1\nkspace_modify gewald 1\n",
              "pair style coul/slater/long/shf",
              "set atom 1 charge 1\nset atom 2 charge -1\npair_style coul/slater/long/shf 0.25 "
              "1\npair_coeff * *\n"},
        Owner{"Noise", "SHF-DRAW", kMove, "noise"},
        Owner{"Barostat", "SHF-PRES", kMove + "fix press all shf/press iso 1 1 5\n", "shf/press"},
        Owner{"Wall", "SHF-WALL",
              kMove + "region gap sphere 0 0 0 0.01 side out\nfix wall all shf/wall gap bare yes\n",
              "shf/wall"}),
    kName);

class NumbersOfAnAtom : public Records {};

// The file ends with those of its last atom, and then with LAMMPS's own signature.
TEST_P(NumbersOfAnAtom, WithAFlippedBitAreRefused) {
  const std::size_t end = good_.rfind("LammpS RestartT");
  std::size_t count = 1;
  for (double number = 0; number != static_cast<double>(count - 1) || count < 3; ++count)
    std::memcpy(&number, &good_.at(end - count * sizeof number), sizeof number);
  for (std::size_t place = end - (count - 1) * sizeof(double); place < end; place += 7) {
    EXPECT_TRUE(contains(error_with(with_a_flip_in(place)), "damaged")) << end - place;
  }
  if (GetParam().name != "Step") return;
  EXPECT_TRUE(contains(error_with(with_a_flip_in(end - 20), "balance 0.9 x uniform\n"), "damaged"));
}

INSTANTIATE_TEST_SUITE_P(Each, NumbersOfAnAtom, testing::Values(kStep, kKubo), kName);

// With `noremap`, LAMMPS loses any atom that the file has outside the box.
TEST(RestartFile, FromDuringARunOpensWithNoremap) {
  const TemporaryDirectory directory;
  const std::string file = directory.path("restart.");
  for (const std::string scheme : {"shadow", "ba"}) {
    const std::string fix = "fix move all shf " + scheme + "\n";
    Simulation whole(2);
    whole.run(fluid("prism 0 5 0 4.5 0 4 1 0.5 0") +
              "pair_style dpd/shf 1 1 1\npair_coeff * * 25 4.5\ntimestep 0.06\n" + fix +
              "restart 1 " + file + "*\nrun 8");
    for (int step = 1; step < 8; ++step) {
      Simulation reader;
      reader.run("read_restart " + file + std::to_string(step) + " noremap\n" + fix + "restart 8 " +
                 file + "again*\nrun 8 upto");
      EXPECT_LT(max_difference(reader.per_atom("xu"), whole.per_atom("xu")), 1e-8)
          << scheme << step;
    }
  }
}

// Each .final file has the positions and velocities that a release reached from there.
TEST(RestartRecords, OfEveryReleaseContinueAsTheyDid) {
  const std::string folder = SHF_SOURCE_DIR "/unittest/lammps/restarts/";
  for (const std::string name :
       {"dpd", "ext", "hybrid", "nve", "suffix", "shadow", "shadow_implicit", "shadow_rigid",
        "shadow_charged", "shadow_many_body", "auto_press", "auto_press_sealed",
        "auto_wall_sealed_3", "auto_heat"}) {
    if (contains(name, "_") && Simulation().value("version") < 20250722)
      continue;  // see the README
    std::ifstream file(folder + name + ".final");
    std::vector<double> positions;
    std::vector<double> velocities;
    for (double number = 0; file >> number;) {
      ((positions.size() + velocities.size()) % 6 < 3 ? positions : velocities).push_back(number);
    }
    for (const int ranks : {1, 2}) {
      Simulation reader(ranks, {"-sf", "shf", "-var", "name", name.substr(0, name.find("_sealed")),
                                "-var", "folder", folder});
      reader.run("read_restart \"" + folder + name + ".restart\"\ninclude \"" + folder +
                 "in.continue\"");
      EXPECT_LT(max_difference(reader.per_atom("xu"), positions), 1e-8) << name;
      // That release's shadow scheme reported another velocity on the same trajectory.
      if (contains(name, "shadow")) continue;
      EXPECT_LT(max_difference(reader.per_atom("v"), velocities), 1e-8) << name;
    }
  }
}

// These hold a push for each type, which no longer exists. The wall goes on as a new one would.
TEST(RestartRecords, OfAWallThatLearnedItsPushOpenAndGoOn) {
  if (Simulation().value("version") < 20250722) GTEST_SKIP() << "see the README";
  for (const std::string name : {"auto_wall", "auto_wall_sealed"}) {
    const auto velocities = [&](int ranks, const std::string& id) {
      Simulation reader(ranks, {"-sf", "shf"});
      reader.run("read_restart \"" SHF_SOURCE_DIR "/unittest/lammps/restarts/" + name +
                 ".restart\"\nregion slit block INF INF INF INF 0 3\nfix step all shf auto\nfix " +
                 id + " all shf/wall slit\nrun 20");
      EXPECT_EQ(contains(reader.output(), "fix style: shf/wall, fix ID: wall\n") &&
                    !contains(reader.output(), "Unused restart file global fix"),
                id == "wall");
      EXPECT_EQ(reader.value("f_step[4]"), 1) << "the drag is still implicit";
      return reader.per_atom("v");
    };
    EXPECT_LT(max_difference(velocities(2, "wall"), velocities(1, "other")), 1e-8) << name;
  }
}

}  // namespace
}  // namespace shf::test
