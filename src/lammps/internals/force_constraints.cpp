#include "lammps/internals/force_constraints.h"

#include <algorithm>
#include <cmath>

#include "lammps/internals/assumptions.h"

namespace shf {

using LAMMPS_NS::Fix;

namespace {

constexpr std::array<Quad, 3> kAxes = {Quad{1, 0, 0}, Quad{0, 1, 0}, Quad{0, 0, 1}};

Quad transformed(const std::array<Quad, 3>& columns, const Quad& vector) {
  return vector.x * columns[0] + vector.y * columns[1] + vector.z * columns[2];
}

}  // namespace

std::vector<int> ForceConstraints::members_of(const Fix& fix) const {
  std::vector<int> members;
  for (int i = 0; i < atom->nlocal; ++i) {
    if ((atom->mask[i] & fix.groupbit) != 0) members.push_back(i);
  }
  return members;
}

void ForceConstraints::call_and_watch(Fix& fix, Role role, int vflag) {
  if (role == Role::kProjectsForce) {
    constraints_.push_back({role, projections(fix, vflag)});
    return;
  }
  std::vector<HeldAtom> held = changed_components(fix, vflag);
  if (role == Role::kCancelsTotalForce) {  // rounding may hide the change on some atoms
    std::array<int, 3> is_held{};
    for (const HeldAtom& one : held) {
      for (std::size_t k = 0; k < 3; ++k) is_held[k] |= dot(one.kept[k], kAxes[k]) == 0 ? 1 : 0;
    }
    MPI_Allreduce(MPI_IN_PLACE, is_held.data(), is_held.size(), MPI_INT, MPI_MAX, world);
    std::array<Quad, 3> kept{};
    for (std::size_t k = 0; k < 3; ++k) kept[k] = is_held[k] != 0 ? Quad() : kAxes[k];
    held.clear();
    for (const int i : members_of(fix)) held.push_back({i, kept});
  }
  constraints_.push_back({role, std::move(held)});
}

// A force of zero is shown as -0, which no sum notices, so that setting it to zero is a change too.
std::vector<ForceConstraints::HeldAtom> ForceConstraints::changed_components(Fix& fix, int vflag) {
  const std::vector<int> members = members_of(fix);
  std::vector<std::array<double, 3>> shown(members.size());
  for (std::size_t n = 0; n < members.size(); ++n) {
    double* f = atom->f[members[n]];
    for (std::size_t k = 0; k < 3; ++k) shown[n][k] = f[k] = f[k] == 0 ? -0.0 : f[k];
  }
  fix.post_force(vflag);
  std::vector<HeldAtom> changed;
  for (std::size_t n = 0; n < members.size(); ++n) {
    double* f = atom->f[members[n]];
    HeldAtom held{members[n], kAxes};
    bool is_changed = false;
    for (std::size_t k = 0; k < 3; ++k) {
      if (f[k] != shown[n][k] || std::signbit(f[k]) != std::signbit(shown[n][k])) {
        held.kept[k] = {};
        is_changed = true;
      }
      if (f[k] == 0) f[k] = 0;
    }
    if (is_changed) changed.push_back(held);
  }
  return changed;
}

// These fixes have no variables, totals or memory, so nothing sees the unit forces.
std::vector<ForceConstraints::HeldAtom> ForceConstraints::projections(Fix& fix, int vflag) {
  double* f = flat(atom->f);
  std::vector<HeldAtom> atoms;
  Field real;
  for (const int i : members_of(fix)) {
    atoms.push_back({i, {}});
    real.push_back(quad_at(f, i));
  }
  for (std::size_t k = 0; k < 3; ++k) {
    for (const HeldAtom& held : atoms) set_at(f, held.atom, kAxes[k]);
    fix.post_force(0);
    for (HeldAtom& held : atoms) held.kept[k] = quad_at(f, held.atom);
  }
  for (std::size_t n = 0; n < atoms.size(); ++n) set_at(f, atoms[n].atom, real[n]);
  fix.post_force(vflag);
  for (std::size_t n = 0; n < atoms.size(); ++n) {
    const Quad miss = quad_at(f, atoms[n].atom) - transformed(atoms[n].kept, real[n]);
    assume(lmp, !(dot(miss, miss) > 1e-20 * dot(real[n], real[n])),
           "a fix projects forces linearly");
  }
  return atoms;
}

// The fix is shown unequal forces, and then the same ones scaled to the totals that it had.
void ForceConstraints::watch_again(Fix& fix, Role role) {
  double* f = flat(atom->f);
  const std::vector<double> real(f, f + 3 * static_cast<std::size_t>(atom->nlocal));
  const auto totals = [&] {
    if (fix.vector_flag == 0) return Quad{1, 1, 1};
    return Quad{fix.compute_vector(0), fix.compute_vector(1), fix.compute_vector(2)};
  };
  const auto show = [&](const Quad& scale) {
    for (int i = 0; i < atom->nlocal; ++i) {
      set_at(f, i, std::sqrt(static_cast<double>(atom->tag[i]) + 0.1234567) * scale);
    }
  };
  const auto ratio = [](double wanted, double found) { return found != 0 ? wanted / found : 0; };
  const Quad wanted = totals();
  show({1, 1, 1});
  call_and_watch(fix, role, 0);
  const Quad found = totals();
  show({ratio(wanted.x, found.x), ratio(wanted.y, found.y), ratio(wanted.z, found.z)});
  fix.post_force(0);
  std::copy(real.begin(), real.end(), f);
}

// Fix aveforce gives each atom an equal share of the total; fix flow/gauss takes one by mass away.
void ForceConstraints::share_out(const Constraint& constraint, Rows change) const {
  const bool averages = constraint.role == Role::kAveragesForce;
  const auto weight = [&](int i) { return averages ? 1 : mass_of(*atom, i); };
  Quad sum;
  for (const HeldAtom& held : constraint.atoms) {
    const Quad part = change.vector(held.atom);
    sum += {part.x, part.y, part.z, weight(held.atom)};
  }
  sum_over_ranks(sum, world);
  for (const HeldAtom& held : constraint.atoms) {
    const Quad part = change.vector(held.atom);
    const Quad share = weight(held.atom) / sum.spare * Quad{sum.x, sum.y, sum.z};
    const Quad replaced = averages ? share : part - share;
    change.set(held.atom, replaced + transformed(held.kept, part - replaced));
  }
}

void ForceConstraints::apply(Rows change, std::size_t count) const {
  for (std::size_t n = 0; n < count; ++n) {
    const Constraint& constraint = constraints_[n];
    if (constraint.role == Role::kAveragesForce || constraint.role == Role::kCancelsTotalForce) {
      share_out(constraint, change);
      continue;
    }
    for (const HeldAtom& held : constraint.atoms) {
      change.set(held.atom, transformed(held.kept, change.vector(held.atom)));
    }
  }
}

}  // namespace shf
