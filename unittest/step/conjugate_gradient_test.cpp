#include "step/conjugate_gradient.h"

#include <gtest/gtest.h>

#include <random>

namespace shf {
namespace {

// Particles on a ring, with friction along a random direction between neighbours.
struct Ring final : DragOperator {
  Field directions;
  std::vector<double> inverse_mass;
  Field force;

  explicit Ring(unsigned seed, int particles = 40) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> any(-1, 1);
    for (int i = 0; i < particles; ++i) {
      directions.push_back({any(random), any(random), any(random)});
      force.push_back({any(random), any(random), any(random)});
      inverse_mass.push_back(std::exp(any(random)));
    }
  }

  void drag(Field& u, Field& out) override {
    out.assign(u.size(), Quad());
    for (std::size_t i = 0; i < u.size(); ++i) {
      const std::size_t j = (i + 1) % u.size();
      const Quad pull = dot(directions[i], u[j] - u[i]) * directions[i];
      out[i] += pull;
      out[j] += -1 * pull;
    }
  }

  void sum(std::array<double, 2>& /*values*/) const override {}

  // M y, from what a solve has returned.
  [[nodiscard]] Field with_force(Field correction) const {
    for (std::size_t i = 0; i < force.size(); ++i) correction[i] += force[i];
    return correction;
  }
};

TEST(ConjugateGradient, SolvesRandomSystems) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    Ring ring(seed);
    ring.inverse_mass[seed] = 0;
    Field solved = ring.force;
    ASSERT_TRUE(ConjugateGradient()
                    .solve(ring, {ring.inverse_mass, {}, {}}, 2, {1e-12, 200}, solved)
                    .converged);
    solved = ring.with_force(solved);
    Field y;
    for (std::size_t i = 0; i < solved.size(); ++i) y.push_back(ring.inverse_mass[i] * solved[i]);
    Field drag;
    ring.drag(y, drag);
    for (std::size_t i = 0; i < y.size(); ++i) {
      const Quad miss = solved[i] - ring.force[i] - 2 * drag[i];
      EXPECT_LT(ring.inverse_mass[i] * dot(miss, miss), 1e-20);
    }
  }
}

// Particles 0 and 1 are one body that cannot turn.
TEST(ConjugateGradient, SolvesForParticlesThatShareTheirForces) {
  Ring ring(5);
  Mobility mobility{ring.inverse_mass, {0, 1}, [](Field& forces) {
                      forces.assign(2, 0.4 * (forces[0] + forces[1]));
                    }};
  mobility.inverse_mass[0] = mobility.inverse_mass[1] = 0;
  Field solved = ring.force;
  ASSERT_TRUE(ConjugateGradient().solve(ring, mobility, 2, {1e-12, 200}, solved).converged);
  solved = ring.with_force(solved);
  Field y(solved.size());
  mobility.apply(solved, 1, y);
  Field drag;
  ring.drag(y, drag);
  const auto miss_of = [&](std::size_t i) { return solved[i] - ring.force[i] - 2 * drag[i]; };
  for (std::size_t i = 1; i < y.size(); ++i) {
    const Quad miss = i == 1 ? miss_of(0) + miss_of(1) : miss_of(i);
    EXPECT_LT(dot(miss, miss), 1e-20);
  }
}

TEST(ConjugateGradient, ConservesMomentumAndSaysSoWhenStoppedEarly) {
  Ring ring(1);
  Field solved = ring.force;
  const SolverReport report =
      ConjugateGradient().solve(ring, {ring.inverse_mass, {}, {}}, 2, {1e-12, 2}, solved);
  EXPECT_FALSE(report.converged);
  EXPECT_EQ(report.iterations, 2);
  EXPECT_GT(report.residual, 1e-3);
  Quad change;
  for (const Quad& correction : solved) change += correction;
  EXPECT_LT(dot(change, change), 1e-26);
}

// Counts the passes over the pairs.
struct Counted final : DragOperator {
  Ring& ring;
  int passes = 0;

  explicit Counted(Ring& its_ring) : ring(its_ring) {}
  void drag(Field& u, Field& out) override {
    ++passes;
    ring.drag(u, out);
  }
  void sum(std::array<double, 2>& /*values*/) const override {}
};

TEST(ConjugateGradient, ABlindLastStepSavesAPassAndLeavesAboutTheForeseenResidual) {
  int saved = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    Ring ring(seed, 4000);
    const Mobility mobility{ring.inverse_mass, {}, {}};
    const double c = 0.05 + 0.01 * seed;
    SolverLimits limits{kAutoTolerance, 200};
    Counted seeing(ring);
    Field correction = ring.force;
    ConjugateGradient().solve(seeing, mobility, c, limits, correction);
    limits.may_end_blind = true;
    Counted blind(ring);
    correction = ring.force;
    const SolverReport report = ConjugateGradient().solve(blind, mobility, c, limits, correction);
    saved += seeing.passes - blind.passes;

    Field y(correction.size());
    mobility.apply(ring.with_force(correction), 1, y);
    Field drag;
    ring.drag(y, drag);
    double misses = 0;
    double forces = 0;
    Quad momentum;
    for (std::size_t i = 0; i < y.size(); ++i) {
      const Quad miss = correction[i] - c * drag[i];
      misses += ring.inverse_mass[i] * dot(miss, miss);
      forces += ring.inverse_mass[i] * dot(ring.force[i], ring.force[i]);
      momentum += correction[i];
    }
    EXPECT_LT(std::sqrt(misses / forces), 1.3 * report.residual) << seed;
    EXPECT_LT(length(momentum), 1e-11);
  }
  EXPECT_GT(saved, 20);
}

}  // namespace
}  // namespace shf
