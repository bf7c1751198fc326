#include "lammps/wall/layer_watch.h"

#include <cmath>
#include <optional>

#include "lammps/wall/box_samples.h"
#include "lammps/wall/wall_checks.h"

namespace shf {

namespace {

constexpr int kStepsBetweenSnapshots = 100;  // a snapshot costs about as much as a step
constexpr int kMostSnapshots = 300;          // older ones would hide a change of state

// Corners are left out, since the push is not learned there. `faces` is work space.
void count_point(const Quad& x, const Wall& wall, const std::vector<Wall*>& all,
                 std::vector<Face>& faces, LayerCounts& layers) {
  if (!wall.region->contains(x)) return;
  faces.clear();
  wall.region->add_surfaces(x, 1, faces);
  if (faces.size() != 1) return;
  for (const Wall* other : all) {
    if (other == &wall) continue;
    if (!other->region->contains(x)) return;
    other->region->add_surfaces(x, 1, faces);
  }
  if (faces.size() == 1) layers.add(faces[0].normal, faces[0].distance / wall.region->range());
}

LayerCounts added_up(LayerCounts layers, MPI_Comm world) {
  MPI_Allreduce(MPI_IN_PLACE, layers.counts.data(), static_cast<int>(layers.counts.size()),
                MPI_DOUBLE, MPI_SUM, world);
  return layers;
}

}  // namespace

void LayerWatch::observe(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, const std::vector<Wall*>& all,
                         double time_unit) {
  if (has_warned_ || ++steps_waited_ < kStepsBetweenSnapshots) return;
  // In this time most atoms change their layer, so the snapshots are independent.
  if (steps_waited_ * lmp->update->dt < time_unit) return;
  steps_waited_ = 0;
  if (snapshots_ == kMostSnapshots) *this = {};
  take_snapshot(lmp, wall, all);

  const std::optional<UnevenLayer> layer = find_uneven_layer(atoms_, probes_);
  has_warned_ = layer.has_value();
  if (!layer || lmp->comm->me != 0) return;
  lmp->error->warning(
      FLERR,
      "{}: the fluid forms layers where the wall faces {}. From {} to {} cutoffs its density is "
      "{:.0f}% {} than further out. If the fluid's state has changed, unfix the wall and define it "
      "anew. Otherwise weaken what presses the fluid on the wall or pulls it off",
      wall_name(wall.id), layer->side, layer->from, layer->to, 100 * std::abs(layer->excess),
      layer->excess > 0 ? "higher" : "lower");
}

void LayerWatch::take_snapshot(LAMMPS_NS::LAMMPS* lmp, const Wall& wall,
                               const std::vector<Wall*>& all) {
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  std::vector<Face> faces;
  LayerCounts atoms;
  for (int i = 0; i < atom.nlocal; ++i) {
    if ((atom.mask[i] & wall.group_bit) == 0) continue;
    count_point(quad_at(atom.x[i], 0), wall, all, faces, atoms);
  }
  LayerCounts probes;
  for (std::int64_t n = lmp->comm->me; n < atom.natoms; n += lmp->comm->nprocs) {
    count_point(point_in_box(*lmp->domain, box_sample(next_probe_ + n)), wall, all, faces, probes);
  }
  next_probe_ += atom.natoms;
  atoms_ += added_up(atoms, lmp->world);
  probes_ += added_up(probes, lmp->world);
  ++snapshots_;
}

}  // namespace shf
