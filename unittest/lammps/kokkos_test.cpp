// The refusal to run under Kokkos. No test host has that package, so we set what `-k on` sets.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <mpi.h>

#include <array>
#include <string>

#include "lammps.h"
#include "library.h"

namespace shf::test {
namespace {

// Runs the command in a new LAMMPS on this rank alone, and returns its error, or "".
std::string error_of(const char* command, bool kokkos) {
  std::array<const char*, 5> flags{"lmp", "-screen", "none", "-log", "none"};
  void* handle =
      lammps_open(flags.size(), const_cast<char**>(flags.data()), MPI_COMM_SELF, nullptr);
  lammps_commands_string(
      handle, "plugin load \"" SHF_PLUGIN "\"\nregion box block 0 5 0 5 0 5\ncreate_box 1 box");

  auto* lammps = static_cast<LAMMPS_NS::LAMMPS*>(handle);
  std::array<int, 64> stand_in{};
  if (kokkos) lammps->kokkos = reinterpret_cast<LAMMPS_NS::KokkosLMP*>(stand_in.data());
  lammps_command(handle, command);
  lammps->kokkos = nullptr;

  std::array<char, 512> message{};
  lammps_get_last_error_message(handle, message.data(), message.size());
  lammps_close(handle);
  return message.data();
}

TEST(Kokkos, EveryKindOfStyleRefusesIt) {
  for (const char* command :
       {"pair_style dpd/shf 1 1 1", "fix move all shf gw", "compute config all temp/config"}) {
    EXPECT_EQ(error_of(command, false), "") << command;
    EXPECT_THAT(error_of(command, true), testing::HasSubstr("without '-k on'")) << command;
  }
}

}  // namespace
}  // namespace shf::test
