#pragma once

#include <string>
#include <vector>

#include "support/simulation.h"
#include "support/temporary_directory.h"

namespace shf::test {

// The IDs that create_atoms gives depend on the ranks. Simulations on different ranks are compared
// by starting them all from one file.
class SharedStart {
 public:
  SharedStart(const std::string& script, const std::vector<std::string>& flags) {
    Simulation(1, flags).run(script + "\nwrite_restart " + directory_.path("start"));
  }

  [[nodiscard]] std::string read() const {
    return "read_restart " + directory_.path("start") + "\n";
  }

 private:
  TemporaryDirectory directory_;
};

}  // namespace shf::test
