#include "lammps/barostat/solids.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "kernel/search/pair_search.h"
#include "lammps/host/stability.h"
#include "lammps/pair/pair_rules.h"
#include "step/layers.h"

namespace shf {

void Solids::begin_run(const std::array<bool, 3>& scaled_axes, double cutoff) {
  scaled_axes_ = scaled_axes;
  cutoff_ = cutoff;
  movers_ = Movers(*modify);
  held_groups_ = groups_of_fixes(*modify, styles::kForceHolders);
  piston_groups_ = groups_of_fixes(*modify, "aveforce");
  tethered_groups_ = groups_of_fixes(*modify, "spring/self");
  for (int axis = 0; axis < 3; ++axis) has_layers_[axis] = scaled_axes[axis] && has_solid(axis);
  if (has_layers_ == std::array<bool, 3>{}) piston_groups_ = tethered_groups_ = 0;
  check_tethers();
  find();
  check_bodies();
}

bool Solids::is_frozen(int i, int axis) const {
  const int groups = atom->mask[i];
  if (groups == 0) return false;  // a marker of pair srp
  if ((groups & movers_.free_groups) == 0) return (groups & movers_.rigid_groups) == 0;
  return (groups & (piston_groups_ | tethered_groups_)) != 0 ||
         ((groups & held_groups_) != 0 && atom->v[i][axis] == 0);
}

// Frozen atoms that are mixed into the fluid, or spread thinly over a wall, have no volume of their
// own. Those of a solid meet fewer mobile atoms than mixing would give, and most are buried. Their
// share of all atoms is about the error in the pressure if they were scaled too.
bool Solids::has_solid(int axis) const try {
  constexpr double kNegligible = 0.01;
  std::vector<bool> frozen(atom->nlocal + atom->nghost);
  for (std::size_t i = 0; i < frozen.size(); ++i) frozen[i] = is_frozen(static_cast<int>(i), axis);
  double count =
      static_cast<double>(std::count(frozen.begin(), frozen.begin() + atom->nlocal, true));
  sum_over_ranks(count, world);
  const auto atoms = static_cast<double>(atom->natoms);
  if (count <= kNegligible * atoms || count == atoms) return false;

  std::vector<std::array<int, 2>> neighbors(frozen.size());  // mobile and frozen
  EachPair meet([&](Index i, Index j) {
    ++neighbors[i][frozen[j] ? 1 : 0];
    ++neighbors[j][frozen[i] ? 1 : 0];
  });
  PairRules rules(lmp);
  PairSearch().run(rules.atoms(), SearchRange(cutoff_), meet);
  struct {
    double pairs = 0;
    double mixed_pairs = 0;
    double buried = 0;
  } sums;
  for (int i = 0; i < atom->nlocal; ++i) {
    const auto [mobile, still] = neighbors[i];
    sums.pairs += (mobile + still) / 2.;
    sums.mixed_pairs += frozen[i] ? mobile : 0;
    sums.buried += frozen[i] && (mobile == 0 || still > mobile) ? 1 : 0;
  }
  sum_over_ranks(sums, world);
  const double mixing = 2 * count / atoms * (1 - count / atoms);
  const double fewest_by_chance = mixing * (sums.pairs - 6 * std::sqrt(sums.pairs));
  return sums.mixed_pairs < fewest_by_chance && sums.buried > kNegligible * atoms;
} catch (const std::runtime_error& problem) {
  stop_unstable(lmp, problem.what());
}

void Solids::check_tethers() const {
  if (!has_atoms(lmp, [&](int groups) { return (groups & tethered_groups_) != 0; })) return;
  error->all(FLERR,
             "Fix shf/press cannot move the anchors of a solid that fix spring/self holds: freeze "
             "its atoms, or put fix shf/wall in its place");
}

// Scaling would tear such a body from its own image, or push it into that.
void Solids::check_bodies() const {
  for (int axis = 0; axis < 3 && !movers_.rigid_fixes.empty(); ++axis) {
    const double edge = domain->prd[axis];
    const double longest_arm = std::max(edge - cutoff_, 0.8 * edge) / 2;
    bool spans_box = false;
    for (const std::size_t i : rigid_.atoms())
      spans_box |= std::abs(dot(arms[i], kUnitVectors[axis])) > longest_arm;
    if (!scaled_axes_[axis] || !on_any_rank(spans_box, world)) continue;
    error->all(
        FLERR,
        "Fix shf/press cannot scale {}, along which a rigid body spans the box: name only the "
        "other axes, or enlarge the box. If the body is smaller, mend its image flags",
        "xyz"[axis]);
  }
}

void Solids::find() {
  arms.assign(exist() ? atom->nlocal + atom->nghost : 0, Quad());
  if (!movers_.rigid_fixes.empty()) {
    if (!rigid_.assign(movers_.rigid_fixes)) {
      error->all(FLERR,
                 "Fix shf/press cannot find the centres of the rigid bodies: give each body a "
                 "molecule ID of its own, and the mass of its atoms");
    }
    for (std::size_t k = 0; k < rigid_.atoms().size(); ++k) arms[rigid_.atoms()[k]] = rigid_.arm(k);
  }
  axis_without_gap_.reset();
  for (int axis = 0; axis < 3; ++axis) {
    if (has_layers_[axis]) find_layers(axis);
  }
}

void Solids::find_layers(int axis) {
  const Quad normal = face_normals(*domain)[axis];
  const auto place = [&](int i) {
    return dot(normal, quad_at(atom->x[i], 0) - quad_at(domain->boxlo, 0));
  };
  Layers layers(cutoff_ * length(normal));
  bool has_frozen = false;
  for (int i = 0; i < atom->nlocal; ++i) {
    has_frozen |= is_frozen(i, axis);
    layers.add(place(i), is_frozen(i, axis));
  }
  sum_over_ranks(layers.sums(), world);
  if (!layers.find()) {
    if (on_any_rank(has_frozen, world)) axis_without_gap_ = axis;
    return;
  }
  for (int i = 0; i < atom->nlocal; ++i) {
    if (is_frozen(i, axis))
      arms[i] += domain->prd[axis] * layers.arm(place(i)) * kUnitVectors[axis];
  }
}

void Solids::check_layers() const {
  if (!axis_without_gap_) return;
  error->all(
      FLERR,
      "Fix shf/press cannot scale {0}, since frozen atoms fill the box along {0} with no gap, "
      "and would be squeezed. Scale only the axis across a frozen slab, put fix shf/wall in "
      "its place, or make frozen obstacles rigid bodies",
      "xyz"[*axis_without_gap_]);
}

void Solids::before_scaling() {
  for (LAMMPS_NS::Fix* fix : movers_.rigid_fixes) fix->deform(0);
}

void Solids::after_scaling() {
  for (LAMMPS_NS::Fix* fix : movers_.rigid_fixes) {
    fix->deform(1);
    share_centres(lmp, *fix);
  }
}

}  // namespace shf
