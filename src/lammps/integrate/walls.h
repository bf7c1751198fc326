// The walls that the atoms of fix shf meet while they drift.
#pragma once

#include <vector>

#include "lammps/host/other_fixes.h"
#include "lammps/host/queries.h"
#include "lammps/integrate/solid_wall.h"
#include "step/flight.h"

namespace shf {

class Walls : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  void survey(const OtherFixes& others);
  [[nodiscard]] bool is_empty() const { return solids_.empty() && reflectors_.empty(); }
  [[nodiscard]] bool has_reflectors() const { return !reflectors_.empty(); }

  // Both are collective. The solids are those of fix shf/wall.
  void collide_with_solids(const Flight& flight) const;
  // The reflectors are LAMMPS's fix wall/reflect and its kin. They find nothing left to do when
  // LAMMPS calls them later in the step.
  void collide_with_reflectors(const Flight& flight);

  [[nodiscard]] bool have_drag() const;
  [[nodiscard]] bool solids_allow(int i, const Quad& position) const;
  [[nodiscard]] std::vector<SolidWall::ForceOnAtom> rough_forces() const;
  [[nodiscard]] std::size_t solid_count() const { return solids_.size(); }

 private:
  std::vector<SolidWall*> solids_;
  std::vector<LAMMPS_NS::Fix*> reflectors_;
  // Before a reflector acted.
  std::vector<double> positions_;
  std::vector<double> velocities_;
};

}  // namespace shf
