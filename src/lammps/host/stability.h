// Stops a run that has blown up, before LAMMPS loses its atoms, and says why.
#pragma once

#include <algorithm>
#include <string>

#include "core/scheme_options.h"
#include "kernel/search/extent.h"
#include "lammps/host/queries.h"

namespace shf {

// The name under which fix shf extracts its SchemeOptions.
constexpr const char* kSchemeOptionsKey = "shf_scheme_options";

// Whether `fix shf auto` has a remedy that the integrator in use lacks.
inline bool could_auto_help(LAMMPS_NS::LAMMPS* lmp) {
  for (LAMMPS_NS::Fix* fix : lmp->modify->get_fix_by_style("^shf$")) {
    int dimension = 0;
    const auto& options = *static_cast<SchemeOptions*>(fix->extract(kSchemeOptionsKey, dimension));
    const bool lacks_substeps = lmp->force->bond != nullptr && options.substeps == 1;
    return !options.is_auto && (!options.is_shadow || !options.implicit_drag || lacks_substeps);
  }
  return true;
}

[[noreturn]] inline void stop_unstable(LAMMPS_NS::LAMMPS* lmp, const std::string& symptom) {
  lmp->error->one(
      FLERR, "The simulation is unstable at step {}: {}. Use a timestep smaller than {}{}",
      lmp->update->ntimestep, symptom, lmp->update->dt,
      could_auto_help(lmp) ? "; with strong friction or stiff bonds, try 'fix shf auto'" : "");
}

// Generous, because a violent start from overlapping positions often recovers.
inline double runaway_speed(LAMMPS_NS::LAMMPS* lmp) {
  const LAMMPS_NS::Domain& box = *lmp->domain;
  const double shortest_edge = *std::min_element(box.prd, box.prd + box.dimension);
  return std::max(shortest_edge / 2, 4 * lmp->force->pair->cutforce) / lmp->update->dt;
}

[[noreturn]] inline void stop_runaway(LAMMPS_NS::LAMMPS* lmp) {
  stop_unstable(lmp, "an atom's speed is not finite, or takes it across half the box in one step");
}

inline void check_speeds(LAMMPS_NS::LAMMPS* lmp, const Extent& velocities) {
  const double fastest =
      std::max(-*std::min_element(velocities.low.begin(), velocities.low.end()),
               *std::max_element(velocities.high.begin(), velocities.high.end()));
  if (!velocities.is_finite || fastest > runaway_speed(lmp)) stop_runaway(lmp);
}

}  // namespace shf
