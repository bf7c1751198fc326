#include "step/barostat_options.h"

#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <stdexcept>

namespace shf {

namespace {

constexpr std::array<const char*, 3> kAxes = {"x", "y", "z"};

[[noreturn]] void reject(const std::string& problem) {
  throw std::invalid_argument(problem);
}

// Hands out the words of a command, one keyword and its values at a time.
class Words {
 public:
  explicit Words(const std::vector<std::string>& words) : words_(words) {}

  [[nodiscard]] bool has_more() const { return next_ < words_.size(); }
  std::string keyword() { return keyword_ = words_[next_++]; }

  const std::string& value(const std::string& expected) {
    if (!has_more()) reject("keyword '" + keyword_ + "' needs " + expected);
    return words_[next_++];
  }

  BarostatTarget target() {
    const BarostatTarget target{number(), number(), number()};
    if (target.damp <= 0) {
      reject("the damping time of " + keyword_ + " must be positive, not '" + words_[next_ - 1] +
             "'");
    }
    return target;
  }

 private:
  double number() {
    const std::string expected = "three numbers: start, stop and damping time";
    const std::string& word = value(expected);
    char* end = nullptr;
    const double number = std::strtod(word.c_str(), &end);
    if (word.empty() || *end != '\0' || !std::isfinite(number)) {
      reject("keyword '" + keyword_ + "' needs " + expected + ", not '" + word + "'");
    }
    return number;
  }

  const std::vector<std::string>& words_;
  std::size_t next_ = 0;
  std::string keyword_;
};

void couple_axes(const std::string& axes, int dimension, BarostatOptions& options) {
  if (axes != "none" && axes != "xyz" && axes != "xy" && axes != "yz" && axes != "xz") {
    reject("couple must be none, xyz, xy, yz or xz, not '" + axes + "'");
  }
  std::optional<BarostatTarget> shared;
  for (int axis = 0; axis < (axes == "xyz" ? dimension : 3); ++axis) {
    if (axes.find(kAxes[axis]) == std::string::npos) continue;
    if (options.tension && axis == 2) {
      reject("'couple " + axes + "' does not work with tension: use couple xy or none");
    }
    if (!options.scales(axis)) reject("'couple " + axes + "' needs a pressure for " + kAxes[axis]);
    const BarostatTarget own = options.target(axis);
    if (shared &&
        (own.start != shared->start || own.stop != shared->stop || own.damp != shared->damp)) {
      reject("'couple " + axes + "' needs the same three numbers for each of its axes");
    }
    shared = own;
    options.is_coupled[axis] = true;
  }
}

void check_axes(const BarostatOptions& options, int dimension) {
  if (!options.scales(0) && !options.scales(1) && !options.scales(2)) {
    reject("a pressure or a tension is needed, as in 'iso 23.7 23.7 2'");
  }
  if (dimension == 2 && (options.pressure[2] || options.tension)) {
    reject("a 2d simulation has no 'z' and no 'tension': use iso, aniso, x or y");
  }
  if (options.tension && (options.pressure[0] || options.pressure[1])) {
    reject(
        "'tension' governs x and y: give the normal pressure with z, or omit it to fix the height");
  }
}

}  // namespace

BarostatOptions parse_barostat(const std::vector<std::string>& words, int dimension) {
  BarostatOptions options;
  std::optional<std::string> couple;
  for (Words given(words); given.has_more();) {
    const std::string keyword = given.keyword();
    if (keyword == "iso" || keyword == "aniso") {
      options.pressure.fill(given.target());
      if (dimension == 2) options.pressure[2].reset();
      couple = keyword == "iso" ? "xyz" : "none";
    } else if (keyword == "x" || keyword == "y" || keyword == "z") {
      options.pressure[keyword[0] - 'x'] = given.target();
    } else if (keyword == "tension") {
      options.tension = given.target();
    } else if (keyword == "couple") {
      couple = given.value("none, xyz, xy, yz or xz");
    } else if (keyword == "dilate") {
      if (const std::string& atoms = given.value("the value all"); atoms != "all") {
        reject("'dilate " + atoms + "' is not supported, because the virial is that of scaling " +
               "all atoms: use dilate all, or fix press/berendsen");
      }
    } else if (keyword == "modulus") {
      reject("'modulus' is not needed, because the fix measures it: leave it out");
    } else {
      reject("unknown keyword '" + keyword +
             "'; the keywords are iso, aniso, x, y, z, tension, couple, dilate");
    }
  }
  check_axes(options, dimension);
  couple_axes(couple.value_or(options.tension ? "xy" : "none"), dimension, options);
  return options;
}

}  // namespace shf
