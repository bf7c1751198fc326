// The surfaces of a wall, its map and its push, against brute force.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>
#include <utility>
#include <vector>

#include "kernel/simd.h"
#include "step/wall/bulk_mean.h"
#include "step/wall/contacts.h"
#include "step/wall/core.h"
#include "step/wall/nearest_surface.h"

namespace shf {
namespace {

class Random {
 public:
  double operator()(double low, double high) {
    return std::uniform_real_distribution<double>(low, high)(engine_);
  }
  Quad point(double size, int dimension = 3) {
    return {(*this)(-size, size), (*this)(-size, size), dimension == 3 ? (*this)(-size, size) : 0};
  }

  Shape shape(int dimension, const Quad& centre) {
    Shape shape(dimension);
    const Quad size = Quad{1.2, 1.2, 1.2} + point(0.9);
    const double style = (*this)(0, 4);
    if (style < 1) {
      shape.make_prism(centre - size, centre + size, point(0.5));
    } else if (style < 2) {
      shape.make_ellipsoid(centre, style < 1.5 ? size : Quad{size.x, size.x, size.x});
    } else {
      shape.make_cone(static_cast<int>((*this)(0, 3)), {centre.x, centre.z},
                      {size.x, style < 3 ? size.x : size.y - 0.3},
                      {centre.y - size.z, centre.y + 1});
    }
    return shape;
  }

 private:
  std::mt19937 engine_{1};
};

TEST(WallSurface, TheFootIsOnItAndNoPointOfItIsNearer) {
  Random random;
  for (int n = 0; n < 4000; ++n) {
    const int dimension = 2 + n % 2;
    const Shape shape = random.shape(dimension, {});
    // Some are on an axis or in a plane of symmetry.
    const Quad x = times(random.point(3, dimension),
                         {n % 3 > 0 ? 1. : 0., n % 5 > 0 ? 1. : 0., n % 7 > 1 ? 1. : 0.});
    for (const Quadric& surface : shape.surfaces()) {
      const Foot foot = surface.foot(x);
      const Quad point = x - foot.height * foot.normal;
      const Quad slope = surface.gradient(point);
      ASSERT_LT(std::abs(surface.value(point)), 1e-5) << n;
      ASSERT_LT(length(slope - length(slope) * foot.normal), 1e-5) << n;
      for (int k = 0; k < 30; ++k) {
        const Quad way = random.point(1, dimension);
        const Quad nearer = x + 0.999 * foot.height / length(way) * way;
        ASSERT_GE(surface.value(nearer) * foot.height, -1e-12) << n;
      }
    }
  }
}

TEST(WallSurface, HasTheCurvatureOfTheTextbook) {
  Shape ellipsoid(3);
  ellipsoid.make_ellipsoid({}, {3, 2, 1});
  EXPECT_NEAR(ellipsoid.surfaces()[0].foot({4, 0, 0}).curvature, (3. / 4 + 3) / 2, 1e-6);
  Shape cone(3);
  cone.make_cone(2, {0, 0}, {0, 4}, {0, 3});
  EXPECT_NEAR(cone.surfaces()[0].foot({2, 0, 1.5}).curvature, 0.6 / 2 / 2, 1e-6);
}

PeriodicBox cube(double edge) {
  PeriodicBox box;
  for (std::size_t k = 0; k < 3; ++k) {
    box.edges[k] = edge * kUnitVectors[k];
    box.normals[k] = 1 / edge * kUnitVectors[k];
    box.is_periodic[k] = true;
  }
  return box;
}

// Of the standard fluid, had it no correlations.
BulkShells uniform_bulk() {
  BulkShells bulk;
  for (int n = 0; n < 1000; ++n) {
    const double r = (n + 0.5) / 1000;
    const double partners = 3 * 4 * M_PI * r * r / 1000;
    BulkShells::add(bulk.partners, r, partners);
    BulkShells::add(bulk.pair_force, r, partners * 25 * (1 - r));
  }
  return bulk;
}

struct Medium {
  // The fluid is outside all the shapes.
  Medium(const std::vector<Shape>& shapes, double edge, double cell) {
    const SolidMap::Grid grid({{}, {edge, edge, edge}}, cell, 1e6, 3);
    Solid solid(cube(edge), grid.block(), 1);
    solid.open(Clause::kAll, 0);
    for (const Shape& shape : shapes) {
      DroppedEnds none;
      solid.add(shape, {}, true, 0, none);
    }
    solid.close();
    map.draw(std::move(solid), grid);
    wall.group_bit = 1;
    wall.push = WallPush(uniform_bulk(), 1, 3);
    wall.repellence = {0, 1};
  }

