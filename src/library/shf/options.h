// The choice of a scheme, and the choices that the paper leaves open.
#pragma once

#include <cstdint>
#include <variant>

#include "scheme.h"

namespace shf {

// The first-order methods, with both external forces taken at the start of the step.
struct EulerA {};  // moves q, then p
struct EulerB {};  // moves p, then q

// SV-BA takes the drag at the momentum p + lambda (p' - p). Explicit drag predicts that momentum.
struct BaParameters {
  double lambda = 0.5;
  bool implicit_drag = false;
};

using Scheme = std::variant<EulerA, EulerB, AbParameters, BaParameters>;

// The noise that each half of a step sees.
enum class Halves : std::uint8_t {
  kEqual,        // half of the whole step's increment
  kIndependent,  // its own increment
};

// The momentum at which the SV schemes take the stochastic drag.
enum class StochasticDrag : std::uint8_t {
  kHalfStep,  // converges to the Stratonovich solution
  kStart,     // the paper's choice, which does not if that drag depends on p
};

struct IntegratorOptions {
  Halves halves = Halves::kEqual;
  StochasticDrag stochastic_drag = StochasticDrag::kHalfStep;
  double tolerance = 1e-12;  // of implicit stages: largest residual over largest component
  int max_iterations = 200;
};

}  // namespace shf
