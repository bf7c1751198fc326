#include "lammps/integrate/box_motion.h"

#include <algorithm>
#include <cmath>

#include "lammps/host/queries.h"

namespace shf {

void BoxMotion::note_state() {
  PerAtomArrays::Array& positions = history_[History::kPositionAtKick];
  if (history_.step.substeps == 1 ||
      (domain->box_change_size == 0 && domain->box_change_shape == 0)) {
    if (positions.is_allocated()) positions.release();
    return;
  }
  positions.allocate();
  std::copy_n(flat(atom->x), 3 * atom->nlocal, positions.data());
  history_.box_at_kick = shape_of(*domain);
}

void BoxMotion::measure_jump() {
  const int drifted_groups = others_.integrated_groups() | others_.prescribed_groups();
  box_jump_ = {};
  atom_jumps_.clear();
  const double* before = history_[History::kPositionAtKick].data();
  const BoxShape box = shape_of(*domain);
  if (before == nullptr || box == history_.box_at_kick) return;
  std::transform(box.begin(), box.end(), history_.box_at_kick.begin(), box_jump_.begin(),
                 std::minus());

  const std::array<Quad, 3> normals = face_normals(*domain);
  const BoxShape& old = history_.box_at_kick;
  const std::array edges = {Quad{old[3] - old[0], 0, 0}, Quad{old[8], old[4] - old[1], 0},
                            Quad{old[7], old[6], old[5] - old[2]}};
  for (int i = 0; i < atom->nlocal; ++i) {
    Quad jump = quad_at(flat(atom->x), i) - quad_at(before, i);
    if ((atom->mask[i] & drifted_groups) != 0) jump += -update->dt * quad_at(flat(atom->v), i);
    if (dot(jump, jump) == 0) continue;
    // A new run may have wrapped the atom into the box. It is then the image that has jumped.
    for (int k = 0; k < domain->dimension; ++k) {
      const double boxes = dot(normals[k], jump);
      if (std::abs(boxes) > 0.5 && domain->periodicity[k] != 0)
        jump += -std::round(boxes) * edges[k];
    }
    atom_jumps_.resize(3 * static_cast<std::size_t>(atom->nlocal));
    set_at(atom_jumps_.data(), i, jump);
  }
}

void BoxMotion::with_jump_to_come(double fraction, const std::function<void()>& evaluate) {
  if (box_jump_ == BoxShape{}) return evaluate();
  BoxShape shape = shape_of(*domain);
  for (std::size_t k = 0; k < shape.size(); ++k) shape[k] -= fraction * box_jump_[k];
  const ScopedBox box(*domain, shape);
  double* x = flat(atom->x);
  positions_.assign(x, x + atom_jumps_.size());
  for (std::size_t k = 0; k < atom_jumps_.size(); ++k) x[k] -= fraction * atom_jumps_[k];
  evaluate();
  std::copy(positions_.begin(), positions_.end(), x);
}

}  // namespace shf
