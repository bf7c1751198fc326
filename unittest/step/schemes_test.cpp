// The passes of src/step against the formulas of doc/theory.md, and against exact results.

#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "kernel/simd.h"
#include "step/ab.h"
#include "step/flat_wall.h"
#include "step/rigid_bodies.h"
#include "step/shadow.h"
#include "step/shadow_history.h"
#include "support/difference.h"
#include "toy_system.h"

namespace shf {
namespace {

using test::max_difference;

constexpr double kSoft = 9;
constexpr double kStiff = 120;
constexpr double kFriction = 0.8;
constexpr double kNoLimit = 1e9;

// The shadow scheme with explicit drag, by the passes.
struct ShadowRun {
  ShadowRun(ToySystem& its_toy, StepSize its_step)
      : toy(its_toy), step(its_step), x(toy.any_vectors()), v(toy.any_vectors()) {
    history.fill(Vectors(x.size()));
    const Vectors b = bonded();
    const Vectors force = ToySystem::pull(kSoft + kStiff, x);
    ChangedSystem system = changed(force, b);
    keep_good_history(system, state(), step, std::vector<bool>(ToySystem::kCount));
  }

  [[nodiscard]] ChangedSystem changed(const Vectors& force, const Vectors& b) const {
    ChangedSystem system;
    system.ours = system.others = toy.atoms();
    system.others.bit = 0;
    system.force = force.data();
    system.bonded = step.substeps > 1 ? b.data() : nullptr;
    system.sum = [](double*, std::size_t) {};
    system.constrain = [](Field&) {};
    return system;
  }

  ShadowState state() {
    const auto of = [&](std::size_t n) {
      return n < 6 || step.substeps > 1 ? history.at(n).data() : nullptr;
    };
    return {x.data(), v.data(), of(0), of(1), of(2), of(3), of(4), of(5), of(6), of(7)};
  }
  [[nodiscard]] Vectors bonded() const { return ToySystem::pull(kStiff, x); }

  void advance(const Vectors& noise) {
    resume_and_drift(toy.atoms(), state(), step.delta(), step.substeps == 1, kNoLimit);
    for (int j = 1; j < step.substeps; ++j) {
      kick_bonded_and_drift(toy.atoms(), state(), bonded().data(), step.delta(),
                            j + 1 == step.substeps, true, kNoLimit);
    }
    Vectors thermal = ToySystem::pull(kFriction, v) + noise;
    const Vectors b = bonded();
    Vectors total = ToySystem::pull(kSoft, x) + b + thermal;
    kick_and_report(toy.atoms(), state(), {total.data(), thermal.data(), b.data()}, step, false,
                    kNoLimit);
  }

