// What each `fix shf` command must mean, written down apart from the parser.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace shf::test {

struct SchemeCase {
  enum Kind : std::uint8_t {
    kShared,
    kIndependent,
    kBaExplicit,
    kBaImplicit,
    kShadow,
    kShadowImplicit
  };

  std::string words;  // after "fix ID group shf"
  Kind kind = kShared;
  double alpha = 0;
  double beta = 0;
  double lambda1 = 0;  // also the lambda of SV-BA
  double lambda2 = 0;
  int substeps = 1;

  [[nodiscard]] bool is_ba() const { return kind == kBaExplicit || kind == kBaImplicit; }
  [[nodiscard]] bool is_shadow() const { return kind == kShadow || kind == kShadowImplicit; }
  [[nodiscard]] std::string fix(const std::string& group = "all") const {
    return "fix step " + group + " shf " + words + "\n";
  }
};

// Between them, these have every kind of history, noise and drag correction.
inline std::vector<SchemeCase> distinct_schemes() {
  return {
      {"gw", SchemeCase::kShared, 0, 1, 0.65, 0.65},
      {"gcc", SchemeCase::kShared, 1, 1, 0.5, 0.5},
      {"ab1 tol 1e-13", SchemeCase::kShared, 1, 0, 0, 0},
      {"ab6 alpha 0.3 beta 0.6 lambda1 0.8 lambda2 0.4 tol 1e-13", SchemeCase::kShared, 0.3, 0.6,
       0.8, 0.4},
      {"gw noise independent", SchemeCase::kIndependent, 0, 1, 0.65, 0.65},
      {"ab4 beta 0.25 noise independent tol 1e-13", SchemeCase::kIndependent, 0.5, 0.25, 0.6, 0.6},
      {"ba", SchemeCase::kBaExplicit, 0, 0, 0.5},
      {"ba lambda 0.7 drag implicit tol 1e-13", SchemeCase::kBaImplicit, 0, 0, 0.7},
      {"shadow", SchemeCase::kShadow},
      {"shadow drag implicit tol 1e-13", SchemeCase::kShadowImplicit},
  };
}

inline std::vector<SchemeCase> schemes_with_substeps() {
  return {
      {"shadow substeps 2", SchemeCase::kShadow, 0, 0, 0, 0, 2},
      {"shadow substeps 3", SchemeCase::kShadow, 0, 0, 0, 0, 3},
      {"shadow substeps 5", SchemeCase::kShadow, 0, 0, 0, 0, 5},
      {"shadow substeps 3 drag implicit tol 1e-13", SchemeCase::kShadowImplicit, 0, 0, 0, 0, 3},
  };
}

// Adds the remaining names, their defaults, and the values at which a term drops out.
inline std::vector<SchemeCase> all_schemes() {
  std::vector<SchemeCase> schemes = distinct_schemes();
  schemes.insert(
      schemes.end(),
      {
          {"ab2 lambda 0.8", SchemeCase::kShared, 1, 1, 0.8, 0.8},
          {"ab3 lambda 0.5", SchemeCase::kShared, 0, 1, 0.5, 0.5},
          {"ab4", SchemeCase::kShared, 0.5, 1, 0.6, 0.6},
          {"ab4 alpha 0 beta 0 tol 1e-13", SchemeCase::kShared, 0, 0, 0.6, 0.6},
          {"ab5", SchemeCase::kShared, 0, 1, 0.65, 0.65},
          {"ab5 lambda1 0.9 lambda2 0.5", SchemeCase::kShared, 0, 1, 0.9, 0.5},
          {"ab6", SchemeCase::kShared, 0.5, 1, 0.6, 0.6},
          {"ab1 noise independent tol 1e-13", SchemeCase::kIndependent, 1, 0, 0, 0},
          {"gcc noise independent", SchemeCase::kIndependent, 1, 1, 0.5, 0.5},
          {"ab5 lambda1 0.3 noise independent", SchemeCase::kIndependent, 0, 1, 0.3, 0.65},
          {"ba lambda 0", SchemeCase::kBaExplicit, 0, 0, 0},
          {"ba lambda 1 drag explicit", SchemeCase::kBaExplicit, 0, 0, 1},
          {"ba drag implicit tol 1e-13", SchemeCase::kBaImplicit, 0, 0, 0.5},
      });
  return schemes;
}

}  // namespace shf::test
