// The general integrators against the exact solution of the damped Kubo oscillator.
#include "library/kubo.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/noise.h"

namespace shf {
namespace {

constexpr KuboOscillator kStronglyDamped{0.5, 0.5, 0, 1};
constexpr KuboOscillator kPaper{0.001, 0.2, 0, 1};

const std::array<Scheme, 6> kPaperSchemes = {
    AbParameters::ab1(),         AbParameters::ab2(0.7),
    AbParameters::ab3(0.3),      AbParameters::ab4(0.5, 1, 0.6),
    AbParameters::ab5(0.3, 0.5), AbParameters::ab6(0.4, 1, 0.3, 0.4)};

std::array<WienerIncrement, 1> increment(int path, int step, double h) {
  const auto normal = gaussians(
      {7, Stream::kKubo}, {static_cast<std::uint32_t>(path), 0, static_cast<std::uint64_t>(step)});
  return {{{std::sqrt(h / 2) * normal[0], std::sqrt(h / 2) * normal[1]}}};
}

// The root mean square distance from the exact path at t = 2. Its standard error is about 4%.
double path_error(const Scheme& scheme, double h, const IntegratorOptions& options = {}) {
  constexpr int kPaths = 1000;
  const Integrator integrator(kStronglyDamped, scheme, options);
  double sum = 0;
  for (int path = 0; path < kPaths; ++path) {
    auto state = kStronglyDamped.start();
    double w = 0;
    for (int step = 0; step < std::lround(2 / h); ++step) {
      const auto noise = increment(path, step, h);
      state = integrator.step(state, h, noise);
      w += noise[0].whole();
    }
    const auto exact = kStronglyDamped.exact_state(2, w);
    sum += std::pow(state.q()[0] - exact.q()[0], 2) + std::pow(state.p()[0] - exact.p()[0], 2);
  }
  return std::sqrt(sum / kPaths);
}

// Its standard error is about 0.02.
double order(const Scheme& scheme, const IntegratorOptions& options = {}) {
  return std::log(path_error(scheme, 0.04, options) / path_error(scheme, 0.0025, options)) /
         std::log(16);
}

// The largest error in the mean Hamiltonian at the paper's setting, up to t = 200.
double hamiltonian_error(const Scheme& scheme, Halves halves) {
  constexpr int kPaths = 500;
  constexpr double kStep = 0.1;
  const Integrator integrator(kPaper, scheme, {halves, StochasticDrag::kStart});
  std::vector states(kPaths, kPaper.start());
  double largest = 0;
  for (int step = 0; step < 2000; ++step) {
    double mean = 0;
    for (int path = 0; path < kPaths; ++path) {
      states[path] = integrator.step(states[path], kStep, increment(path, step, kStep));
      mean += KuboOscillator::hamiltonian(states[path]) / kPaths;
    }
    largest = std::max(largest, std::abs(mean - kPaper.exact_mean_hamiltonian((step + 1) * kStep)));
  }
  return largest;
}

TEST(KuboExact, PathSolvesTheEquationsOfMotion) {
  const KuboOscillator kubo{0.7, 0.4, 0.3, -1.1};
  EXPECT_NEAR(kubo.exact_state(0, 0).q()[0], 0.3, 1e-15);
  EXPECT_NEAR(kubo.exact_state(0, 0).p()[0], -1.1, 1e-15);
  const auto here = kubo.exact_state(1.3, 0.6);
  constexpr double kDelta = 1e-5;
  for (const auto [dt, dw] : {std::array{kDelta, 0.0}, std::array{0.0, kDelta}}) {
    const auto after = kubo.exact_state(1.3 + dt, 0.6 + dw);
    const auto before = kubo.exact_state(1.3 - dt, 0.6 - dw);
    const double span = 2 * (dt + 0.4 * dw);
    EXPECT_NEAR((after.q()[0] - before.q()[0]) / span, here.p()[0], 1e-8);
    EXPECT_NEAR((after.p()[0] - before.p()[0]) / span, -here.q()[0] - 0.7 * here.p()[0], 1e-8);
  }
}

TEST(KuboExact, MeanHamiltonianIsThePapersFormula) {
  const double e = 0.7;
  const double s = 0.4;
  const double q = 0.3;
  const double p = -1.1;
  const double a = 2 * (q * q + p * p + e * q * p) / (4 - e * e);
  const double b = -(e * e * (q * q + p * p) + 4 * e * q * p) / (2 * (4 - e * e));
  const double c = e * (q * q - p * p) / (2 * std::sqrt(4 - e * e));
  for (const double t : {0.0, 0.5, 2.0, 7.0}) {
    const double angle = (1 - e * s * s) * std::sqrt(4 - e * e) * t;
    const double published =
        a * std::exp(-e * (2 - e * s * s) * t / 2) +
        std::exp(-((2 - e * e) * s * s + e) * t) * (b * std::cos(angle) + c * std::sin(angle));
    EXPECT_NEAR((KuboOscillator{e, s, q, p}.exact_mean_hamiltonian(t)), published, 1e-14) << t;
  }
}

TEST(KuboConvergence, Ab1MatchesASeparateImplementation) {
  EXPECT_NEAR(path_error(AbParameters::ab1(), 0.04) / 2.8e-3, 1, 0.15);
  EXPECT_NEAR(path_error(AbParameters::ab1(), 0.01) / 7.0e-4, 1, 0.15);
  EXPECT_NEAR(path_error(AbParameters::ab1(), 0.0025) / 1.7e-4, 1, 0.15);
}

TEST(KuboConvergence, EqualHalvesGiveOrderOne) {
  for (const Scheme& scheme : kPaperSchemes) EXPECT_NEAR(order(scheme), 1, 0.08);
  EXPECT_NEAR(order(BaParameters{0.5, false}), 1, 0.08);
  EXPECT_NEAR(order(BaParameters{0.5, true}), 1, 0.08);
}

TEST(KuboConvergence, IndependentHalvesGiveOrderOneHalf) {
  EXPECT_NEAR(order(AbParameters::ab1(), {Halves::kIndependent}), 0.5, 0.08);
  EXPECT_NEAR(order(BaParameters{}, {Halves::kIndependent}), 0.5, 0.08);
}

TEST(KuboConvergence, StochasticDragAtTheStartOfTheStepDoesNotConverge) {
  const IntegratorOptions paper{Halves::kEqual, StochasticDrag::kStart};
  for (const double h : {0.01, 0.0025}) {
    EXPECT_NEAR(path_error(AbParameters::ab1(), h, paper), 0.05, 0.01) << h;
  }
  EXPECT_NEAR(order(BaParameters{}, paper), 0, 0.08);
}

TEST(KuboPaper, SixSchemesErrByAboutAThousandth) {
  for (const Scheme& scheme : kPaperSchemes) {
    EXPECT_NEAR(hamiltonian_error(scheme, Halves::kEqual), 2.6e-3, 0.5e-3);
  }
}

TEST(KuboPaper, IndependentHalvesErrFarMore) {
  EXPECT_GT(hamiltonian_error(AbParameters::ab1(), Halves::kIndependent), 1e-2);
}

}  // namespace
}  // namespace shf
