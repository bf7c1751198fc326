// What a user writes after `fix ID group shf`: a scheme and its keywords.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "library/shf/scheme.h"

namespace shf {

// Schemes that ask the same of the rest of LAMMPS. The values are bits.
enum SchemeKind : unsigned {
  kOnePass = 1,           // gw: all fixes see the final force
  kCorrected = 2,         // the other ab schemes: the drag is corrected after the fixes
  kIndependentNoise = 4,  // so is the noise
  kMidpoint = 8,          // ba: corrected too, and evaluated again for output
  kShadow = 16,           // one pass, but fixes act on a hidden state during the step
  kImplicitShadow = 32,   // and the drag is corrected after them
};

struct SolverLimits {
  double tolerance = 0;  // on the residual, relative to the right-hand side
  int max_iterations = 0;
  // Whatever the tolerance, the solve goes on until the residual is this small where the friction
  // is strong. Any more would show in the temperature.
  double local_tolerance = 0.015;
  bool may_end_blind = false;  // with a step whose residual is foreseen, and not worked out
};

// As a tolerance, this leaves the solver to go only as far as the statistics need.
constexpr double kAutoTolerance = 1;

constexpr double kUsualAccuracy = 0.02;
constexpr int kMostInnerSteps = 1000000000;

struct SchemeOptions {
  bool is_ba = false;
  bool is_shadow = false;
  bool is_auto = false;  // shadow, with the inner steps, substeps and drag chosen as the run goes
  AbParameters ab;
  bool independent_noise = false;
  double ba_lambda = 0.5;
  bool implicit_drag = false;
  int substeps = 1;
  int steps = 1;                     // inner steps in each of LAMMPS's
  double accuracy = kUsualAccuracy;  // the error in a temperature that `auto` allows
  SolverLimits limits;

  [[nodiscard]] SchemeKind kind() const {
    if (is_shadow) return implicit_drag && !is_auto ? kImplicitShadow : kShadow;
    if (is_ba) return kMidpoint;
    if (independent_noise) return kIndependentNoise;
    return ab.is_groot_warren() ? kOnePass : kCorrected;
  }
  [[nodiscard]] bool may_divide() const { return is_auto || steps > 1; }
  [[nodiscard]] bool needs_other_atoms_moved_first() const {
    return is_ba || is_auto || substeps > 1;
  }
};

// The keywords of one scheme with their values. Every error is a std::invalid_argument that quotes
// the offending word and says what is accepted.
class Keywords {
 public:
  using List = std::vector<std::pair<std::string, std::string>>;

  // `words` is "SCHEME keyword value ...".
  Keywords(List defaults, const std::vector<std::string>& words) : values_(std::move(defaults)) {
    for (std::size_t i = 1; i < words.size(); i += 2) {
      const auto entry = std::find_if(values_.begin(), values_.end(),
                                      [&](const auto& known) { return known.first == words[i]; });
      if (entry == values_.end()) {
        throw std::invalid_argument("scheme " + words[0] + " has no keyword '" + words[i] +
                                    "'; it accepts " + names(values_));
      }
      if (i + 1 == words.size()) {
        throw std::invalid_argument("keyword '" + words[i] + "' needs a value, such as " +
                                    entry->second);
      }
      entry->second = words[i + 1];
    }
  }

  template <class Pairs>
  static std::string names(const Pairs& pairs) {
    std::string list;
    for (const auto& pair : pairs) list += (list.empty() ? "" : ", ") + pair.first;
    return list;
  }

  [[nodiscard]] bool is(const std::string& keyword, const std::string& word) const {
    return text(keyword) == word;
  }
  [[nodiscard]] int whole_number(const std::string& keyword, int most) const {
    return static_cast<int>(
        number(keyword, "a whole number from 1 to " + std::to_string(most),
               [=](double x) { return x >= 1 && x <= most && x == std::floor(x); }));
  }
  [[nodiscard]] bool has(const std::string& keyword) const { return !text(keyword).empty(); }

  template <class Predicate>
  [[nodiscard]] double number(const std::string& keyword, const std::string& accepted,
                              Predicate is_accepted) const {
    const std::string word = text(keyword);
    char* end = nullptr;
    const double value = std::strtod(word.c_str(), &end);
    if (word.empty() || *end != '\0' || !is_accepted(value)) reject(keyword, accepted);
    return value;
  }

  [[nodiscard]] double fraction(const std::string& keyword) const {
    return number(keyword, "a number from 0 to 1", [](double x) { return x >= 0 && x <= 1; });
  }

  // Whether the value is the second of two choices.
  [[nodiscard]] bool choice(const std::string& keyword, const std::string& first,
                            const std::string& second) const {
    const std::string word = text(keyword);
    if (word != first && word != second) reject(keyword, first + " or " + second);
    return word == second;
  }

 private:
  [[nodiscard]] std::string text(const std::string& keyword) const {
    for (const auto& [name, value] : values_) {
      if (name == keyword) return value;
    }
    return {};
  }

