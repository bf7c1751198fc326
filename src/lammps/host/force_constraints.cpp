#include "lammps/host/force_constraints.h"

#include <algorithm>
#include <cmath>

#include "atom.h"
#include "modify.h"

#include "lammps/host/styles.h"

namespace shf {

namespace {

constexpr std::array<Quad, 3> kAxes = {Quad{1, 0, 0}, Quad{0, 1, 0}, Quad{0, 0, 1}};

Quad transformed(const std::array<Quad, 3>& columns, const Quad& vector) {
  return vector.x * columns[0] + vector.y * columns[1] + vector.z * columns[2];
}

}  // namespace

// enforce2d needs nothing: in a plane, drag and noise have no z component.
void ForceConstraints::find_fixes() {
  holds_.clear();
  for (LAMMPS_NS::Fix* fix : modify->get_fix_list()) {
    if (is_any_of(fix->style, {"setforce", "freeze"})) {
      holds_.push_back({fix, Kind::kOverwrites, {}});
    }
    if (is_any_of(fix->style, {"aveforce"})) holds_.push_back({fix, Kind::kAverages, {}});
    if (is_any_of(fix->style, {"lineforce", "planeforce"})) {
      holds_.push_back({fix, Kind::kProjects, {}});
    }
  }
}

void ForceConstraints::probe() {
  if (holds_.empty()) return;
  double* f = flat(atom->f);
  real_forces_.assign(f, f + 3 * static_cast<std::size_t>(atom->nlocal));
  for (Hold& hold : holds_) {
    hold.atoms.clear();
    if (hold.kind == Kind::kProjects) {
      probe_projection(hold);
    } else {
      probe_components(hold);
    }
  }
  std::copy(real_forces_.begin(), real_forces_.end(), f);
}

void ForceConstraints::probe_components(Hold& hold) {
  double* f = flat(atom->f);
  // A value that no user sets, and that is no average of others like it.
  const auto marker = [&](int i) {
    return std::sqrt(static_cast<double>(atom->tag[i]) + 0.1234567);
  };
  const auto in_group = [&](int i) { return (atom->mask[i] & hold.fix->groupbit) != 0; };
  for (int i = 0; i < atom->nlocal; ++i) {
    if (in_group(i)) set_at(f, i, marker(i) * Quad{1, 1, 1});
  }
  hold.fix->post_force(0);
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!in_group(i)) continue;
    HeldAtom held{i, kAxes};
    int overwritten = 0;
    for (int k = 0; k < 3; ++k) {
      if (atom->f[i][k] == marker(i)) continue;
      held.kept[k] = {};
      ++overwritten;
    }
    if (overwritten > 0) hold.atoms.push_back(held);
  }
}

void ForceConstraints::probe_projection(Hold& hold) {
  double* f = flat(atom->f);
  for (int i = 0; i < atom->nlocal; ++i) {
    if ((atom->mask[i] & hold.fix->groupbit) != 0) hold.atoms.push_back({i, {}});
  }
  for (int k = 0; k < 3; ++k) {
    for (const HeldAtom& held : hold.atoms) set_at(f, held.atom, kAxes[k]);
    hold.fix->post_force(0);
    for (HeldAtom& held : hold.atoms) held.kept[k] = quad_at(f, held.atom);
  }
}

Quad ForceConstraints::mean_of_held(const Hold& hold, const Field& change) const {
  Quad sum;
  for (const HeldAtom& held : hold.atoms) sum += change[held.atom];
  sum.spare = static_cast<double>(hold.atoms.size());
  MPI_Allreduce(MPI_IN_PLACE, &sum, 4, MPI_DOUBLE, MPI_SUM, world);
  return 1 / std::max(sum.spare, 1.0) * Quad{sum.x, sum.y, sum.z};
}

void ForceConstraints::apply(Field& change) const {
  for (const Hold& hold : holds_) {
    const Quad shared = hold.kind == Kind::kAverages ? mean_of_held(hold, change) : Quad();
    for (const HeldAtom& held : hold.atoms) {
      change[held.atom] = shared + transformed(held.kept, change[held.atom] - shared);
    }
  }
}

}  // namespace shf
