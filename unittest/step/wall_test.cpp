// The arithmetic of fix shf/wall, against exact solutions and plain sums.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <random>
#include <utility>
#include <vector>

#include "kernel/simd.h"
#include "step/wall_collision.h"
#include "step/wall_drag.h"
#include "step/wall_layers.h"
#include "step/wall_map.h"
#include "step/wall_push.h"

namespace shf {
namespace {

double length(const Quad& v) {
  return std::sqrt(dot(v, v));
}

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

void teach(WallPush& push, std::size_t table, double scale, double kept) {
  WallPush::Sums sample = push.empty_sample();
  constexpr int kAtoms = 100000;
  for (int n = 0; n < kAtoms; ++n) {
    const double z = (n + 0.5) / kAtoms;
    WallPush::add(sample, table, z, -scale * (1 + std::cos(M_PI * z)), 1);
  }
  push.learn(sample, kept);
}

TEST(WallPush, EachTableCancelsItsOwnMeanForce) {
  WallPush push(2);
  const std::size_t flat = WallPush::table_of(1, 0);
  const std::size_t pipe = WallPush::table_of(1, -0.125);
  const std::size_t other_type = WallPush::table_of(2, 9);
  teach(push, flat, 7, 1);
  teach(push, pipe, 8, 1);
  teach(push, other_type, 12, 1);
  for (const double z : {0.0, 0.33, 0.999}) {
    const double shape = 1 + std::cos(M_PI * z);
    EXPECT_NEAR(push.at(flat, z), 7 * shape, 0.04);
    EXPECT_NEAR(push.at(pipe, z), 8 * shape, 0.04);
    EXPECT_NEAR(push.at(other_type, z), 12 * shape, 0.06);
    EXPECT_NEAR(push.at(WallPush::table_of(2, 0), z), 9 * shape, 0.06) << "never visited";
  }
  EXPECT_EQ(WallPush::table_of(1, -0.03), flat);
}

TEST(WallPush, ForgetsQuicklyAtFirstAndThenSlowly) {
  WallPush push(1);
  teach(push, 0, 4, 1);
  teach(push, 0, 1, 0.5);
  EXPECT_NEAR(push.at(0, 0.5), (0.5 * 4 + 1) / 1.5, 1e-3);
  EXPECT_DOUBLE_EQ(memory_time(30, 60), 1);
  EXPECT_DOUBLE_EQ(memory_time(60, 60), 7);
  EXPECT_DOUBLE_EQ(memory_time(100, 600), 1);
}

TEST(WallPush, InTheTipOfACornerEachWallGivesHalf) {
  EXPECT_DOUBLE_EQ(corner_share(0, 0), 0.5);
  EXPECT_DOUBLE_EQ(corner_share(1, 0), 1);
  EXPECT_DOUBLE_EQ(corner_share(0.2, -1), 1);
}

TEST(WallMap, NeverPromisesTooMuchOnAnyInstructionSet) {
  using Zone = WallMap::Zone;
  const auto clearance = [](const Quad& x, double limit) {
    return std::clamp(length(x) - 2, 0.0, limit);
  };
  std::mt19937 random(2);
  std::uniform_real_distribution<double> uniform(-6, 6);
  for (const int dimension : {2, 3}) {
    WallMap map({-5, -5, -5}, {5, 5, 5}, 1, dimension, 1e6);
    std::vector<double> positions = {std::numeric_limits<double>::quiet_NaN(), 1e300, 0};
    std::vector<Zone> zones = {Zone::kDoubtful};
    for (int n = 1; n < 20003; ++n) {
      const Quad x{uniform(random), uniform(random), dimension == 3 ? uniform(random) : 0};
      positions.insert(positions.end(), {x.x, x.y, x.z});
      zones.push_back(map.zone_of(x, clearance));
      ASSERT_TRUE(zones[n] == Zone::kDoubtful || length(x) > (zones[n] == Zone::kBulk ? 3 : 2));
      ASSERT_TRUE(zones[n] == Zone::kBulk || length(x) < 3.6 || length(x) > 5);
    }
    for (const std::string& target : simd_targets()) {
      use_simd_target(target);
      std::vector<Zone> at_once(zones.size(), Zone::kBulk);
      map.lower_zones(positions.data(), at_once);
      EXPECT_EQ(at_once, zones) << target;
    }
    use_simd_target(simd_targets()[0]);
  }
}

// Counts the points within 1 of a ball of radius 2, of which the fraction `kept(x)` are there.
template <class Kept>
LayerCounts layers_around_ball(int points, std::mt19937& random, Kept kept) {
  std::uniform_real_distribution<double> uniform(-3, 3);
  LayerCounts layers;
  for (int n = 0; n < points; ++n) {
    const Quad x{uniform(random), uniform(random), uniform(random)};
    const double r = length(x);
    if (r > 2 && r < 3 && std::bernoulli_distribution(kept(x))(random))
      layers.add(1 / r * x, r - 2);
  }
  return layers;
}

TEST(WallLayers, NeitherCurvatureNorNoiseNorAFullerSideLooksLikeALayer) {
  std::mt19937 random(3);
  const LayerCounts probes = layers_around_ball(400000, random, [](const Quad&) { return 1.0; });
  const auto kept = [](const Quad& x) { return x.x > 0 ? 1 : 0.5; };
  for (int points = 0; points < 20000; points += 200) {
    EXPECT_FALSE(find_uneven_layer(layers_around_ball(points, random, kept), probes)) << points;
  }
  EXPECT_FALSE(find_uneven_layer(probes, {}));
}

TEST(WallLayers, AThinLayerIsFoundWithItsSideAndDistance) {
  std::mt19937 random(4);
  const LayerCounts probes = layers_around_ball(1000000, random, [](const Quad&) { return 1.0; });
  const LayerCounts atoms = layers_around_ball(1000000, random, [](const Quad& x) {
    const bool is_behind = -x.y > std::max(std::abs(x.x), std::abs(x.z));
    return is_behind && length(x) > 2.25 && length(x) < 2.5 ? 0.85 : 1;
  });
  const UnevenLayer layer = find_uneven_layer(atoms, probes).value_or(UnevenLayer{});
  EXPECT_STREQ(layer.side, "-y");
  EXPECT_EQ(layer.from, 0.25);
  EXPECT_EQ(layer.to, 0.5);
  EXPECT_NEAR(layer.excess, -0.15, 0.045) << "four standard errors";
}

}  // namespace
}  // namespace shf