  [[noreturn]] void reject(const std::string& keyword, const std::string& accepted) const {
    throw std::invalid_argument(keyword + " must be " + accepted + ", not '" + text(keyword) + "'");
  }

  List values_;
};

// The parameters of the scheme that `words` begins with, and their defaults. The shadow scheme and
// `auto` are for DPD alone.
inline Keywords::List scheme_defaults(const std::vector<std::string>& words, bool is_dpd = false) {
  std::map<std::string, Keywords::List> schemes = {
      {"ab1", {}},
      {"ab2", {{"lambda", "0.5"}}},
      {"gcc", {{"lambda", "0.5"}}},
      {"ab3", {{"lambda", "0.65"}}},
      {"gw", {{"lambda", "0.65"}}},
      {"ab4", {{"alpha", "0.5"}, {"beta", "1"}, {"lambda", "0.6"}}},
      {"ab5", {{"lambda1", "0.65"}, {"lambda2", "0.65"}}},
      {"ab6", {{"alpha", "0.5"}, {"beta", "1"}, {"lambda1", "0.6"}, {"lambda2", "0.6"}}},
      {"ba", {{"lambda", "0.5"}}},
  };
  if (is_dpd) schemes["auto"] = schemes["shadow"] = {};
  const std::string accepted = "; the schemes are " + Keywords::names(schemes);
  if (words.empty()) throw std::invalid_argument("a scheme is needed" + accepted);
  const auto scheme = schemes.find(words[0]);
  if (scheme == schemes.end()) {
    throw std::invalid_argument("unknown scheme '" + words[0] + "'" + accepted);
  }
  return scheme->second;
}

inline AbParameters ab_parameters(const std::string& scheme, const Keywords& given) {
  const auto of = [&](const char* keyword) { return given.fraction(keyword); };
  if (scheme == "ab1") return AbParameters::ab1();
  if (scheme == "ab2" || scheme == "gcc") return AbParameters::ab2(of("lambda"));
  if (scheme == "ab3" || scheme == "gw") return AbParameters::ab3(of("lambda"));
  if (scheme == "ab4") return AbParameters::ab4(of("alpha"), of("beta"), of("lambda"));
  if (scheme == "ab5") return AbParameters::ab5(of("lambda1"), of("lambda2"));
  return AbParameters::ab6(of("alpha"), of("beta"), of("lambda1"), of("lambda2"));
}

// Reads "SCHEME keyword value ...", where `auto` may be left out.
inline SchemeOptions parse_scheme(std::vector<std::string> words) {
  if (words.empty() || words[0] == "accuracy") words.insert(words.begin(), "auto");
  Keywords::List defaults = scheme_defaults(words, true);
  const std::string& scheme = words[0];
  SchemeOptions options;
  if (scheme == "auto") {
    if (words.size() > 1 && words[1] != "accuracy") {
      throw std::invalid_argument("scheme auto has no keyword '" + words[1] +
                                  "', only accuracy; to choose for yourself, use shadow");
    }
    options = parse_scheme({"shadow", "tol", "auto"});
    options.is_auto = options.limits.may_end_blind = true;
    options.accuracy = Keywords({{"accuracy", "0.02"}}, words)
                           .number("accuracy", "a fraction from 0.001 to 0.05, such as 0.01 for 1%",
                                   [](double x) { return x >= 0.001 && x <= 0.05; });
    options.limits.local_tolerance *= std::min(options.accuracy / kUsualAccuracy, 1.0);
    return options;
  }
  options.is_ba = scheme == "ba";
  options.is_shadow = scheme == "shadow";
  const bool has_drag = options.is_ba || options.is_shadow;
  defaults.push_back(has_drag ? std::pair("drag", "explicit") : std::pair("noise", "shared"));
  if (has_drag || scheme == "ab1" || scheme == "ab4" || scheme == "ab6") {
    defaults.insert(defaults.end(), {{"tol", "1e-4"}, {"maxiter", "200"}});
  }

  if (options.is_shadow) defaults.insert(defaults.end(), {{"steps", "1"}, {"substeps", "1"}});

  const Keywords given(std::move(defaults), words);
  if (options.is_shadow) {
    options.steps = given.whole_number("steps", kMostInnerSteps);
    options.substeps = given.whole_number("substeps", 1000);
  }
  if (options.is_ba) options.ba_lambda = given.fraction("lambda");
  if (has_drag) {
    options.implicit_drag = given.choice("drag", "explicit", "implicit");
  } else {
    options.ab = ab_parameters(scheme, given);
    options.independent_noise = given.choice("noise", "shared", "independent");
  }
  if (given.has("tol")) {
    const auto is_fraction = [](double x) { return x > 0 && x < 1; };
    options.limits.tolerance =
        given.is("tol", "auto")
            ? kAutoTolerance
            : given.number("tol", "auto or a number between 0 and 1", is_fraction);
    options.limits.max_iterations = given.whole_number("maxiter", 1000000);
  }
  return options;
}

}  // namespace shf
