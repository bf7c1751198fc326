// The collisions and the drag of fix shf/wall, against exact solutions and plain sums.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <utility>
#include <vector>

#include "step/wall/collision.h"
#include "step/wall/drag.h"
#include "step/wall/quadric.h"

namespace shf {
namespace {

// Half-spaces dot(normal, x) >= speed * phase, and perhaps a further rule.
struct Planes : Enclosure {
  explicit Planes(std::vector<Quad> their_normals) : normals(std::move(their_normals)) {}

  [[nodiscard]] bool contains(const Quad& x, double phase) const override {
    const auto is_behind = [&](const Quad& normal) { return dot(normal, x) < speed * phase; };
    return std::none_of(normals.begin(), normals.end(), is_behind) && !is_solid(x);
  }
  [[nodiscard]] Surface surface_above(const Quad& x, double phase) const override {
    for (const Quad& normal : normals) {
      const double depth = speed * phase - dot(normal, x);
      if (depth > 0) return {normal, speed * normal, depth, is_specular};
    }
    return {};
  }
  void note_collision(const Surface& /*surface*/, const Quad& change) override { given += change; }

  std::vector<Quad> normals;
  std::function<bool(const Quad&)> is_solid = [](const Quad&) { return false; };
  double speed = 0;
  bool is_specular = false;
  Quad given;
};

// One leapfrog drift of unit length in time, from a position and the velocity there.
struct Drift {
  Drift(const Quad& start, const Quad& velocity, const Quad& acceleration = {})
      : w(velocity + 0.5 * acceleration), x(start + w), a(acceleration) {}

  bool meet(Enclosure& walls) {
    Flight flight;
    flight.position = &x.x;
    flight.velocity = &w.x;
    flight.acceleration = &a.x;
    flight.duration = flight.step = 1;
    return keep_inside(flight, 0, walls, {0.25, 0, 1, 3});
  }
  [[nodiscard]] Quad final_velocity() const { return w + 0.5 * a; }

