#include "support/fix_scenes.h"

#include <set>

#include "support/script_parts.h"
#include "support/temporary_directory.h"

namespace shf::test {
namespace {

using Scenes = std::vector<FixScene>;

FixScene on(const std::string& group, const std::string& command, const std::string& before = "",
            const std::string& result = "", FixScene::System system = FixScene::kMelt) {
  return {command.substr(0, command.find(' ')), before + "\nfix it " + group + " " + command + "\n",
          result, system};
}

FixScene on_all(const std::string& command, const std::string& before = "",
                const std::string& result = "") {
  return on("all", command, before, result);
}

FixScene named(const std::string& style, FixScene scene) {
  scene.style = style;
  return scene;
}

Scenes observers() {
  const std::string energy = "compute each all pe/atom";
  const std::string kinetic = "variable heat atom vx^2";
  FixScene average = on_all("ave/atom 10 8 80 c_each", energy, "c_sum");
  average.lines += "compute sum all reduce sum f_it\n";
  FixScene stored = on_all("store/state 80 fx", "", "c_sum");
  stored.lines += "compute sum all reduce sumsq f_it\n";
  FixScene stored_force = on_all("store/force", "", "c_sum");
  stored_force.lines += "compute sum all reduce sumsq f_it[1]\n";
  FixScene grid = on_all("ave/grid 10 8 80 1 1 1 temp", "", "temp");
  return {
      average,
      stored,
      stored_force,
      grid,
      on_all("ave/chunk 10 8 80 kinds c_each", energy + "\ncompute kinds all chunk/atom type",
             "f_it[1][2]"),
      on_all("ave/correlate 10 2 80 c_thermo_pe", "", "f_it[2][3]"),
      on_all("ave/correlate/long 10 80 c_thermo_pe", "", "pe"),
      on_all("ave/histo 10 8 80 0 6 2 c_each mode vector", energy, "f_it[1][3]"),
      on_all("ave/histo/weight 10 8 80 0 6 2 c_each v_heat mode vector", energy + "\n" + kinetic,
             "f_it[1][3]"),
      on_all("ave/moments 10 8 80 c_thermo_pe mean", "", "f_it[1]"),
      on_all("ave/time 10 8 80 c_thermo_press", "", "f_it"),
      on_all("controller 10 1 1 0 0 c_thermo_temp 0 knob", "variable knob internal 0", "v_knob"),
      on_all("halt 10 v_hot > 1.2 error continue", "variable hot equal temp", "step"),
      on_all("print 10 \"$(pe)\" screen no", "", "pe"),
      on_all("vector 10 c_thermo_pe", "", "ave(f_it)"),
      on_all("balance 10 0.9 shift x 5 1", "", "pe"),
      on_all("widom 10 20 1 5 50", "", "f_it[2]"),
  };
}

Scenes forces() {
  const auto wall = [](const std::string& command) {
    return on("all", command + " units box", "", "", FixScene::kChannel);
  };
  const std::string molecules = "compute chains all chunk/atom molecule\n";
  return {
      on_all("accelerate/cos 30"),
      on_all("addforce v_push 0 0", "variable push atom 30*sin(y)"),
      on("guests", "addtorque 0 0 500"),
      on_all("drag 2 2 2 30 0.1"),
      on_all("efield 100 0 0"),
      on_all("efield/lepton \"-30*x^2\""),
      on("all", "enforce2d", "set group all vz 1", "", FixScene::kPlane),
      on_all("gravity 20 vector 1 0 0"),
      on_all("indent 100 sphere 2.5 2 2 2 units box"),
      on_all("propel/self velocity 30"),
      on_all("restrain bond 1 3 2000 2000 2"),
      on("guests", "spring tether 500 0 0 0 0"),
      on_all("spring/chunk 100 chains centres", molecules + "compute centres all com/chunk chains"),
      on_all("spring/rg 2000 1"),
      on_all("spring/self 1000"),
      on_all("viscous 10"),
      wall("wall/harmonic zlo -2 10 0 4"),
      wall("wall/lepton zlo -2 \"10*(r-4)^2\" 4"),
      wall("wall/lj1043 zlo -5 50 5 9"),
      wall("wall/lj126 zlo -5 50 5 9"),
      wall("wall/lj93 zlo -5 200 5 9"),
      wall("wall/morse zlo -2 10 0.5 4 9"),
      wall("wall/table linear 10 zlo -2 ${folder}/wall RAMP 9"),
      on("all", "wall/region cage harmonic 10 0 4", "region cage block INF INF INF INF -2 INF", "",
         FixScene::kChannel),
      on_all("external pf/array 1"),  // the test sets its forces
      on("guests", "smd cvel 5000 100 tether 0 0 0 0"),
      on_all("langevin 5 5 0.2 7"),
      named("langevin(tally)", on_all("langevin 5 5 0.2 7 tally yes", "", "f_it")),
      on_all("ttm 7 30 1 0.001 5 0 100 1 1 1 set 5", "", "f_it[1]-5*30*vol"),
      on_all("ttm/grid 7 30 1 0.001 5 0 100 2 2 2 set 5", "", "f_it[1]-5*30*vol"),
      on("guests", "freeze", "", "", FixScene::kSpheres),
      on("guests", "setforce 0 NULL 3"),
      on("guests", "aveforce 0 NULL 3"),
      on("guests", "lineforce 1 1 0"),
      on("guests", "planeforce 1 1 0"),
      on("guests", "flow/gauss 1 1 1"),
  };
}

Scenes movers() {
  const auto apart = [](const std::string& command) {
    return on("guests", command, "", "", FixScene::kGuestsApart);
  };
  const auto spheres = [](const std::string& command) {
    return on("guests", command, "", "", FixScene::kSpheresApart);
  };
  const auto constrained = [](const std::string& command) {
    return on("ends", command + " 1e-8 100 0 b 1",
              "fix free guests nve\ngroup ends id 1:60:5 2:60:5", "", FixScene::kGuestsApart);
  };
  const auto mirror = [](const std::string& command) {
    return on("all", command + " units box", "velocity all set 0 0 -20 sum yes", "",
              FixScene::kChannel);
  };
  const std::string bath = " temp 5 5 0.02";
  return {
      apart("move wiggle 1 0 0 1"),
      apart("nve/noforce"),
      apart("nve"),
      apart("nve/limit 0.001"),
      apart("nvt" + bath),
      apart("npt" + bath + " iso 5 5 0.5"),
      apart("nph iso 5 5 0.5"),
      apart("mvv/dpd"),
      spheres("nve/sphere"),
      spheres("nvt/sphere" + bath),
      apart("rigid molecule"),
      apart("rigid/small molecule"),
      apart("rigid/nve molecule"),
      apart("rigid/nve/small molecule"),
      apart("rigid/nvt molecule" + bath),
      apart("rigid/nvt/small molecule" + bath),
      constrained("shake"),
      constrained("rattle"),
      constrained("ilves"),
      mirror("wall/reflect zlo -0.5"),
      mirror("wall/reflect/stochastic maxwell 7 zlo -0.5 1e-6 0 0 0 0"),
      mirror("wall/piston zlo pos -0.5 vel 3"),
  };
}

FixScene contacts(const std::string& style, const std::string& settings,
                  const std::string& coefficients) {
  return {style,
          "pair_style hybrid/overlay dpd 0 1 1 " + style + settings +
              "\npair_coeff * * dpd 25 4.5\npair_coeff 1 2 dpd 35 6\npair_coeff * * " + style +
              coefficients,
          "", FixScene::kSpheres};
}

Scenes others() {
  const std::string ramp = "variable strength equal ramp(25,100)";
  const std::string everywhere = "region everywhere block 0 5 0 4.5 0 4";
  const std::string drift = "velocity all set 1 0 0 sum yes";
  const std::string templates = "molecule before ${folder}/before\nmolecule after ${folder}/after";
  return {
      on_all("adapt 1 bond harmonic k 1 v_strength", ramp + "*5"),
      on_all("adapt/fep 1 atom charge 1 v_strength", ramp + "\nfix field all efield 1 0 0"),
      on_all("atom/swap 10 10 5 100 types 1 2"),
      on_all("bond/break 40 1 0.45"),
      on_all("bond/create 40 1 2 0.4 1 iparam 3 1 jparam 3 2", "", "bonds"),
      on_all("bond/create/angle 40 1 2 0.4 1 iparam 3 1 jparam 3 2 aconstrain 0 180", "", "bonds"),
      on_all("bond/react react join all 40 0 0.5 before after ${folder}/map",
             templates + "\ndelete_bonds all multi remove special", "bonds"),
      on_all("bond/swap 10 1 1.2 5", "set group all mol 1\nspecial_bonds lj 0 1 1", "f_it[2]"),
      on_all("deform 1 x erate -5 remap x"),
      on_all("deform/pressure 1 x pressure 0 0.05"),
      on_all("deposit 3 2 20 5 region everywhere", everywhere, "atoms"),
      on_all("dt/reset 5 NULL NULL 0.001 units box", "", "time"),
      on_all("ehex 1 2000"),
      on_all("evaporate 20 5 everywhere 5 molecule yes", everywhere, "atoms"),
      on("gas", "gcmc 20 5 0 1 7 5 100 0", "group gas empty\nset group all mol 0", "atoms"),
      on_all("heat 1 2000"),
      on_all("mol/swap 10 5 1 2 5 100"),
      on_all("momentum 10 linear 1 1 1", drift),
      on_all("momentum/chunk 10 chains linear 1 1 1", "compute chains all chunk/atom molecule"),
      on_all("oneway 40 everywhere x", everywhere),
      on_all("press/berendsen iso 0 0 0.1"),
      on_all("press/langevin iso 0 0 0.05 temp 1 1 7"),
      on_all("recenter INIT INIT INIT", "velocity all set 9 0 0 sum yes"),
      on_all("set 40 0 type 1 vx v_half", "variable half atom vx/2"),
      on_all("temp/berendsen 5 5 0.02"),
      on_all("temp/csld 5 5 0.02 7"),
      on_all("temp/csvr 5 5 0.02 7"),
      on_all("temp/rescale 10 5 5 0.01 1"),
      on_all("thermal/conductivity 80 z 4 swap 1", "", "f_it"),
      on_all("viscosity 40 x z 4 swap 5"),
      on_all("wall/flow x 5 1e-6 7 2 1 3 units box", "velocity all set 10 0 0 sum yes"),
      {"SRP", R"(
        set group all type 1
        pair_style hybrid dpd 0 1 1 srp 0.8 1 mid
        pair_coeff 1 1 dpd 25 4.5
        pair_coeff 1 2 none
        pair_coeff 2 2 srp 40
      )"},
      contacts("gran/hooke/history", " 30 NULL 1 NULL 0.5 0", ""),
      contacts("gran/hertz/history", " 90 NULL 1 NULL 0.5 0", ""),
      contacts("granular", "", " hooke 30 0.1 tangential linear_history 20 1 0.5"),
      {"bpm/spring", R"(
        bond_style zero
        bond_coeff 1
        special_bonds lj/coul 0 1 1
        create_bonds many all all 1 0.4 0.6
        bond_style bpm/spring
        bond_coeff 1 200 0.1 0
        special_bonds lj 0 1 1 coul 1 1 1
      )"},
      {"quartic", R"(
        special_bonds lj/coul 0 1 1
        delete_bonds all multi remove special
        angle_style none
        create_bonds many all all 1 1.1 1.11
        special_bonds lj/coul 1 1 1
        bond_style quartic
        bond_coeff 1 100 -0.3 0.2 1.13 1
      )",
       "pe"},
  };
}

}  // namespace

