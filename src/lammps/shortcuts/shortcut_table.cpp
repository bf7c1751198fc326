#include "lammps/shortcuts/shortcut_table.h"

#include "lammps/host/style_table.h"

namespace shf {

namespace {

constexpr unsigned kAll = ~0U;
// For a style that may look at ghosts.
constexpr unsigned kWithGhosts = kAll & ~(kThinSkin | kThickSkin);

}  // namespace

// Names in capitals are fixes that other commands add. "pressure(whole)" is a compute pressure that
// thermo or a fix has made, and that so has no keyword for one sub-style.
const std::vector<ShortcutRow>& shortcut_table() {
  static const std::vector<ShortcutRow> table = {
      {"fix",
       "ave/atom ave/chunk ave/correlate ave/histo ave/time enforce2d gravity halt langevin "
       "momentum nve nve/limit print vector viscous shf shf/press SHF_* STORE/ATOM STORE/GLOBAL",
       kAll},
      // These act on the positions as they are, wrapped into the box or not.
      {"fix", "addforce aveforce deform setforce wall/reflect shf/wall", kAll & ~kThickSkin},
      {"fix",
       "accelerate/cos addtorque ave/correlate/long ave/grid ave/histo/weight ave/moments "
       "bond/break bond/create bond/create/angle bond/swap controller deform/pressure deposit drag "
       "dt/reset efield efield/lepton ehex evaporate flow/gauss freeze heat indent lineforce "
       "momentum/chunk move mvv/dpd nph npt nve/noforce nve/sphere nvt nvt/sphere oneway "
       "planeforce press/berendsen press/langevin propel/self property/atom rattle recenter "
       "restrain rigid rigid/nve rigid/nve/small rigid/nvt rigid/nvt/small rigid/small shake smd "
       "spring spring/chunk spring/rg spring/self store/force store/state temp/berendsen "
       "temp/csld temp/csvr temp/rescale thermal/conductivity ttm ttm/grid viscosity wall/flow "
       "wall/harmonic wall/lepton wall/lj1043 wall/lj126 wall/lj93 wall/morse wall/piston "
       "wall/reflect/stochastic wall/region wall/table GROUP MINIMIZE NEIGH_HISTORY OMP SRP",
       kWithGhosts},
      // It changes the subdomains in LAMMPS's Comm.
      {"fix", "balance", kWithGhosts & ~kOwnGhosts},
      // These may charge a neutral atom.
      {"fix", "adapt adapt/fep bond/react external gcmc set widom", kWithGhosts & ~kChargeLists},
      // These change types, and go on with the same lists.
      {"fix", "atom/swap mol/swap", kWithGhosts & ~(kOwnLists | kChargeLists)},

      {"compute",
       "aggregate/atom angle angle/local angmom/chunk bond bond/local centro/atom "
       "centroid/stress/atom chunk/atom chunk/spread/atom cluster/atom cna/atom com com/chunk "
       "coord/atom count/type dipole dipole/chunk displace/atom erotate/rigid "
       "fragment/atom global/atom gyration gyration/chunk gyration/shape gyration/shape/chunk "
       "heat/flux inertia/chunk ke ke/atom ke/rigid momentum msd msd/chunk msd/nongauss "
       "omega/chunk orientorder/atom pair/local pe pe/atom pressure(whole) property/atom "
       "property/chunk property/local rdf reduce reduce/chunk reduce/region rigid/local slice "
       "stress/atom temp temp/chunk temp/com temp/deform temp/partial temp/profile temp/ramp "
       "temp/region torque/chunk vacf vcm/chunk viscosity/cos temp/config",
       kAll},
      // These read the energy or the stress of one sub-style.
      {"compute", "pair pressure ti", kAll & ~kStockLaws},
      // It takes up what the long-range solver has kept of each atom.
      {"compute", "group/group", kAll & ~kChargedKSpace},

      {"pair",
       "born buck cosine/squared coul/cut coul/debye coul/dsf coul/long coul/slater/cut coul/wolf "
       "eam gauss gauss/cut gran/hertz/history gran/hooke/history granular harmonic/cut lepton "
       "lj/cut lj/cut/coul/cut lj/cut/coul/debye lj/cut/coul/long lj/cut/soft lj/expand "
       "lj/gromacs lj/smooth/linear lj96/cut mie/cut morse nm/cut soft srp table tersoff yukawa "
       "zero table/shf",
       kWithGhosts},
  };
  return table;
}

unsigned shortcuts_allowed_by(std::string_view category, std::string_view style) {
  const ShortcutRow* row = find_row(shortcut_table(), category, style);
  return row != nullptr ? row->allowed : 0;
}

}  // namespace shf