  [[nodiscard]] bool is_fluid(const Quad& x) {
    return solid_wall_at(map.solid(), map.place_of(x, map.zone_of(x)), 1, 1, {&wall}) == nullptr;
  }
  // The part that an affinity scales.
  Quad push_at(const Quad& x) {
    Quad push;
    for (const int type : {0, 1}) {
      finder.find(map, {1, &x.x, &wall.group_bit, &type}, 1, {&wall});
      for (const Contact& c : wall.contacts) push += (2 * type - 1) * c.push * c.normal;
    }
    return push;
  }

  SolidMap map;
  WallForces wall;
  ContactFinder finder;
};

TEST(WallPush, OfAPlaneHasItsClosedFormAndCarriesTheExcessPressure) {
  const WallPush push(uniform_bulk(), 1, 3);
  double integral = 0;
  for (int n = 0; n < 100; ++n) {
    const double z = (n + 0.5) / 100;
    EXPECT_NEAR(push.of_sphere(z, 0), 25 * M_PI / 4 * std::pow(1 - z, 3) * (1 + 3 * z), 0.08) << z;
    integral += push.of_face(z, 0, 1) / 100;
  }
  EXPECT_NEAR(3 * integral / (M_PI * 25 * 9 / 30), 1, 0.002);
}

TEST(WallPush, OfRandomSolidsIsThatOfTheirMatterWhateverTheMapAndTheInstructionSet) {
  constexpr double kAtContact = 25 * M_PI / 4;
  Random random;
  std::vector<Shape> shapes;
  shapes.reserve(8);
  for (int n = 0; n < 8; ++n) shapes.push_back(random.shape(3, random.point(8)));
  Medium fine(shapes, 7, 0.5);
  Medium coarse(shapes, 7, 7);
  const auto is_solid = [&](const Quad& x) { return !coarse.is_fluid(x); };
  double squares = 0;
  int near = 0;
  for (int n = 0; n < 600; ++n) {
    const Quad x = Quad{3.5, 3.5, 3.5} + random.point(4.5);
    ASSERT_EQ(fine.is_fluid(x), coarse.is_fluid(x));
    if (is_solid(x)) continue;
    const Quad push = fine.push_at(x);
    for (const std::string& target : simd_targets()) {
      use_simd_target(target);
      ASSERT_LT(length(push - coarse.push_at(x)), 1e-9) << target;
    }
    use_simd_target(simd_targets()[0]);

    Quad sum;
    constexpr int kSteps = 12;
    for (int k = 0; k < 8 * kSteps * kSteps * kSteps; ++k) {
      const auto along = [&](int stride) { return (k / stride % (2 * kSteps) + 0.5) / kSteps - 1; };
      const Quad offset{along(1), along(2 * kSteps), along(4 * kSteps * kSteps)};
      const double r = length(offset);
      if (r < 1 && !fine.is_fluid(x + offset))
        sum += 75 * (r - 1) / r / std::pow(kSteps, 3) * offset;
    }
    ASSERT_LT(length(push - sum), 0.2 * kAtContact) << n;
    squares += dot(push - sum, push - sum);
    near += length(sum) > 0 ? 1 : 0;
  }
  EXPECT_GT(near, 100);
  EXPECT_LT(std::sqrt(squares / near), 0.03 * kAtContact) << "the error of the samples at edges";
}

// A cube of two halves, whose seam is no surface.
TEST(WallNearestSurface, IsThatOfTheWholeSolidFromEitherSide) {
  std::vector<Shape> halves(2, Shape(3));
  halves[0].make_prism({3, 3, 3}, {4, 5, 5});
  halves[1].make_prism({4, 3, 3}, {5, 5, 5});
  const Medium medium(halves, 8, 0.5);
  Random random;
  NearestSurface nearest;
  for (int n = 0; n < 5000; ++n) {
    const Quad d = random.point(1.4);
    const Quad beyond = Quad{std::abs(d.x), std::abs(d.y), std::abs(d.z)} - Quad{1, 1, 1};
    const double height =
        length({std::max(beyond.x, 0.), std::max(beyond.y, 0.), std::max(beyond.z, 0.)}) +
        std::min(std::max({beyond.x, beyond.y, beyond.z}), 0.);
    const Quad x = d + Quad{4, 4, 4};
    const auto found = nearest.find(
        medium.map.solid(), medium.map.place_of(x, medium.map.zone_of(x)), 1,
        [](int) { return true; }, 0.3, 0.5);
    ASSERT_EQ(found.is_fluid, height > 0) << n;
    ASSERT_EQ(found.side != nullptr, -0.5 < height && height < 0.3) << n;
    if (found.side == nullptr) continue;
    ASSERT_NEAR(found.foot.height, height, 1e-6) << n;
    ASSERT_GT(dot(found.foot.normal, d), 0) << n;
  }
}

TEST(WallCore, ShutsOutTheVolumeOfAHardWall) {
  Random random;
  for (int n = 0; n < 20; ++n) {
    const double kT = random(0.1, 1);
    const Core core(1, kT, random(0, 0.1), std::pow(10, random(-4, 0)));
    constexpr double kStep = 1e-4;
    double energy = 0;
    double width = 0;
    for (int k = 0; k < 10000; ++k) {
      energy += kStep * core.force(Core::kReach - k * kStep);
      width += kStep * std::exp(-energy / kT);
    }
    EXPECT_NEAR(width, Core::kReach, 2 * kStep);
  }
}

TEST(WallMap, LeavesACellOnlyTheSurfacesNearItHoweverManyThereAre) {
  std::vector<Shape> spheres(512, Shape(3));
  for (int n = 0; n < 512; ++n) {
    const auto along = [&](int stride) { return 5.5 * (n / stride % 8); };
    spheres[n].make_ellipsoid({along(1), along(8), along(64)}, {1.7, 1.7, 1.7});
  }
  const Medium medium(spheres, 44, 0.5);
  Random random;
  std::vector<double> positions = {std::numeric_limits<double>::quiet_NaN(), 1e300, 0};
  std::vector<SolidMap::Zone> zones = {SolidMap::kBeyond};
  for (int n = 1; n < 5003; ++n) {
    const Quad x = Quad{22, 22, 22} + random.point(22);
    positions.insert(positions.end(), {x.x, x.y, x.z});
    zones.push_back(medium.map.zone_of(x));
    ASSERT_LE(medium.map.place_of(x, zones[n]).formula.size, 4);
  }
  for (const std::string& target : simd_targets()) {
    use_simd_target(target);
    std::vector<SolidMap::Zone> at_once(zones.size());
    medium.map.find_zones(positions.data(), at_once);
    EXPECT_EQ(at_once, zones) << target;
  }
  use_simd_target(simd_targets()[0]);
}

TEST(WallMean, AveragesNoiseAwayAndFollowsAChangeAtOnce) {
  BulkMean mean;
  Random random;
  const auto follow = [&](double force, double time) {
    for (int step = 0; step < time / 0.05; ++step) {
      mean.since_sample += 0.05;
      BulkShells sample;
      sample.pair_force[9] = force * random(0.98, 1.02);
      if (mean.is_due()) mean.add(sample, 1000, 1, std::nullopt);
    }
    return mean.shells.pair_force[9] / force;
  };
  EXPECT_NEAR(follow(10, 200), 1, 0.007) << "four standard errors of 40 samples";
  EXPECT_NEAR(follow(13, 4), 1, 0.02);
}

}  // namespace
}  // namespace shf
