#include "step/wall/options.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <stdexcept>

namespace shf {

namespace {

[[noreturn]] void refuse(const std::string& keyword, const std::string& wanted,
                         const std::string& word) {
  throw std::invalid_argument("'" + keyword + "' takes " + wanted + ", not '" + word + "'");
}

std::optional<double> number(const std::string& word) {
  char* end = nullptr;
  const double value = std::strtod(word.c_str(), &end);
  if (word.empty() || *end != '\0' || !std::isfinite(value)) return std::nullopt;
  return value;
}

bool yes_or_no(const std::string& keyword, const std::string& word) {
  if (word == "yes" || word == "on" || word == "true") return true;
  if (word == "no" || word == "off" || word == "false") return false;
  refuse(keyword, "yes or no", word);
}

WallOptions::Component component(const std::string& word) {
  if (word.rfind("v_", 0) == 0 && word.size() > 2) return {0, word.substr(2)};
  if (const std::optional<double> value = number(word)) return {*value, ""};
  refuse("slide", "three numbers or variables (v_name)", word);
}

void check_together(const WallOptions& options, int dimension) {
  const auto is_set = [](const WallOptions::Component& c) {
    return c.value != 0 || !c.variable.empty();
  };
  if (options.slips && std::any_of(options.slide.begin(), options.slide.end(), is_set)) {
    throw std::invalid_argument("a wall with 'slip yes' has no friction: remove 'slide'");
  }
  if (dimension == 2 && is_set(options.slide[2])) {
    throw std::invalid_argument("in two dimensions the third value of 'slide' must be 0");
  }
  if (options.is_bare.value_or(false) && options.memory) {
    throw std::invalid_argument("a wall with 'bare yes' learns nothing: remove 'learn'");
  }
  if (options.is_bare.value_or(false) && !options.affinities.empty()) {
    throw std::invalid_argument("a wall with 'bare yes' has no push to scale: remove 'affinity'");
  }
}

}  // namespace

WallOptions parse_wall_options(const std::vector<std::string>& words, int dimension) {
  if (words.empty()) throw std::invalid_argument("the ID of the fluid's region is missing");
  WallOptions options;
  options.region = words[0];
  for (std::size_t k = 1; k < words.size(); ++k) {
    const std::string& keyword = words[k];
    const auto next = [&]() -> const std::string& {
      if (++k == words.size()) throw std::invalid_argument("'" + keyword + "' lacks a value");
      return words[k];
    };
    if (keyword == "slip") {
      options.slips = yes_or_no(keyword, next());
    } else if (keyword == "bare") {
      options.is_bare = yes_or_no(keyword, next());
    } else if (keyword == "learn") {
      options.memory = number(next());
      if (options.memory.value_or(0) <= 0) refuse(keyword, "a positive time", words[k]);
    } else if (keyword == "affinity") {
      const std::string& types = next();
      const std::optional<double> value = number(next());
      if (!value) refuse(keyword, "a type and a number", words[k]);
      options.affinities.push_back({types, *value});
    } else if (keyword == "slide") {
      for (WallOptions::Component& c : options.slide) c = component(next());
    } else {
      throw std::invalid_argument("unknown keyword '" + keyword +
                                  "': use affinity, bare, learn, slide or slip");
    }
  }
  check_together(options, dimension);
  if (options.memory) options.is_bare = false;
  return options;
}

}  // namespace shf
