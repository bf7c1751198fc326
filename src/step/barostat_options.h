// What a user writes after `fix ID group shf/press`.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace shf {

// A pressure or a surface tension, and the time in which the box follows it.
struct BarostatTarget {
  double start = 0;
  double stop = 0;
  double damp = 0;

  // `progress` goes from 0 to 1 in the course of a run.
  [[nodiscard]] double at(double progress) const { return start + progress * (stop - start); }
};

struct BarostatOptions {
  std::array<std::optional<BarostatTarget>, 3> pressure;
  std::optional<BarostatTarget> tension;  // in the xy plane; x and y then have no pressure
  std::array<bool, 3> is_coupled{};       // the axes that scale by one factor

  [[nodiscard]] bool scales(int axis) const { return pressure[axis] || (tension && axis < 2); }
  // The target of an axis that scales.
  [[nodiscard]] BarostatTarget target(int axis) const {
    return pressure[axis].value_or(tension.value_or(BarostatTarget()));
  }
};

// Throws std::invalid_argument, with a message that quotes the offending word.
BarostatOptions parse_barostat(const std::vector<std::string>& words, int dimension);

}  // namespace shf
