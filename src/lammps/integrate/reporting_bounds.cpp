#include "lammps/integrate/reporting_bounds.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "output.h"

#include "lammps/host/queries.h"

namespace shf {

namespace {

struct Slab {
  Quad normal;
  double low;
  double high;
};

// A rank's part of a grid reaches half the skin beyond its subdomain.
Slab near_subdomain(LAMMPS_NS::LAMMPS* lmp, int axis, const Quad& normal, double origin) {
  const LAMMPS_NS::Domain& box = *lmp->domain;
  const double margin = lmp->neighbor->skin / 2 * length(normal);
  if (box.triclinic != 0) {
    return {normal, origin + box.sublo_lamda[axis] - margin,
            origin + box.subhi_lamda[axis] + margin};
  }
  return {normal, box.sublo[axis] / box.prd[axis] - margin,
          box.subhi[axis] / box.prd[axis] + margin};
}

std::vector<Slab> find_bounds(LAMMPS_NS::LAMMPS* lmp, bool has_reflectors, int group_bit,
                              const double* shift) {
  constexpr int kFixed = 1;  // in Domain::boundary
  constexpr double kFar = std::numeric_limits<double>::max();
  const LAMMPS_NS::Domain& box = *lmp->domain;
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  // read_restart loses atoms beyond a shrink-wrapped face, or with `noremap` beyond any, and wraps
  // those beyond a sheared one without their change of velocity. LAMMPS has just put all atoms
  // inside for the file.
  const bool writes_restart =
      lmp->output->restart_flag != 0 && lmp->output->next_restart == lmp->update->ntimestep;
  const bool has_grid = has_fix(*lmp->modify, styles::kGrids);
  const std::array<Quad, 3> normals = face_normals(box);
  std::vector<Slab> slabs;
  for (int k = 0; k < box.dimension; ++k) {
    const bool is_periodic = box.periodicity[k] != 0;
    const double origin = dot(normals[k], quad_at(box.boxlo, 0));
    if (has_grid) slabs.push_back(near_subdomain(lmp, k, normals[k], origin));
    if (is_periodic && !writes_restart) continue;
    Slab slab{normals[k], -kFar, kFar};
    if (writes_restart || box.boundary[k][0] == kFixed) slab.low = origin;
    if (writes_restart || box.boundary[k][1] == kFixed) slab.high = origin + 1;

    // We cannot see where a reflecting wall stands, but no atom is behind it.
    if (has_reflectors && !is_periodic) {
      std::array<double, 2> extremes = {-kFar, -kFar};  // the lowest is negated
      for (int i = 0; i < atom.nlocal; ++i) {
        if ((atom.mask[i] & group_bit) == 0) continue;
        const double height = dot(slab.normal, quad_at(atom.x[i], 0) - quad_at(shift, i));
        extremes = {std::max(extremes[0], -height), std::max(extremes[1], height)};
      }
      MPI_Allreduce(MPI_IN_PLACE, extremes.data(), 2, MPI_DOUBLE, MPI_MAX, lmp->world);
      slab.low = std::max(slab.low, -extremes[0]);
      slab.high = std::min(slab.high, extremes[1]);
    }
    if (slab.low > -kFar || slab.high < kFar) slabs.push_back(slab);
  }
  return slabs;
}

}  // namespace

void report_within_bounds(LAMMPS_NS::LAMMPS* lmp, const Walls& walls, int group_bit,
                          double* offset) {
  const std::vector<Slab> slabs = find_bounds(lmp, walls.has_reflectors(), group_bit, offset);
  if (slabs.empty() && walls.solid_count() == 0) return;
  double* x = flat(lmp->atom->x);
  for (int i = 0; i < lmp->atom->nlocal; ++i) {
    bool is_inside = true;
    for (const Slab& slab : slabs) {
      const double height = dot(slab.normal, quad_at(x, i));
      is_inside &= height > slab.low && height < slab.high;
    }
    if (is_inside && walls.solids_allow(i, quad_at(x, i))) continue;
    add_at(x, i, -1 * quad_at(offset, i));
    set_at(offset, i, {});
  }
}

}  // namespace shf
