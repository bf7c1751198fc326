// The words of a fix shf/wall command.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace shf {

struct WallOptions {
  // A number, or the name of an equal-style variable.
  struct Component {
    double value = 0;
    std::string variable;
  };

  struct Affinity {
    std::string types;  // a number, a range or a label
    double value = 0;
  };

  std::string region;
  bool slips = false;
  std::optional<bool> is_bare;  // if not set, the pair style decides
  std::optional<double> memory;
  std::vector<Affinity> affinities;  // a later one overrides an earlier
  std::array<Component, 3> slide;
};

// From the words after the style's name. Throws std::invalid_argument.
WallOptions parse_wall_options(const std::vector<std::string>& words, int dimension);

}  // namespace shf