std::vector<FixScene> fix_scenes() {
  Scenes all;
  for (const Scenes& some : {observers(), forces(), movers(), others()}) {
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

std::string system_of(const FixScene& scene) {
  using S = FixScene;
  std::string script;
  if (scene.system == S::kPlane) {
    script = "dimension 2\n" + fluid("block 0 9 0 8 -0.5 0.5");
  } else if (scene.system == S::kSpheres || scene.system == S::kSpheresApart) {
    script = "atom_style sphere\n" + box() + kRandomAtoms + "set group all mass 1\n";
  } else if (scene.system == S::kChannel) {
    script = "boundary p p sf\n" + fluid() + "change_box all z final -6 6 boundary p p f\n";
    if (scene.style == "wall/piston") script = "boundary p p s\n" + fluid();
  } else if (scene.style == "bpm/spring") {
    script = "newton on off\natom_style bond\n" +
             box(kBlock, "bond/types 1 extra/bond/per/atom 12 extra/special/per/atom 99") +
             kRandomAtoms + kMassesAndVelocities;
  } else if (scene.style == "mvv/dpd") {
    script = "atom_style mdpd\n" + fluid();
  } else {
    script = "atom_style full\nspecial_bonds lj/coul 0.5 1 1\n" + box(kBlock, kTopology) +
             "molecule chain ${chain}\n" + kChains +
             "set type 1 charge 0.3\nset type 2 charge -0.45\n";
  }
  return script + R"(
    pair_style dpd 0 1 1
    pair_coeff * * 25 4.5
    pair_coeff 1 2 35 6
    group guests id 1:60
    group hosts subtract all guests
    timestep 0.0005
    atom_modify sort 0 0
    neigh_modify check no
    compute_modify thermo_temp dynamic/dof yes
  )";
}

// The LAMMPS from PyPI has all packages, and lacks only what is newer than itself. One that is
// built from source may lack whatever is not in LAMMPS's core, or in the packages that the tests
// rely on.
bool may_be_missing(const FixScene& scene) {
  const std::set<std::string> newer = {"ilves"};
  const std::set<std::string> optional = {"adapt/fep",
                                          "addtorque",
                                          "ave/correlate/long",
                                          "ave/moments",
                                          "bond/react",
                                          "bpm/spring",
                                          "controller",
                                          "deform/pressure",
                                          "drag",
                                          "efield/lepton",
                                          "flow/gauss",
                                          "freeze",
                                          "gran/hertz/history",
                                          "gran/hooke/history",
                                          "granular",
                                          "momentum/chunk",
                                          "oneway",
                                          "propel/self",
                                          "set",
                                          "smd",
                                          "spring/rg",
                                          "temp/csld",
                                          "temp/csvr",
                                          "ttm",
                                          "ttm/grid",
                                          "viscosity",
                                          "wall/flow",
                                          "wall/lepton",
                                          "wall/piston",
                                          "wall/reflect/stochastic"};
  return newer.count(scene.style) > 0 ||
         (optional.count(scene.style) > 0 && !Simulation().has_style("fix", "wall/piston"));
}

void write_files_of_scenes(const TemporaryDirectory& folder) {
  const std::string coordinates = "\nCoords\n\n1 0 0 0\n2 0.5 0 0\n";
  folder.write("before", "Two atoms\n\n2 atoms\n" + coordinates + "\nTypes\n\n1 1\n2 1\n");
  folder.write("after", "A dimer\n\n2 atoms\n1 bonds\n" + coordinates +
                            "\nTypes\n\n1 2\n2 2\n\nBonds\n\n1 1 1 2\n");
  folder.write("map",
               "Map\n\n2 equivalences\n\nInitiatorIDs\n\n1\n2\n\nEquivalences\n\n1 1\n2 2\n");
  folder.write("wall", "RAMP\nN 3\n\n1 0.1 267 30\n2 4.55 133.5 30\n3 9 0 30\n");
}

}  // namespace shf::test
