// How much friction a scheme can take in one step. doc/choosing.md has the measurements.
#pragma once

#include <limits>

#include "core/scheme_options.h"

namespace shf {

// The drag per step is the time step, times the friction of an atom's pairs averaged over the
// directions, over its mass. Beyond this mean of it, a temperature is off by about 3%.
inline double drag_per_step_limit(const SchemeOptions& options) {
  return options.is_ba ? 1e-3 : 1e-3;
}

}  // namespace shf
