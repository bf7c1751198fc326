// Stops a run that has blown up, before LAMMPS loses its atoms, and says why.
#pragma once

#include <algorithm>
#include <string>

#include "core/scheme_options.h"
#include "kernel/search/extent.h"
#include "lammps/host/step_division.h"

namespace shf {

inline std::string remedy_for_instability(LAMMPS_NS::LAMMPS* lmp) {
  const auto* scheme = extract_from_fix_shf<SchemeOptions>(*lmp->modify, kSchemeOptionsKey);
  const auto* division = extract_from_fix_shf<StepDivision>(*lmp->modify, kStepDivisionKey);
  if (scheme != nullptr && scheme->is_auto) {
    return fmt::format(
        "It was in a step of {:.3g}: give fix shf a smaller 'accuracy', and keep apart any atoms "
        "that another command inserts",
        division->h());
  }
  return fmt::format("Use a timestep smaller than {}, or try 'fix shf auto'",
                     division != nullptr ? division->timestep : lmp->update->dt);
}

[[noreturn]] inline void stop_unstable(LAMMPS_NS::LAMMPS* lmp, const std::string& symptom) {
  lmp->error->one(FLERR, "The simulation is unstable at step {}: {}. {}", lmp->update->ntimestep,
                  symptom, remedy_for_instability(lmp));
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
