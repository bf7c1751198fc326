// The two passes over the atoms in a step of the shadow scheme; doc/theory.md has its equations.
//
// During a step, atoms hold a leapfrog's positions q and half-step velocities w. Between steps they
// hold the reported x and v. Below, c is the acceleration by all but the thermostat.
#pragma once

#include "kernel/motion.h"

namespace shf {

// Each array has x, y, z for each atom in turn. The last five are the history.
struct ShadowState {
  double* position = nullptr;
  double* velocity = nullptr;
  const double* force = nullptr;
  double* shift = nullptr;   // x - q; but during a step, the thermostat's part of the force
  double* recoil = nullptr;  // w - v
  double* lead = nullptr;    // the velocity at which the next step takes explicit drag, less w
  double* last = nullptr;    // c(k)
  double* carry = nullptr;   // what c(k) and c(k - 1) add to the lead after next, over h
};

// From x and v to the next q, which leaves `shift` at zero. `stretch` is h over the last step's h.
bool resume_and_drift(const Movers& movers, const ShadowState& state, double h, double stretch,
                      double speed_limit);

// From q and w to the next x and v. Both return whether the velocities' components are within the
// limit.
bool kick_and_report(const Movers& movers, const ShadowState& state, double h, double speed_limit);

}  // namespace shf
