// The general integrators on systems other than the Kubo oscillator.
#include "library/shf/integrator.h"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <random>
#include <stdexcept>
#include <vector>

#include "library/kubo.h"

namespace shf {
namespace {

using Vector = std::vector<double>;
using State = PathState<Vector>;
using Noise = std::vector<WienerIncrement>;

// H = (1 + |q|^2) (1 + |p|^2) / 2 + q_0 p_1, which is not separable. Term k of the noise is the
// whole system again, times strengths[k], so the noise only changes the clock.
struct Entangled {
  using Vector = shf::Vector;
  double gamma = 0;
  std::vector<double> strengths;

  [[nodiscard]] std::size_t noise_count() const { return strengths.size(); }
  static Vector gradient_q(const Vector& q, const Vector& p) {
    const double factor = 1 + p[0] * p[0] + p[1] * p[1];
    return {factor * q[0] + p[1], factor * q[1]};
  }
  static Vector gradient_p(const Vector& q, const Vector& p) {
    const double factor = 1 + q[0] * q[0] + q[1] * q[1];
    return {factor * p[0], factor * p[1] + q[0]};
  }
  [[nodiscard]] Vector drag(const Vector& q, const Vector& p) const {
    return {-gamma * (1 + q[1] * q[1]) * p[0], -gamma * (1 + p[1] * p[1]) * p[1]};
  }
  [[nodiscard]] Vector noise_gradient_q(std::size_t k, const Vector& q, const Vector& p) const {
    return detail::scale(strengths[k], gradient_q(q, p));
  }
  [[nodiscard]] Vector noise_gradient_p(std::size_t k, const Vector& q, const Vector& p) const {
    return detail::scale(strengths[k], gradient_p(q, p));
  }
  [[nodiscard]] Vector stochastic_drag(std::size_t k, const Vector& q, const Vector& p) const {
    return detail::scale(strengths[k], drag(q, p));
  }
};

// Two coupled pendulums, each in a heat bath of its own: h_k = -sigma q_k.
struct Pendulums {
  using Vector = shf::Vector;
  double gamma = 0;
  double sigma = 0;

