// Systems in which one part needs a shorter step than the rest, under `-sf shf`.
#pragma once

#include <string>

#include "support/script_parts.h"
#include "support/temporary_directory.h"

namespace shf::test {

inline const std::string kStandardDpd = "mass * 1\npair_style dpd 1 1 5\npair_coeff * * 25 4.5\n";

// The standard fluid of 648 atoms at random positions, of which `minority` are of type 2.
inline std::string standard_fluid(int minority = 0) {
  return box("block 0 6 0 6 0 6") + "create_atoms 1 random 648 1 NULL\n" +
         (minority > 0 ? "set atom 1*" + std::to_string(minority) + " type 2\n" : "") +
         kStandardDpd;
}

// The group `part` is the one in question, and the group `moved` is for the integrator. The
// variable `heat` is the temperature of the part.
struct MixedSystem {
  std::string name;
  std::string script;
};

inline std::ostream& operator<<(std::ostream& out, const MixedSystem& system) {
  return out << system.name;
}

inline const std::string kHeatOfPart = R"(
  compute part part temp
  compute_modify part extra/dof 0
  variable heat equal c_part
)";

inline MixedSystem sticky_minority() {
  return {"StickyMinority", standard_fluid(40) +
                                "pair_coeff * 2 25 15\ngroup part type 2\ngroup moved union all\n" +
                                kHeatOfPart};
}

inline MixedSystem light_beads() {
  return {
      "LightBeads",
      standard_fluid(64) + "mass 2 0.25\ngroup part type 2\ngroup moved union all\n" + kHeatOfPart};
}

inline MixedSystem sticky_walls() {
  return {"StickyWalls", "boundary p p f\n" + box("block 0 4 0 4 -8 8") + R"(
    region gap block INF INF INF INF -7 7
    region solid block INF INF INF INF -7 7 side out
    create_atoms 1 random 672 1 gap
    create_atoms 2 random 96 2 solid
  )" + kStandardDpd + R"(
    pair_coeff 1 2 25 100
    group moved type 1
    fix keep moved wall/reflect zlo -7 zhi 7 units box
    variable near atom abs(z)>6.5
    variable square atom v_near*(vx^2+vy^2+vz^2)/3
    compute sums moved reduce sum v_near v_square
    variable heat equal c_sums[2]/c_sums[1]
  )"};
}

// Eight rigid balls in a solvent of friction 50.
inline MixedSystem rigid_colloids() {
  return {"RigidColloids", "atom_style bond\n" + standard_fluid() + R"(
    fix settle all shf gw
    timestep 0.04
    run 100
    unfix settle
    variable ball atom ((x%3-1.5)^2+(y%3-1.5)^2+(z%3-1.5)^2<1.3)*(1+(x>3)+2*(y>3)+4*(z>3))
    set group all mol v_ball image 0 0 0
    group balls variable ball
    group part subtract all balls
    group moved union part
    neigh_modify exclude molecule/intra balls
    comm_modify cutoff 2
    pair_coeff * * 25 50
    fix bodies balls rigid/small molecule
  )" + kHeatOfPart};
}

// Half of the beads are in chains of eight, with bonds of 64 (r - 0.5)^2 and angles of 20 (1 +
// cos).
inline MixedSystem stiff_chains() {
  std::string script =
      "atom_style angle\n" + box("block 0 6 0 6 0 6", kTopology) + "special_bonds lj/coul 1 1 1\n";
  return {"StiffChains", script + R"(
    molecule rod ${rod}
    create_atoms 0 random 40 11 NULL mol rod 12
    create_atoms 2 random 328 13 NULL
  )" + kStandardDpd + R"(
    bond_style harmonic
    bond_coeff 1 64 0.5
    angle_style cosine
    angle_coeff 1 20
    comm_modify cutoff 2
    group part type 1
    group moved union all
  )" + kHeatOfPart};
}

class RodFile {
 public:
  // Command-line flags for these systems.
  [[nodiscard]] std::vector<std::string> flags() const {
    return {"-sf", "shf", "-var", "rod", path_};
  }

 private:
  static std::string text() {
    std::string coordinates;
    std::string types;
    std::string bonds;
    std::string angles;
    for (int n = 1; n <= 8; ++n) {
      const std::string id = std::to_string(n);
      const std::string to_next = id + " 1 " + id + " " + std::to_string(n + 1);
      coordinates += id + " " + std::to_string(0.5 * n) + " 0 0\n";
      types += id + " 1\n";
      if (n < 8) bonds += to_next + "\n";
      if (n < 7) angles += to_next + " " + std::to_string(n + 2) + "\n";
    }
    return "A straight chain\n\n8 atoms\n7 bonds\n6 angles\n\nCoords\n\n" + coordinates +
           "\nTypes\n\n" + types + "\nBonds\n\n" + bonds + "\nAngles\n\n" + angles;
  }

  TemporaryDirectory directory_;
  std::string path_ = directory_.write("rod.mol", text());
};

}  // namespace shf::test
