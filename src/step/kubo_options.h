// What a user writes after `fix ID group shf/kubo`.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/scheme_options.h"
#include "library/kubo.h"
#include "library/shf/options.h"

namespace shf {

struct KuboOptions {
  KuboOscillator oscillator;
  Scheme scheme;
  IntegratorOptions integrator;
  std::uint32_t seed = 0;
};

// Reads "SCHEME keyword value ...". Throws std::invalid_argument.
inline KuboOptions parse_kubo(const std::vector<std::string>& words) {
  Keywords::List defaults = scheme_defaults(words);
  const bool is_ba = words[0] == "ba";
  if (is_ba) defaults.emplace_back("drag", "explicit");
  defaults.insert(defaults.end(), {{"epsilon", "0.001"},
                                   {"sigma", "0.2"},
                                   {"q0", "0"},
                                   {"p0", "1"},
                                   {"seed", "1"},
                                   {"halves", "equal"},
                                   {"sdrag", "half"}});
  const Keywords given(std::move(defaults), words);

  KuboOptions options;
  options.scheme = is_ba ? Scheme(BaParameters{given.fraction("lambda"),
                                               given.choice("drag", "explicit", "implicit")})
                         : Scheme(ab_parameters(words[0], given));
  if (given.choice("halves", "equal", "independent")) {
    options.integrator.halves = Halves::kIndependent;
  }
  if (given.choice("sdrag", "half", "start")) {
    options.integrator.stochastic_drag = StochasticDrag::kStart;
  }

  const auto is_finite = [](double x) { return std::isfinite(x); };
  options.oscillator = {given.number("epsilon", "a number from 0 to below 2",
                                     [](double x) { return x >= 0 && x < 2; }),
                        given.number("sigma", "a number of at least 0",
                                     [](double x) { return x >= 0 && std::isfinite(x); }),
                        given.number("q0", "a number", is_finite),
                        given.number("p0", "a number", is_finite)};
  options.seed = static_cast<std::uint32_t>(
      given.number("seed", "a whole number from 1 to 2147483647",
                   [](double x) { return x >= 1 && x <= INT32_MAX && x == std::floor(x); }));
  return options;
}

}  // namespace shf
