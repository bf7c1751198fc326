// Points that cover the box evenly, for measuring a region.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "core/quad.h"
#include "lammps/host/queries.h"

namespace shf {

constexpr int kBoxSamples = 1 << 15;

// The position at these fractions of the box's edges.
inline Quad point_in_box(const LAMMPS_NS::Domain& box, const std::array<double, 3>& s) {
  const double* h = box.h;
  Quad x = quad_at(box.boxlo, 0) + Quad{h[0] * s[0], h[1] * s[1], h[2] * s[2]};
  if (box.triclinic != 0) x += Quad{h[5] * s[1] + h[4] * s[2], h[3] * s[2], 0};
  if (box.dimension == 2) x.z = 0;
  return x;
}

// The fractions of point n. The multiples of irrational numbers leave smaller holes than random
// points do, and unlike a grid they never line up with a wall.
inline std::array<double, 3> box_sample(std::int64_t n) {
  const auto multiple = static_cast<double>(n + 1);
  std::array<double, 3> s = {std::sqrt(2.), std::sqrt(3.), (std::sqrt(5.) + 1) / 2};
  for (double& fraction : s) fraction = multiple * fraction - std::floor(multiple * fraction);
  return s;
}

// For this rank's share of them.
template <class Visit>
void for_each_box_sample(const LAMMPS_NS::LAMMPS& lmp, int count, Visit visit) {
  for (int n = lmp.comm->me; n < count; n += lmp.comm->nprocs) visit(box_sample(n));
}

}  // namespace shf
