#include "lammps/internals/rigid_fixes.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "lammps/host/style_table.h"

namespace shf {

using LAMMPS_NS::bigint;

namespace {

bool is_whole(double mass, double total) {
  return std::abs(mass - total) <= 1e-9 * total;
}

}  // namespace

std::vector<LAMMPS_NS::Fix*> rigid_fixes_before_forces(LAMMPS_NS::LAMMPS* lmp) {
  std::vector<LAMMPS_NS::Fix*> found;
  std::size_t followed = 0;
  for (LAMMPS_NS::Fix* fix : all_fixes(*lmp->modify)) {
    if (is_among(fix->style, styles::kRigidAtFixedVolume)) {
      found.push_back(fix);
    } else if (fix->time_integrate == 0 && has_hook(lmp, *fix, Hook::POST_FORCE)) {
      followed = found.size();
    }
  }
  found.resize(followed);
  return found;
}

bool RigidFixes::assign(const std::vector<LAMMPS_NS::Fix*>& fixes) {
  own_.clear();
  atoms_.clear();
  std::vector<RigidBodies::Member> members;
  for (std::size_t n = 0; n < fixes.size(); ++n) {
    const BodiesOfFix known(*fixes[n]);
    const bool is_local = is_among(fixes[n]->style, styles::kRigidWithLocalNumbers);
    std::vector<int> places;  // in `own_`, for each of the fix's own numbers
    for (int i = 0; i < atom->nlocal; ++i) {
      const int number = known.number(i);
      if (number < 0) continue;
      if (places.size() <= static_cast<std::size_t>(number)) places.resize(number + 1, -1);
      if (places[number] < 0) {
        places[number] = static_cast<int>(own_.size());
        const bigint key = is_local && atom->molecule_flag != 0 ? atom->molecule[i] : number;
        own_.push_back({key * static_cast<bigint>(fixes.size()) + static_cast<bigint>(n), i,
                        known.mass(number), 0});
      }
      std::array<double, 3> unwrapped{};
      domain->unmap(atom->x[i], atom->image[i], unwrapped.data());
      own_[places[number]].mass_here += mass_of(*atom, i);
      members.push_back({static_cast<std::size_t>(places[number]), mass_of(*atom, i) / force->ftm2v,
                         quad_at(unwrapped.data(), 0)});
      atoms_.push_back(i);
    }
  }

  find_shared();
  Field totals;
  for (const Body& body : own_) totals.push_back({body.mass_here});
  share(totals, 1);
  bool is_wrong = false;
  for (std::size_t n = 0; n < own_.size(); ++n) is_wrong |= !is_whole(totals[n].x, own_[n].mass);
  if (on_any_rank(is_wrong, world)) {
    atoms_.clear();
    return false;
  }
  bodies_.assign(std::move(members), own_.size(),
                 [this](Field& sums, std::size_t each) { share(sums, each); });
  return true;
}

std::vector<RigidFixes::Centre> RigidFixes::centres() const {
  Field velocities;
  for (const std::size_t i : atoms_) velocities.push_back(quad_at(flat(atom->v), i));
  velocities = bodies_.centre_velocities(velocities);
  std::vector<Centre> centres;
  for (const Body& body : own_) {
    // A body that only turns is left with rounding errors.
    const double least = 1e-9 * length(quad_at(flat(atom->v), body.atom));
    const auto beyond_rounding = [&](double v) { return std::abs(v) > least ? v : 0; };
    const Quad& v = velocities[centres.size()];
    centres.push_back({body.atom,
                       body.mass,
                       is_whole(body.mass_here, body.mass) ? 1 : body.mass_here / body.mass,
                       {beyond_rounding(v.x), beyond_rounding(v.y), beyond_rounding(v.z)}});
  }
  return centres;
}

void RigidFixes::find_shared() {
  shared_.clear();
  std::vector<bigint> keys;
  for (std::size_t n = 0; n < own_.size(); ++n) {
    if (is_whole(own_[n].mass_here, own_[n].mass)) continue;
    shared_.emplace_back(n, 0);
    keys.push_back(own_[n].key);
  }
  int count = static_cast<int>(keys.size());
  std::vector<int> counts(comm->nprocs);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, world);
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<bigint> all(starts.back());
  if (!all.empty()) {
    MPI_Allgatherv(keys.data(), count, MPI_LMP_BIGINT, all.data(), counts.data(), starts.data(),
                   MPI_LMP_BIGINT, world);
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  shared_count_ = all.size();
  for (auto& [own, place] : shared_) {
    place = std::lower_bound(all.begin(), all.end(), own_[own].key) - all.begin();
  }
}

void RigidFixes::share(Field& sums, std::size_t each) const {
  if (shared_count_ == 0) return;
  Field all(each * shared_count_);
  for (const auto& [own, place] : shared_) {
    for (std::size_t k = 0; k < each; ++k) all[each * place + k] += sums[each * own + k];
  }
  MPI_Allreduce(MPI_IN_PLACE, all.data(), static_cast<int>(4 * all.size()), MPI_DOUBLE, MPI_SUM,
                world);
  for (const auto& [own, place] : shared_) std::copy_n(&all[each * place], each, &sums[each * own]);
}

}  // namespace shf