  Quad w;
  Quad x;
  Quad a;
};

constexpr Quad kUp{0, 0, 1};

TEST(WallCollision, BounceBackRetracesTheParabola) {
  Planes floor({kUp});
  // It lands at t = 1/2, and so is back at its start at t = 1.
  const Quad start{1, 2, 0.75};
  const Quad velocity{0.3, -0.2, -1};
  Drift drift(start, velocity, {0.4, 0, -2});
  const Quad w = drift.w;
  ASSERT_TRUE(drift.meet(floor));
  EXPECT_LT(length(drift.x - start), 1e-6);
  EXPECT_LT(length(drift.final_velocity() + velocity), 1e-6);
  EXPECT_LT(length(floor.given - (drift.w - w)), 1e-12);
}

TEST(WallCollision, ABallKeepsItsEnergyThroughSeveralBouncesInOneDrift) {
  Planes floor({kUp});
  floor.is_specular = true;
  Drift drift({0, 0, 0.05}, {0.5, 0, -0.2}, {0, 0, -9});
  ASSERT_TRUE(drift.meet(floor));
  const Quad v = drift.final_velocity();
  EXPECT_GE(drift.x.z, 0);
  EXPECT_NEAR(v.z * v.z / 2 + 9 * drift.x.z, 0.02 + 0.45, 1e-12);
  EXPECT_EQ(drift.x.x, 0.5);
}

TEST(WallCollision, APistonGivesTwiceItsSpeed) {
  Planes piston({kUp});
  piston.speed = 0.2;
  Drift drift({0, 0, 0.05}, {});
  ASSERT_TRUE(drift.meet(piston));
  EXPECT_NEAR(drift.w.z, 0.4, 1e-12);
  EXPECT_NEAR(drift.x.z, 0.05 + 0.4 * 0.75, 1e-6);
}

TEST(WallCollision, AFastAtomDoesNotJumpAPlate) {
  Planes space({});
  space.is_solid = [](const Quad& x) { return x.x > 10 && x.x < 10.26; };
  Drift drift({}, {37, 0, 0});
  ASSERT_TRUE(drift.meet(space));
  EXPECT_NEAR(drift.x.x, -17, 1e-5);
}

TEST(WallCollision, NoAtomLeavesASharpWedge) {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  Planes wedge({kUp, {std::sin(0.02), 0, -std::cos(0.02)}});
  for (int n = 0; n < 2000; ++n) {
    wedge.is_specular = n % 2 == 0;
    const double x = std::abs(normal(random));
    const Quad velocity{5 * normal(random), normal(random), normal(random)};
    Drift drift({x, 0, 0.01 * x}, velocity);
    ASSERT_TRUE(drift.meet(wedge));
    ASSERT_TRUE(wedge.contains(drift.x, 1));
    ASSERT_NEAR(length(drift.w), length(velocity), 1e-10);
  }
}

TEST(WallCollision, APistonDoesNotTrapAnAtomInItsCorner) {
  // The piston advances along z, beside a wall at rest.
  struct Corner : Planes {
    Corner() : Planes({kUp}) {
      speed = 0.5;
      is_solid = [](const Quad& x) { return x.x < 0; };
    }
    [[nodiscard]] Surface surface_above(const Quad& x, double phase) const override {
      return x.x < 0 ? Surface{{1, 0, 0}, {}, -x.x} : Planes::surface_above(x, phase);
    }
  } corner;
  Drift drift({0.02, 0, 0.02}, {1, 0, -1});
  ASSERT_TRUE(drift.meet(corner));
  EXPECT_TRUE(corner.contains(drift.x, 1));
  EXPECT_LT(length(drift.w), 2.5);
}

TEST(WallCollision, AnAtomInTheSolidIsLiftedOutIfFluidIsNear) {
  Planes corner({kUp, {1, 0, 0}});
  Drift shallow({3, 0, -0.1}, {0, 0, -0.3});
  ASSERT_TRUE(shallow.meet(corner));
  EXPECT_NEAR(shallow.x.z, 0.2, 1e-6);
  EXPECT_NEAR(shallow.w.z, 0.3, 1e-12);

  Drift cornered({-0.1, 0, -0.1}, {});
  ASSERT_TRUE(cornered.meet(corner));
  EXPECT_TRUE(corner.contains(cornered.x, 1));
  EXPECT_LT(length(cornered.x), 0.1);

  EXPECT_FALSE(Drift({-3, 0, -3}, {}).meet(corner));
}

// The drag along x, at height z, of the fluid below 0 in the flow u = height, over the atom's own
// u.
double summed_drag(double z, int dimension) {
  constexpr int kCells = 100;
  constexpr double kEdge = 1. / kCells;
  const int across = dimension == 3 ? kCells : 1;
  double sum = 0;
  for (int i = 0; i < kCells; ++i) {
    for (int j = 0; j < across; ++j) {
      for (int k = 0; k < kCells; ++k) {
        const Quad r{(i + 0.5) * kEdge, dimension == 3 ? (j + 0.5) * kEdge : 0,
                     z + (k + 0.5) * kEdge};
        sum += std::pow(std::max(1 - length(r), 0.0) * r.x / length(r), 2) * r.z / z;
      }
    }
  }
  return sum * std::pow(kEdge, dimension) * (dimension == 3 ? 4 : 2);
}

TEST(WallDrag, TheProfileIsTheDragOfTheFluidBehindTheWall) {
  for (const int dimension : {2, 3}) {
    for (const double z : {0.03, 0.25, 0.6}) {
      EXPECT_NEAR(DragProfile(dimension)(z) / summed_drag(z, dimension), 1, 0.003) << z;
    }
  }
}

TEST(WallDrag, OtherWeightsCountByTheirShareOfTheViscosity) {
  EXPECT_DOUBLE_EQ(equivalent_gamma(4.5, 1, 0, 1, 3), 4.5);
  // The integral of r^4 (1 - r)^2 is 1/105, and that of r^4 (1 - r) is 1/30.
  EXPECT_DOUBLE_EQ(equivalent_gamma(2, 0.5, 0, 1, 3), 2 * 105. / 30);
  // The mean of (x z)^2 over directions is 1/15 of z^2's 1/3, or in a plane 1/8 of 1/2.
  EXPECT_DOUBLE_EQ(equivalent_gamma(1, 1, 1, 1, 3), 5);
  EXPECT_DOUBLE_EQ(equivalent_gamma(1, 1, 1, 1, 2), 4);
}

TEST(WallDrag, AStepKeepsTheTemperatureAtAnyFriction) {
  constexpr int kAtoms = 20000;
  for (const double damping : {0.01, 1.0, 1e6}) {
    std::vector<DragStep> steps;
    for (std::uint32_t id = 1; id <= kAtoms; ++id) steps.push_back({damping, 2, id / 2, id % 2});
    draw_drag_steps(steps, {7, Stream::kWall}, 3);
    double square = 0;
    double product = 0;
    for (int n = 0; n < kAtoms; ++n) {
      const Quad kick = quad_at(steps[n].kick.data(), 0);
      square += dot(kick, kick) / (3 * kAtoms);
      product += (kick.x * kick.y + kick.z * steps[(n + 1) % kAtoms].kick[2]) / kAtoms;
    }
    const double kept = std::exp(-damping);
    EXPECT_DOUBLE_EQ(steps[0].kept, kept);
    EXPECT_NEAR(square / (4 * (1 - kept * kept)), 1, 4 * std::sqrt(2. / (3 * kAtoms)));
    EXPECT_NEAR(product / square, 0, 4 * std::sqrt(2. / kAtoms));
  }
}

}  // namespace
}  // namespace shf
