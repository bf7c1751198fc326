#include "lammps/host/style_table.h"

#include <algorithm>
#include <cctype>
#include <iterator>
#include <sstream>

namespace shf {

namespace {

constexpr unsigned kEveryScheme = ~0U;
constexpr std::string_view kUseOnePass = "use fix shf shadow or gw";
constexpr std::string_view kUseGw = "use fix shf gw";
constexpr std::string_view kUseStock = "use one of LAMMPS's integrators in place of fix shf";

bool starts_with(std::string_view text, std::string_view part) {
  return text.substr(0, part.size()) == part;
}

bool ends_with(std::string_view text, std::string_view part) {
  return text.size() >= part.size() && text.substr(text.size() - part.size()) == part;
}

bool matches(std::string_view pattern, std::string_view style) {
  if (pattern.front() == '*') return ends_with(style, pattern.substr(1));
  if (pattern.back() == '*') return starts_with(style, pattern.substr(0, pattern.size() - 1));
  return pattern == style;
}

}  // namespace

// The fixes are all those of LAMMPS 4 Feb 2025, 22 Jul 2025 and 4 Jul 2026 with a hook in the step.
// Names in capitals are fixes that other styles add, and "langevin(...)" are options of that fix.
const std::vector<StyleRow>& style_table() {
  static const std::vector<StyleRow> table = {
      {"fix",
       "ave/atom ave/chunk ave/correlate ave/correlate/long ave/grid ave/histo ave/histo/weight "
       "ave/moments ave/time controller deform/pressure dt/reset halt press/berendsen print set "
       "store/state vector",
       Role::kObserver},
      {"fix",
       "adapt adapt/fep atom/swap balance bond/break bond/create bond/create/angle bond/react "
       "bond/swap deform deposit ehex evaporate gcmc heat mol/swap momentum momentum/chunk oneway "
       "press/langevin recenter temp/berendsen temp/csld temp/csvr temp/rescale "
       "thermal/conductivity viscosity wall/flow widom SRP",
       Role::kBystander},
      {"fix",
       "accelerate/cos addforce addtorque drag efield efield/lepton enforce2d gravity indent "
       "propel/self restrain spring spring/chunk spring/rg spring/self store/force viscous "
       "wall/harmonic wall/lepton wall/lj1043 wall/lj126 wall/lj93 wall/morse wall/region "
       "wall/table",
       Role::kForce},
      {"fix", "external smd", Role::kForceWithMemory},
      {"fix", "langevin", Role::kRandomForce},
      {"fix", "ttm ttm/grid langevin(tally)", Role::kRandomForce, kMidpoint,
       "it computes its energy from a velocity in the middle of the kick", kUseOnePass},
      {"fix", "freeze setforce", Role::kOverwritesForce},
      {"fix", "aveforce", Role::kAveragesForce},
      {"fix", "lineforce planeforce", Role::kProjectsForce},
      {"fix", "flow/gauss", Role::kCancelsTotalForce},
      {"fix", "wall/reflect wall/reflect/stochastic", Role::kReflector},
      {"fix", "wall/piston", Role::kReflector, kMidpoint,
       "atoms would pass it in the second half of the drift", kUseOnePass},
      {"fix", "move nve/noforce", Role::kPrescribesMotion},
      {"fix",
       "mvv/dpd nph npt nve nve/limit nve/sphere nvt nvt/sphere rigid rigid/nve rigid/nve/small "
       "rigid/nvt rigid/nvt/small rigid/small",
       Role::kIntegrator, kIndependentNoise | kMidpoint,
       "the scheme would not conserve momentum with the atoms that it moves", kUseOnePass},
      {"fix", "ilves rattle shake", Role::kBondConstraint, kIndependentNoise | kMidpoint,
       "its atoms need one of those integrators", kUseOnePass},
      {"fix", "langevin(gjf) tmd", Role::kUnchecked, kMidpoint | kShadow | kImplicitShadow,
       "it is built on the two half-kicks of fix nve", kUseGw},
      {"fix", "hmc pimd* shardlow", Role::kUnchecked, kEveryScheme,
       "it is built on the steps of LAMMPS's own integrators", kUseStock},
      {"fix", "ttm/*", Role::kUnchecked, kMidpoint | kShadow | kImplicitShadow,
       "it computes its energy from a velocity in the middle of the kick", kUseGw},
      {"fix", "NEIGH_HISTORY", Role::kUnchecked, kMidpoint,
       "a second evaluation of the forces would corrupt the contact history", kUseOnePass},
      {"fix",
       "acks2/* add/heat addtorque/* alchemy align/self amoeba/* append/atoms atc baoab bocs "
       "brownian* charge/regulation cmap colvars damping/cundall dpd/energy drude/transform/* "
       "edpd/source efield/tip4p electrode/* electron/stopping* eos/* ffl filter/corotate gemc gjf "
       "gld gle graphics/* grem heat/flow hyper/* imd ipi langevin/* lb/* manifoldforce mbx mdi/* "
       "meso/move msst mvv/* neighbor/swap nonaffine/displacement nph/* nphug npt/* numdiff* nve/* "
       "nvk nvt/* orient/* pafi pair phonon plumed poems polarize/* pour precession/spin python* "
       "qbmsst qeq/* qmmm qtb qtpie/* reaxff/* rheo* rhok rigid/* rx saed/vtk setforce/spin "
       "settorque/atom sgcmc smd/* sph* srd surface/* tdpd/source temp/rescale/eff tfmc tgnpt/* "
       "tgnvt/* ti/spring tune/kspace viscous/* wall/* */apip",
       Role::kUnchecked},
      {"bond", "bpm/spring quartic", Role::kBystander, kMidpoint,
       "a second evaluation of the forces would break more bonds", kUseOnePass},
      {"bond", "bpm/* rheo/shell", Role::kUnchecked, kMidpoint,
       "a second evaluation of the forces would break more bonds", kUseGw},
      {"pair", "gran/hertz/history gran/hooke/history granular", Role::kBystander, kMidpoint,
       "a second evaluation of the forces would corrupt the contact history", kUseOnePass},
      {"pair",
       "dsmc lubricateU* peri/* rheo* smd/* sph/heatconduction sph/idealgas sph/lj sph/taitwater*",
       Role::kUnchecked, kMidpoint, "each evaluation of the forces changes its state", kUseGw},
      {"pair", "dpd dpd/coul/slater/long dpd/ext dpd/ext/tstat dpd/tstat mdpd", Role::kUnchecked,
       kEveryScheme, "the scheme needs the drag apart, which a stock style does not give",
       "use {}/shf, which '-sf shf' makes of plain {}"},
      {"pair", "dpd/* edpd sdpd/* tdpd", Role::kUnchecked, kEveryScheme,
       "the plugin has no version of it, so it runs at stock speed even under '-sf shf'",
       kUseStock},
      {"compute", "pe/tally pe/mol/tally", Role::kObserver, ~kOnePass,
       "it would not see the energy that the scheme reports", kUseGw},
      {"compute", "*/tally", Role::kObserver,
       kCorrected | kIndependentNoise | kMidpoint | kImplicitShadow,
       "it sees one force evaluation a step, and the scheme has more", kUseOnePass},
  };
  return table;
}

std::string_view without_accelerator(std::string_view style) {
  for (const std::string_view suffix : {"/omp", "/opt", "/intel", "/gpu"}) {
    if (ends_with(style, suffix)) style.remove_suffix(suffix.size());
  }
  return style;
}

std::string StyleRow::remedy_for(std::string_view style) const {
  std::string text(remedy);
  for (auto at = text.find("{}"); at != std::string::npos; at = text.find("{}")) {
    text.replace(at, 2, without_accelerator(style));
  }
  return text;
}

std::vector<std::string> StyleRow::names() const {
  std::istringstream words{std::string(styles)};
  return {std::istream_iterator<std::string>(words), {}};
}

bool is_among(std::string_view style, std::string_view names) {
  style = without_accelerator(style);
  while (!names.empty()) {
    const std::size_t length = std::min(names.find(' '), names.size());
    if (matches(names.substr(0, length), style)) return true;
    names.remove_prefix(std::min(length + 1, names.size()));
  }
  return false;
}

bool needs_no_row(std::string_view fix_style) {
  return std::isupper(static_cast<unsigned char>(fix_style[0])) != 0 ||
         starts_with(fix_style, "shf");
}

Role role_without_row(std::string_view fix_style) {
  if (fix_style == "shf/wall") return Role::kForce;
  return fix_style == "shf/press" ? Role::kBystander : Role::kUnchecked;
}

bool may_edit_atoms(std::string_view fix_style) {
  if (needs_no_row(fix_style) || fix_style == "property/atom") return false;
  const StyleRow* row = find_style("fix", fix_style);
  return row == nullptr || row->role == Role::kUnchecked ||
         is_among(fix_style, styles::kEditorsOfAtoms);
}

}  // namespace shf
