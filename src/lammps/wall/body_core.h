// Gives the atoms of rigid bodies the force of step/wall/core.h.
#pragma once

#include <functional>
#include <vector>

#include "lammps/wall/fluid_kind.h"
#include "lammps/wall/wall_set.h"

namespace shf {

class BodyCore : protected LAMMPS_NS::Pointers {
 public:
  BodyCore(LAMMPS_NS::LAMMPS* lmp, const FluidKind& kind, const WallSet& walls);

  // Collective. Returns whether the wall holds any bodies, and stops if it then has no core.
  [[nodiscard]] bool begin_run(const Wall& wall) const;
  // Calls add(contact, force) for each of the wall's touches.
  void push(const Wall& wall, const std::function<void(const Contact&, const Quad&)>& add) const;

 private:
  [[nodiscard]] double thermal_energy() const;

  std::vector<PairDpd*> styles_;
  const WallSet& walls_;
  double least_energy_ = 0;  // for a fluid that is cold
};

}  // namespace shf
