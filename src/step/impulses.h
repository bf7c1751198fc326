// A smooth force may act in only some of the inner steps, with the impulse of the others too. Each
// kick is still a gradient, so the step stays symplectic.
#pragma once

#include <algorithm>
#include <cstdint>

namespace shf {

// The impulses are spread evenly, and one falls on the last inner step. Each stands for half of the
// time to its two neighbours, which makes the positions at that moment right to leading order.
class Impulses {
 public:
  Impulses(std::int64_t steps, double longest_gap) : steps_(steps) {
    const auto gap =
        static_cast<std::int64_t>(std::clamp(longest_gap, 1.0, static_cast<double>(steps)));
    count_ = (steps + gap - 1) / gap;
  }

  [[nodiscard]] std::int64_t count() const { return count_; }

  // The factor on the force. Inner steps count from 1.
  [[nodiscard]] double weight(std::int64_t step) const {
    const std::int64_t nearest = (2 * step * count_ + steps_) / (2 * steps_);
    if (nearest == 0 || step_of(nearest) != step) return 0;
    return static_cast<double>(step_of(nearest + 1) - step_of(nearest - 1)) / 2;
  }

 private:
  [[nodiscard]] std::int64_t step_of(std::int64_t impulse) const {
    return (2 * impulse * steps_ + count_) / (2 * count_);
  }

  std::int64_t steps_;
  std::int64_t count_;
};

}  // namespace shf