  ToySystem& toy;
  StepSize step;
  Vectors x;
  Vectors v;
  std::array<Vectors, 8> history;
};

void expect_shadow_formulas(int substeps) {
  ToySystem toy(substeps);
  const double h = 0.05;
  const double delta = h / substeps;
  ShadowRun run(toy, {h, substeps});
  // With one substep, the formulas with B apart are those of the plain scheme.
  const auto s_at = [&](const Vectors& q) { return toy.over_mass(ToySystem::pull(kSoft, q)); };
  const auto b_at = [&](const Vectors& q) { return toy.over_mass(ToySystem::pull(kStiff, q)); };
  Vectors q = run.x;
  std::array<Vectors, 3> s = {s_at(q), s_at(q), s_at(q)};
  std::array<Vectors, 3> b = {b_at(q), b_at(q), b_at(q)};
  Vectors w = run.v + h / 2 * s[0] + delta / 2 * b[0];
  Vectors t = 0 * q;
  Vectors theta = t;
  for (int k = 0; k < 20; ++k) {
    q = q + delta * w;
    for (int j = 1; j < substeps; ++j) {
      b = {b_at(q), b[0], b[1]};
      w = w + delta * b[0];
      q = q + delta * w;
    }
    const Vectors u = w + h * (0.5 * t + s[0] - 2. / 3 * s[1] + 1. / 6 * s[2]) +
                      delta * (b[0] - 2. / 3 * b[1] + 1. / 6 * b[2]);
    const Vectors noise = toy.any_vectors();
    t = toy.over_mass(ToySystem::pull(kFriction, u) + noise);
    s = {s_at(q), s[0], s[1]};
    b = {b_at(q), b[0], b[1]};
    w = w + delta * b[0] + h * (s[0] + t);
    theta = 2. / 3 * t - 1. / 3 * theta;

    run.advance(noise);
    ASSERT_LT(max_difference(run.x, q + h * h / 18 * (s[0] + t) + delta * delta / 18 * b[0]),
              1e-12);
    ASSERT_LT(max_difference(run.v, w - h * (0.5 * s[0] + 1. / 12 * (s[0] - s[1]) + theta) -
                                        delta * (0.5 * b[0] + 1. / 12 * (b[0] - b[1]))),
              1e-11);
  }
}

TEST(ShadowPasses, FollowTheFormulasOnEveryInstructionSet) {
  const std::vector<std::string> targets = simd_targets();
  for (auto target = targets.rbegin(); target != targets.rend(); ++target) {
    use_simd_target(*target);
    for (const int substeps : {1, 2, 4}) expect_shadow_formulas(substeps);
  }
}

TEST(ShadowHistory, IsKeptOnlyForAtomsThatAreMuchAsTheyWere) {
  ToySystem toy(3);
  ShadowRun run(toy, {0.02, 1});
  for (int k = 0; k < 9; ++k) run.advance(0 * run.x);
  const Vectors paused = run.v;
  Vectors force = ToySystem::pull(kSoft + kStiff, run.x);
  force[3 * 2] += 1000;
  run.v[3 * 5] += 100;
  ChangedSystem system = run.changed(force, force);
  system.paused_velocity = paused.data();
  std::vector<bool> expected(ToySystem::kCount, true);
  expected[2] = expected[5] = false;
  const std::vector<bool> is_good = find_good_history(system, run.state(), 0.02);
  EXPECT_EQ(is_good, expected);

  // The hidden momentum is ahead of the reported one by half a kick of the whole force.
  keep_good_history(system, run.state(), run.step, is_good);
  double ahead = 0;
  for (std::size_t i = 0; i < ToySystem::kCount; ++i) ahead += toy.mass[i] * run.history[1][3 * i];
  EXPECT_NEAR(ahead, 0.01 * 1000, 1e-11);
}

TEST(AbPasses, FollowTheFormulas) {
  ToySystem toy(1);
  const double h = 0.05;
  const AbParameters p = AbParameters::ab6(0.3, 1, 0.8, 0.4);
  const auto force = [](const Vectors& q, const Vectors& u) {
    return ToySystem::pull(kSoft, q) + ToySystem::pull(kFriction, u);
  };
  Vectors q = toy.any_vectors();
  Vectors v = toy.any_vectors();
  Vectors l = v;
  Vectors our_q = q;
  Vectors our_v = v;
  Vectors our_f = force(q, v);
  Vectors prediction = 0 * v;
  Vectors drag_offset = 0 * v;
  const AbState state{our_v.data(), prediction.data(), drag_offset.data()};
  for (int k = 0; k < 20; ++k) {
    const Vectors kick = h * toy.over_mass(force(q, p.alpha * v + (1 - p.alpha) * l));
    l = v + p.lambda1 * kick;
    const Vectors a = v + p.lambda2 * kick;
    q = q + h * (v + 0.5 * kick);
    v = v + 0.5 * kick + h / 2 * toy.over_mass(force(q, a));

    ab_predict(toy.atoms(), p, h, state, our_f.data(), nullptr);
    move(toy.atoms(), {our_v.data(), our_f.data(), h / 2, our_q.data(), h}, kNoLimit);
    our_f = force(our_q, our_v + drag_offset);
    Field shift(ToySystem::kCount);
    ab_second_kick(toy.atoms(), p, h, state, our_f.data(), nullptr, shift, nullptr);
    Vectors flat_shift = 0 * v;
    for (std::size_t i = 0; i < shift.size(); ++i) set_at(flat_shift.data(), i, shift[i]);
    our_f = our_f + ToySystem::pull(kFriction, flat_shift);
    ASSERT_LT(max_difference(our_q, q) + max_difference(our_v, v), 1e-12);
  }
}

// A leapfrog is exact under a constant force, and must stay so through a bounce.
TEST(FlatWall, KeepsTheEnergyOfABouncingBall) {
  ToySystem toy(2);
  const IntegratedAtoms atoms = toy.atoms();
  const double h = 0.08;
  const std::array<double, 3> gravity = {1, 0, -15};
  std::array<double, 3> x = {0, 0, 1};
  std::array<double, 3> w = {0, 0, h / 2 * gravity[2]};
  int bounces = 0;
  for (int k = 0; k < 200; ++k) {
    x[2] += h * w[2];
    const Flight flight{&atoms, x.data(), w.data(), h, 0, h, gravity.data()};
    if (x[2] < 0) bounces += reflect_from_plane(flight, 0, {0, 0, 1}, 0, {}) ? 1 : 0;
    const double speed = w[2] + h / 2 * gravity[2];
    ASSERT_NEAR(speed * speed / 2 + 15 * x[2], 15, 1e-10);
    w[2] += h * gravity[2];
  }
  EXPECT_GT(bounces, 15);
}

// The response is the projection on rigid motions: it keeps the force and the torque.
TEST(RigidBodies, MoveRigidlyUnderTheSameForceAndTorque) {
  ToySystem toy(4);
  const Vectors places = toy.any_vectors();
  const Vectors pushes = toy.any_vectors();
  std::vector<RigidBodies::Member> members;
  Field response;
  for (std::size_t i = 0; i < ToySystem::kCount; ++i) {
    const std::size_t body = i == 0 ? 0 : (i < 3 ? 1 : 2);  // a point, a rod and a lump
    members.push_back({body, toy.mass[i], quad_at(places.data(), i)});
    response.push_back(quad_at(pushes.data(), i));
  }
  RigidBodies bodies;
  bodies.assign(members, 3, [](Field&, std::size_t) {});
  bodies.accelerate(response);

  std::array<Quad, 3> misses{};  // of the force along x and y, and of the torque about z
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Quad miss = toy.mass[i] * response[i] - quad_at(pushes.data(), i);
    const Quad& r = members[i].position;
    misses.at(members[i].body) += {miss.x, miss.y, r.x * miss.y - r.y * miss.x};
    if (i == 0 || members[i - 1].body != members[i].body) continue;
    EXPECT_NEAR(dot(response[i] - response[i - 1], r - members[i - 1].position), 0, 1e-9);
  }
  for (const Quad& miss : misses) EXPECT_LT(dot(miss, miss), 1e-10);
}

}  // namespace
}  // namespace shf
