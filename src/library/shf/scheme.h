// The six SV-AB schemes of Peng, Arai and Yasuoka (arXiv:2203.12183) as one family.
#pragma once

namespace shf {

// The schemes differ only in the velocity at which each half-kick takes the drag:
//   first half-kick:   alpha v + (1 - alpha) l    l: the last step's prediction, by lambda1
//   second half-kick:  beta a + (1 - beta) v'     a: this step's prediction, by lambda2
// All four parameters lie between 0 and 1.
struct AbParameters {
  double alpha = 1;
  double beta = 0;
  double lambda1 = 0.5;
  double lambda2 = 0.5;

  static constexpr AbParameters ab1() { return {1, 0, 0.5, 0.5}; }
  // Gibson, Chen and Chynoweth
  static constexpr AbParameters ab2(double lambda) { return {1, 1, lambda, lambda}; }
  // Groot and Warren
  static constexpr AbParameters ab3(double lambda) { return {0, 1, lambda, lambda}; }
  static constexpr AbParameters ab4(double alpha, double beta, double lambda) {
    return {alpha, beta, lambda, lambda};
  }
  static constexpr AbParameters ab5(double lambda1, double lambda2) {
    return {0, 1, lambda1, lambda2};
  }
  static constexpr AbParameters ab6(double alpha, double beta, double lambda1, double lambda2) {
    return {alpha, beta, lambda1, lambda2};
  }

  // Then the drag that ends a step also starts the next, and is evaluated only once.
  [[nodiscard]] constexpr bool is_groot_warren() const {
    return alpha == 0 && beta == 1 && lambda1 == lambda2;
  }
  [[nodiscard]] constexpr bool is_implicit() const { return beta < 1; }
};

}  // namespace shf
