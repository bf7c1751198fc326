// Pieces of input scripts for rigid bodies, under `-sf shf`.
#pragma once

#include <string>
#include <vector>

#include "support/mixed_systems.h"

namespace shf::test {

// The bodies are of type 1, and all else of type 2.
inline const std::string kBodyGroups = R"(
  group bodies type 1
  group free type 2
  comm_modify cutoff 2
  mass * 1
  pair_style dpd 1 1 5
  velocity all create 1 3 loop geom
)";

class BodyFiles {
 public:
  [[nodiscard]] std::vector<std::string> flags() const {
    return {"-sf", "shf", "-var", "dimer", dimer_, "-var", "tripod", tripod_};
  }

  // So many of "dimer" or "tripod", and so many free atoms, in a region.
  static std::string scatter(const std::string& kind, int bodies, int atoms,
                             const std::string& region = "NULL") {
    return "molecule body ${" + kind + "}\ncreate_atoms 0 random " + std::to_string(bodies) +
           " 1 " + (region == "NULL" ? region : "inner") + " mol body 2\ncreate_atoms 2 random " +
           std::to_string(atoms) + " 3 " + region + "\n" + kBodyGroups;
  }

 private:
  TemporaryDirectory directory_;
  std::string dimer_ = directory_.write(
      "dimer.mol", "Dimer\n\n2 atoms\n\nCoords\n\n1 0 0 0\n2 0.5 0 0\n\nTypes\n\n1 1\n2 1\n");
  std::string tripod_ = directory_.write("tripod.mol",
                                         "Tripod\n\n4 atoms\n\nCoords\n\n1 0 0 0\n2 0.7 0 0\n"
                                         "3 0 0.6 0\n4 0 0 0.5\n\nTypes\n\n1 1\n2 1\n3 1\n4 1\n");
};

// The region `slit` is 6 wide, in a box of 5 by 5 by 8 around the origin. Bodies fit into `inner`.
inline std::string slit() {
  return "atom_style bond\nboundary p p f\n" + box("block -2.5 2.5 -2.5 2.5 -4 4") +
         "region slit block INF INF INF INF -3 3\nregion inner block INF INF INF INF -2.3 2.3\n";
}

}  // namespace shf::test
