// Legal input scripts, made at random from a seed.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace shf::test {

// It runs with and without `-sf shf`, needs the flags of a ChainFile, and takes the temperature
// from the variable T.
struct RandomScript {
  std::string
      system;  // `newton` on its first line, and then the atoms, their masses and their groups
  std::string settings;               // the styles and all that a restart file does not hold
  std::string fixes;                  // apart from the integrator of the group `moved`
  std::string scheme;                 // what may follow "fix ID moved shf"
  std::vector<std::string> commands;  // to go between runs
  int ranks = 1;
  int other_ranks = 1;
  bool is_sheared = false;
};

// The text of the file that the variable `table` must name.
std::string bump_table();

RandomScript random_script(std::uint32_t seed);

}  // namespace shf::test
