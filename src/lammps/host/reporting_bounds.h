// Where the shadow scheme may report an atom, so that LAMMPS neither loses it, nor sees it behind a
// wall, nor finds it outside its rank's part of a grid.
#pragma once

#include <array>
#include <vector>

#include "lammps.h"

#include "core/quad.h"

namespace shf {

class ReportingBounds {
 public:
  // Collective. The atoms of the group have been moved by `shift` from where the step took them.
  ReportingBounds(LAMMPS_NS::LAMMPS* lmp, bool has_reflectors, int group_bit, const double* shift);

  [[nodiscard]] bool is_unbounded() const { return slabs_.empty(); }

  [[nodiscard]] bool contains(const Quad& position) const {
    bool is_inside = true;
    for (const Slab& slab : slabs_) {
      const double height = dot(slab.normal, position);
      is_inside &= height > slab.low && height < slab.high;
    }
    return is_inside;
  }

 private:
  struct Slab {
    Quad normal;
    double low;
    double high;
  };

  static Slab near_subdomain(LAMMPS_NS::LAMMPS* lmp, int axis, const Quad& normal, double origin);

  std::vector<Slab> slabs_;
};

}  // namespace shf
