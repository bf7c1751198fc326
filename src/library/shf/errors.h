#pragma once

#include <stdexcept>

namespace shf {

// A step could not be taken: an implicit stage did not converge, or the solution is not finite.
class StepFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace shf
