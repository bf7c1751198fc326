// Warns if the fluid forms layers beside a wall that has learned its push. That happens whenever
// the fluid there is not in the state that the push was learned in.
#pragma once

#include <cstdint>
#include <vector>

#include "lammps.h"

#include "core/quad.h"
#include "lammps/wall/wall_set.h"
#include "step/wall_layers.h"

namespace shf {

class LayerWatch {
 public:
  // Collective. Call it at the end of each step. `time_unit` is cutoff sqrt(m / kT).
  void observe(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, const std::vector<Wall*>& all,
               double time_unit);

 private:
  void take_snapshot(LAMMPS_NS::LAMMPS* lmp, const Wall& wall, const std::vector<Wall*>& all);

  LayerCounts atoms_;
  LayerCounts probes_;
  int snapshots_ = 0;
  std::int64_t next_probe_ = 0;
  int steps_waited_ = 0;
  bool has_warned_ = false;
};

}  // namespace shf