  static std::size_t noise_count() { return 2; }
  static Vector gradient_q(const Vector& q) {
    return {std::sin(q[0]) + q[0] - q[1], std::sin(q[1]) + q[1] - q[0]};
  }
  static Vector gradient_p(const Vector& p) { return p; }
  [[nodiscard]] Vector drag(const Vector& /*q*/, const Vector& p) const {
    return {-gamma * p[0], -gamma * p[1] / 2};
  }
  [[nodiscard]] Vector noise_gradient_q(std::size_t k, const Vector& /*q*/) const {
    return k == 0 ? Vector{-sigma, 0} : Vector{0, -sigma / std::sqrt(2)};
  }
  static Vector noise_gradient_p(std::size_t /*k*/, const Vector& /*p*/) { return {0, 0}; }
  static Vector stochastic_drag(std::size_t /*k*/, const Vector& /*q*/, const Vector& /*p*/) {
    return {0, 0};
  }
};

State start() {
  return {{0.4, -0.3}, {0.2, 0.5}};
}

const std::array<Scheme, 2> kEulerSchemes = {EulerA{}, EulerB{}};
const std::array<Scheme, 8> kVerletSchemes = {
    AbParameters::ab1(),         AbParameters::ab2(0.7),
    AbParameters::ab3(0.3),      AbParameters::ab4(0.5, 0.5, 0.6),
    AbParameters::ab5(0.3, 0.5), AbParameters::ab6(0.4, 0.8, 0.3, 0.4),
    BaParameters{0.5, false},    BaParameters{0.5, true}};

std::mt19937_64 seeded(unsigned seed) {
  return std::mt19937_64(seed);
}

double distance(const State& a, const State& b) {
  return std::hypot(std::hypot(a.q()[0] - b.q()[0], a.q()[1] - b.q()[1]),
                    std::hypot(a.p()[0] - b.p()[0], a.p()[1] - b.p()[1]));
}

// The solution without noise, by the classical Runge-Kutta method.
State reference(const Entangled& system, double time) {
  constexpr int kSteps = 500;
  const auto slope = [&](const Vector& z) -> Vector {
    const Vector q{z[0], z[1]};
    const Vector p{z[2], z[3]};
    const Vector velocity = Entangled::gradient_p(q, p);
    const Vector force = detail::add(system.drag(q, p), -1, Entangled::gradient_q(q, p));
    return {velocity[0], velocity[1], force[0], force[1]};
  };
  const double h = time / kSteps;
  const State from = start();
  Vector z{from.q()[0], from.q()[1], from.p()[0], from.p()[1]};
  for (int step = 0; step < kSteps; ++step) {
    const Vector k1 = slope(z);
    const Vector k2 = slope(detail::add(z, h / 2, k1));
    const Vector k3 = slope(detail::add(z, h / 2, k2));
    const Vector k4 = slope(detail::add(z, h, k3));
    for (int i = 0; i < 4; ++i) z[i] += h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
  }
  return {{z[0], z[1]}, {z[2], z[3]}};
}

// The order of the root mean square error at t = 1, between 20 and 160 steps.
double order(const Entangled& system, const Scheme& scheme, int paths) {
  const Integrator integrator(system, scheme);
  auto engine = seeded(1);
  const auto error = [&](int steps) {
    double sum = 0;
    for (int path = 0; path < paths; ++path) {
      State state = start();
      double clock = 1;
      for (int step = 0; step < steps; ++step) {
        const Noise noise = draw_increments(system.noise_count(), 1.0 / steps, engine);
        state = integrator.step(state, 1.0 / steps, noise);
        for (std::size_t k = 0; k < noise.size(); ++k) {
          clock += system.strengths[k] * noise[k].whole();
        }
      }
      sum += std::pow(distance(state, reference(system, clock)), 2);
    }
    return std::sqrt(sum / paths);
  };
  const double coarse = error(20);
  return std::log(coarse / error(160)) / std::log(8);
}

// The largest entry of M^T J M - J, where M is the Jacobian of one step.
template <class System>
double symplectic_defect(const System& system, const Scheme& scheme, const Noise& noise) {
  constexpr double kDelta = 1e-5;
  const Integrator integrator(system, scheme,
                              {Halves::kIndependent, StochasticDrag::kHalfStep, 1e-14});
  const auto displaced = [&](int i, double by) {
    Vector q = start().q();
    Vector p = start().p();
    (i < 2 ? q : p)[i % 2] += by;
    return integrator.step({q, p}, 0.2, noise);
  };
  std::array<Vector, 4> dq;
  std::array<Vector, 4> dp;
  for (int i = 0; i < 4; ++i) {
    const State plus = displaced(i, kDelta);
    const State minus = displaced(i, -kDelta);
    dq[i] = detail::scale(0.5 / kDelta, detail::add(plus.q(), -1, minus.q()));
    dp[i] = detail::scale(0.5 / kDelta, detail::add(plus.p(), -1, minus.p()));
  }
  Vector defects;
  for (int i = 0; i < 4; ++i) {
    for (int j = i + 1; j < 4; ++j) {
      const double area = detail::inner(dq[i], dp[j]) - detail::inner(dp[i], dq[j]);
      defects.push_back(area - (j == i + 2 ? 1 : 0));
    }
  }
  return detail::largest(defects);
}

TEST(Integrator, IsSymplecticWithoutDragAndNoise) {
  std::vector<Scheme> schemes(kVerletSchemes.begin(), kVerletSchemes.end());
  schemes.insert(schemes.end(), kEulerSchemes.begin(), kEulerSchemes.end());
  for (const Scheme& scheme : schemes) {
    EXPECT_LT(symplectic_defect(Pendulums{}, scheme, Noise(2)), 1e-8);
    EXPECT_LT(symplectic_defect(Entangled{}, scheme, {}), 1e-8);
    EXPECT_GT(symplectic_defect(Entangled{0.1, {}}, scheme, {}), 1e-2);
  }
}

TEST(Integrator, StaysSymplecticUnderHamiltonianNoise) {
  for (const Scheme& scheme : kVerletSchemes) {
    EXPECT_LT(symplectic_defect(Entangled{0, {0.3, -0.2}}, scheme, {{0.2, -0.1}, {0.3, 0.4}}),
              1e-8);
  }
}

TEST(Integrator, HasItsClassicalOrderWithoutNoise) {
  for (const Scheme& scheme : kVerletSchemes) EXPECT_NEAR(order({}, scheme, 1), 2, 0.05);
  // A wrong sign of the drag would leave an error that does not shrink.
  const Entangled damped{0.8, {}};
  for (const Scheme& scheme : kEulerSchemes) EXPECT_NEAR(order(damped, scheme, 1), 1, 0.05);
  for (const Scheme& scheme : {Scheme(AbParameters::ab1()), Scheme(AbParameters::ab2(1)),
                               Scheme(BaParameters{0.5, false}), Scheme(BaParameters{0.5, true})}) {
    EXPECT_NEAR(order(damped, scheme, 1), 2, 0.05);
  }
}

// The standard error of each order is about 0.06.
TEST(Integrator, ConvergesWithSeveralNonSeparableNoiseTerms) {
  const Entangled system{0.8, {0.3, -0.2, 0.1}};
  for (const Scheme& scheme :
       {kVerletSchemes[0], kVerletSchemes[5], kVerletSchemes[6], kVerletSchemes[7]}) {
    EXPECT_NEAR(order(system, scheme, 100), 1, 0.2);
  }
}

// Each momentum forgets in at most 1 time unit, so over 4000 its square has a standard error of at
// most 0.025. The bias of the step is about gamma h / 2, or 0.02.
TEST(Integrator, SeparateHeatBathsGiveEquipartition) {
  constexpr double kStep = 0.02;
  constexpr int kSteps = 200000;
  for (const Scheme& scheme :
       {kEulerSchemes[0], kEulerSchemes[1], kVerletSchemes[0], kVerletSchemes[6]}) {
    const Integrator integrator(Pendulums{2, 2}, scheme);
    auto engine = seeded(2);
    State state = start();
    std::array<double, 3> mean{};
    for (int step = 0; step < kSteps; ++step) {
      state = integrator.step(state, kStep, draw_increments(2, kStep, engine));
      mean[0] += state.p()[0] * state.p()[0] / kSteps;
      mean[1] += state.p()[1] * state.p()[1] / kSteps;
      mean[2] += state.p()[0] * state.p()[1] / kSteps;
    }
    EXPECT_NEAR(mean[0], 1, 0.1);
    EXPECT_NEAR(mean[1], 1, 0.1);
    EXPECT_NEAR(mean[2], 0, 0.1);
  }
}

// The paper defines each SV-AB scheme by the momenta at which it takes the drag. This follows its
// formulas for the Kubo oscillator, with the implicit ones solved by hand.
enum class Paper : char { kAb1, kAb2, kAb3, kAb4, kAb5, kAb6 };

void expect_papers_formulas(const AbParameters& ours, Paper scheme, double alpha, double beta,
                            double lambda1, double lambda2) {
  constexpr double kStep = 0.1;
  const KuboOscillator kubo{0.5, 0.4, 0.3, 1};
  const Integrator integrator(kubo, ours, {Halves::kIndependent, StochasticDrag::kStart});
  auto engine = seeded(3);
  auto state = kubo.start();
  double q = kubo.q0;
  double p = kubo.p0;
  double lag = p;
  const bool is_blended = scheme == Paper::kAb4 || scheme == Paper::kAb6;
  for (int step = 0; step < 25; ++step) {
    const Noise noise = draw_increments(1, kStep, engine);
    state = integrator.step(state, kStep, noise);

    double u = scheme == Paper::kAb1 || scheme == Paper::kAb2 ? p : lag;
    if (is_blended) u = alpha * p + (1 - alpha) * lag;
    const double force = -q - kubo.epsilon * u;
    const double random = -kubo.sigma * (q + kubo.epsilon * p);
    const double impulse = kStep * force + random * noise[0].whole();
    const double ahead = p + lambda2 * impulse;
    lag = p + lambda1 * impulse;
    const double half = p + kStep / 2 * force + random * noise[0].first;
    q += (kStep + kubo.sigma * noise[0].whole()) * half;
    p = half - kStep / 2 * q - kubo.sigma * (q + kubo.epsilon * p) * noise[0].second;
    const double c = kStep / 2 * kubo.epsilon;
    if (is_blended) {
      p = (p - c * beta * ahead) / (1 + c * (1 - beta));
    } else {
      p = scheme == Paper::kAb1 ? p / (1 + c) : p - c * ahead;
    }
  }
  EXPECT_NEAR(state.q()[0], q, 1e-12);
  EXPECT_NEAR(state.p()[0], p, 1e-12);
}

TEST(Integrator, FollowsThePapersSixDefinitions) {
  expect_papers_formulas(AbParameters::ab1(), Paper::kAb1, 0, 0, 0, 0);
  expect_papers_formulas(AbParameters::ab2(0.7), Paper::kAb2, 0, 0, 0.7, 0.7);
  expect_papers_formulas(AbParameters::ab3(0.3), Paper::kAb3, 0, 0, 0.3, 0.3);
  expect_papers_formulas(AbParameters::ab4(0.2, 0.7, 0.6), Paper::kAb4, 0.2, 0.7, 0.6, 0.6);
  expect_papers_formulas(AbParameters::ab5(0.3, 0.5), Paper::kAb5, 0, 0, 0.3, 0.5);
  expect_papers_formulas(AbParameters::ab6(0.4, 0.8, 0.3, 0.9), Paper::kAb6, 0.4, 0.8, 0.3, 0.9);
}

TEST(Integrator, GeneralSchemesReduceToThePapersSimplerOnes) {
  expect_papers_formulas(AbParameters::ab6(0.2, 0.7, 0.6, 0.6), Paper::kAb4, 0.2, 0.7, 0.6, 0.6);
  expect_papers_formulas(AbParameters::ab6(0, 1, 0.3, 0.5), Paper::kAb5, 0, 0, 0.3, 0.5);
  expect_papers_formulas(AbParameters::ab4(1, 0, 0.9), Paper::kAb1, 0, 0, 0, 0);
  expect_papers_formulas(AbParameters::ab4(1, 1, 0.7), Paper::kAb2, 0, 0, 0.7, 0.7);
  expect_papers_formulas(AbParameters::ab4(0, 1, 0.3), Paper::kAb3, 0, 0, 0.3, 0.3);
  expect_papers_formulas(AbParameters::ab5(0.3, 0.3), Paper::kAb3, 0, 0, 0.3, 0.3);
}

TEST(Integrator, BaTakesTheDragWhereLambdaSaysEvenWhenItIsStiff) {
  constexpr double kStep = 0.1;
  constexpr double kLambda = 0.8;
  const Pendulums system{200, 0};
  const State from = start();
  const Vector force = Pendulums::gradient_q(detail::add(from.q(), kStep / 2, from.p()));
  for (const bool implicit : {false, true}) {
    const State next =
        Integrator(system, BaParameters{kLambda, implicit}).step(from, kStep, Noise(2));
    for (int i = 0; i < 2; ++i) {
      const double c = kStep * system.gamma / (i + 1);
      const double impulse = -kStep * force[i] - c * from.p()[i];
      const double change = implicit ? impulse / (1 + c * kLambda) : impulse * (1 - c * kLambda);
      EXPECT_NEAR(next.p()[i], from.p()[i] + change, 1e-9);
    }
  }
}

TEST(Integrator, KeepsSolvingAsAPathDecaysToNothing) {
  const KuboOscillator kubo{1.5, 0.2, 0, 1};
  const Integrator integrator(kubo, AbParameters::ab1());
  auto engine = seeded(4);
  auto state = kubo.start();
  for (int step = 0; step < 20000; ++step) {
    state = integrator.step(state, 0.1, draw_increments(1, 0.1, engine));
  }
  EXPECT_LT(std::abs(state.p()[0]), std::numeric_limits<double>::min());
}

TEST(Integrator, ThrowsWhenAStageDoesNotConverge) {
  IntegratorOptions hasty;
  hasty.max_iterations = 2;
  EXPECT_THROW((void)Integrator(Entangled{}, BaParameters{}, hasty).step(start(), 0.2, Noise{}),
               StepFailure);
  // This half-kick is a quadratic equation with no real root.
  const State far{{30, 0}, {0, 0}};
  EXPECT_THROW((void)Integrator(Entangled{}, AbParameters::ab1()).step(far, 1, Noise{}),
               StepFailure);
}

TEST(Integrator, ThrowsWhenThePathBlowsUp) {
  const KuboOscillator kubo;
  const Integrator integrator(kubo, AbParameters::ab3(0.5));
  const auto run = [&] {
    auto state = kubo.start();
    for (int step = 0; step < 1000; ++step) state = integrator.step(state, 3, Noise(1));
  };
  EXPECT_THROW(run(), StepFailure);
}

TEST(Integrator, EulerRefusesNoiseOnWhichItWouldNotConverge) {
  const KuboOscillator kubo{0, 0.2, 0, 1};
  for (const Scheme& scheme : kEulerSchemes) {
    EXPECT_THROW((void)Integrator(kubo, scheme).step(kubo.start(), 0.1, Noise{{0.1, 0.2}}),
                 std::invalid_argument);
  }
}

TEST(Integrator, RefusesBadArguments) {
  const Pendulums system;
  EXPECT_THROW(Integrator(system, AbParameters::ab4(1.5, 1, 0.5)), std::invalid_argument);
  EXPECT_THROW(Integrator(system, BaParameters{-0.1}), std::invalid_argument);
  EXPECT_THROW(Integrator(system, EulerA{}, {Halves::kEqual, StochasticDrag::kStart, 0}),
               std::invalid_argument);
  const Integrator integrator(system, AbParameters::ab1());
  EXPECT_THROW((void)integrator.step(start(), 0, Noise(2)), std::invalid_argument);
  EXPECT_THROW((void)integrator.step(start(), 0.1, Noise(1)), std::invalid_argument);
  EXPECT_THROW((void)integrator.step({{0, 0, 0}, {0, 0, 0}}, 0.1, Noise(2)), std::invalid_argument);
}

}  // namespace
}  // namespace shf
