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

bool RigidFixes::assign(const std::vector<LAMMPS_NS::Fix*>& fixes,
                        std::vector<std::size_t>& atoms) {
  std::vector<Body> bodies;
  std::vector<RigidBodies::Member> members;
  std::vector<std::size_t> found;
  for (std::size_t n = 0; n < fixes.size(); ++n) {
    int dimension = 0;
    const auto* body_of = static_cast<const int*>(fixes[n]->extract("body", dimension));
    const auto* masses = static_cast<const double*>(fixes[n]->extract("masstotal", dimension));
    const bool is_local = is_among(fixes[n]->style, styles::kRigidWithLocalNumbers);
    std::vector<int> places;  // in `bodies`, for each of the fix's own numbers
    for (int i = 0; body_of != nullptr && masses != nullptr && i < atom->nlocal; ++i) {
      const int number = body_of[i];
      if (number < 0) continue;
      if (places.size() <= static_cast<std::size_t>(number)) places.resize(number + 1, -1);
      if (places[number] < 0) {
        places[number] = static_cast<int>(bodies.size());
        const bigint key = is_local && atom->molecule_flag != 0 ? atom->molecule[i] : number;
        bodies.push_back(
            {key * static_cast<bigint>(fixes.size()) + static_cast<bigint>(n), masses[number], 0});
      }
      std::array<double, 3> unwrapped{};
      domain->unmap(atom->x[i], atom->image[i], unwrapped.data());
      bodies[places[number]].mass_here += mass_of(*atom, i);
      members.push_back({static_cast<std::size_t>(places[number]), mass_of(*atom, i) / force->ftm2v,
                         quad_at(unwrapped.data(), 0)});
      found.push_back(i);
    }
  }

  find_shared(bodies);
  Field totals;
  for (const Body& body : bodies) totals.push_back({body.mass_here});
  share(totals, 1);
  bool is_wrong = false;
  for (std::size_t n = 0; n < bodies.size(); ++n)
    is_wrong |= !is_whole(totals[n].x, bodies[n].mass);
  if (on_any_rank(is_wrong, world)) return false;

  atoms.insert(atoms.end(), found.begin(), found.end());
  bodies_.assign(std::move(members), bodies.size(),
                 [this](Field& sums, std::size_t each) { share(sums, each); });
  return true;
}

void RigidFixes::find_shared(const std::vector<Body>& bodies) {
  shared_.clear();
  std::vector<bigint> keys;
  for (std::size_t n = 0; n < bodies.size(); ++n) {
    if (is_whole(bodies[n].mass_here, bodies[n].mass)) continue;
    shared_.emplace_back(n, 0);
    keys.push_back(bodies[n].key);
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
    place = std::lower_bound(all.begin(), all.end(), bodies[own].key) - all.begin();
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
