#include "lammps/integrate/heat_meter.h"

#include <algorithm>
#include <cmath>

namespace shf {

bool HeatMeter::is_possible() const {
  const std::vector<PairDpd*>& ours = forces_.dpd_styles();
  return domain->box_change_size == 0 && domain->box_change_shape == 0 &&
         forces_.bonded_obstacle().empty() && !others_.may_change_potential() &&
         std::all_of(ours.begin(), ours.end(), [](auto* style) { return style->has_potential(); });
}

void HeatMeter::plan(ForceWork& work) {
  work.wants_potential = true;
  history_[History::kMeteredForce].allocate();
  history_[History::kMeteredPosition].allocate();
}

// A kick draws its force times the mean of the drifts before and after it.
template <class Force>
void HeatMeter::note(Force force) {
  double* last_force = history_[History::kMeteredForce].data();
  double* last_position = history_[History::kMeteredPosition].data();
  const double* position = flat(atom->x);
  const std::array<Quad, 3> normals = face_normals(*domain);
  const std::array<Quad, 3> edges = box_edges(*domain);
  const double far = *std::min_element(domain->prd, domain->prd + domain->dimension) / 2;
  double work = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    const Quad now = force(i);
    Quad drift = quad_at(position, i) - quad_at(last_position, i);
    if (dot(drift, drift) > far * far) {  // it has been wrapped into the box
      for (int k = 0; k < domain->dimension; ++k)
        drift += -domain->periodicity[k] * std::round(dot(normals[k], drift)) * edges[k];
    }
    work += dot(now + quad_at(last_force, i), drift);
    set_at(last_force, i, now);
    set_at(last_position, i, quad_at(position, i));
  }
  state.energy += work / 2;
}

// With substeps, the other forces give the impulse of the whole step in one of them.
void HeatMeter::note_step() {
  if (!history_[History::kMeteredForce].is_allocated()) return;
  const double* whole = flat(atom->f);
  const double* thermal = forces_.dpd.thermal.data();
  const double substeps = history_.step.substeps;
  const double* bonded = substeps > 1 ? forces_.bonded.data() : nullptr;
  note([=](int i) {
    return substeps * (quad_at(whole, i) - quad_at(thermal, i)) -
           (substeps - 1) * or_zero(bonded, i);
  });
  if (state.steps >= 0) ++state.steps;
}

void HeatMeter::note_substep() {
  if (state.steps >= 0) note([&](int i) { return quad_at(forces_.bonded.data(), i); });
}

HeatMeter::State HeatMeter::read() {
  if (!history_[History::kMeteredForce].is_allocated()) return {};
  State whole{state.energy + forces_.potential, state.steps};
  sum_over_ranks(whole.energy, world);
  state = {-forces_.potential, 0};
  return whole;
}

void HeatMeter::stop() {
  state = {};
  history_[History::kMeteredForce].release();
  history_[History::kMeteredPosition].release();
}

void HeatMeter::gather() {
  sum_over_ranks(state.energy, world);
  if (comm->me != 0) state.energy = 0;
}

}  // namespace shf
