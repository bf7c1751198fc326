// The kernel against plain loops over all pairs, on every instruction set that this machine runs.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>
#include <set>

#include "kernel/pair/pair_forces.h"
#include "kernel/search/extent.h"
#include "kernel/search/inroads.h"
#include "kernel/search/shared_search.h"
#include "kernel/simd.h"
#include "step/motion.h"

namespace shf {
namespace {

// Atoms in a box, of which the last quarter are called ghosts and reach a little further out.
struct Cloud {
  std::vector<double> x;
  std::vector<double> v;
  std::vector<double> drag_offset;
  std::vector<std::int32_t> id;
  std::vector<int> type;
  std::size_t owned;
  int dimension;

  Cloud(unsigned seed, std::size_t count, const Quad& box, double origin = 0)
      : owned(count - count / 4), dimension(box.z == 0 ? 2 : 3) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> any(-0.5, 0.5);
    for (std::size_t i = 0; i < count; ++i) {
      for (const double edge : {box.x, box.y, box.z}) {
        x.push_back(edge == 0 ? 0 : origin + any(random) * (edge + (i < owned ? 0 : 2.5)));
        v.push_back(edge == 0 ? 0 : 3 * any(random));
        drag_offset.push_back(edge == 0 ? 0 : any(random));
      }
      id.push_back(static_cast<std::int32_t>(i % 2 == 0 ? i + 1 : 0xffffffffU - i));
      type.push_back(1 + static_cast<int>(random() % 3));
    }
  }

  [[nodiscard]] Atoms atoms() const {
    return {owned,    id.size(),          dimension, x.data(),
            v.data(), drag_offset.data(), id.data(), type.data()};
  }
  [[nodiscard]] Quad separation(std::size_t i, std::size_t j) const {
    return quad_at(x.data(), i) - quad_at(x.data(), j);
  }
};

class Kernel : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    use_simd_target(GetParam());
    ASSERT_EQ(simd_target(), GetParam());
  }
};

template <class Search, class... Approach>
void expect_each_pair_once(Search& search, const Cloud& cloud, double cutoff,
                           Approach... approach) {
  using Pair = std::pair<std::size_t, std::size_t>;
  const auto is_close = [&](std::size_t i, std::size_t j) {
    return dot(cloud.separation(i, j), cloud.separation(i, j)) < cutoff * cutoff;
  };
  std::multiset<Pair> expected;
  for (std::size_t i = 0; i < cloud.owned; ++i) {
    for (std::size_t j = i + 1; j < cloud.id.size(); ++j) {
      if (is_close(i, j)) expected.emplace(i, j);
    }
  }
  std::multiset<Pair> found;
  EachPair visitor([&](Index first, Index second) {
    EXPECT_LT(second, cloud.owned);
    if (is_close(first, second)) found.emplace(std::min(first, second), std::max(first, second));
  });
  search.run(cloud.atoms(), SearchRange(cutoff), approach..., visitor);
  EXPECT_TRUE(found == expected) << found.size() << " pairs for " << expected.size();
}

TEST_P(Kernel, FindsEachPairOnceInRandomBoxes) {
  PairSearch search;  // one for all, so that nothing stale may leak from a run to the next
  std::mt19937 random(1);
  const auto spread = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution<double>()(random));
  };
  for (unsigned seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    const Quad box{spread(0.3, 30), spread(0.3, 12), seed % 4 == 0 ? 0 : spread(0.3, 12)};
    const Cloud cloud(seed, static_cast<std::size_t>(spread(1, 700)), box, seed % 3 == 0 ? 1e7 : 0);
    expect_each_pair_once(search, cloud, spread(0.5, 2));
  }
}

// The estimate of the approach per step is always that nothing moves.
TEST_P(Kernel, KeptPairsFollowAnyChangeOfTheAtoms) {
  PairCache cache;
  std::mt19937 random(3);
  for (unsigned seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Cloud cloud(seed, 3 + 50 * seed, {6, 5, seed % 4 == 0 ? 0. : 4.});
    double cutoff = 1;
    for (int step = 1; step <= 40; ++step) {
      for (std::size_t k = 0; k < cloud.x.size(); ++k) cloud.x[k] += 0.005 * cloud.v[k];
      const std::size_t any = 3 * (random() % cloud.id.size());
      if (step == 17) std::swap_ranges(&cloud.x[any], &cloud.x[any] + 3, cloud.x.data());
      if (step == 20) cloud.x[cloud.x.size() - 3] /= 2;
      if (step == 23) --cloud.owned;
      if (step == 26) cloud.id.pop_back();
      if (step == 29 || step == 31) cutoff *= 1.12;
      if (step == 34) cutoff = 0.8;
      expect_each_pair_once(cache, cloud, cutoff, 0.0);
    }
  }
}

// Two atoms that part are still passed on as a pair, for as long as the first search is kept.
TEST_P(Kernel, KeepsPairsOfSlowAtomsUntilAnAtomHasMovedHalfTheBuffer) {
  const auto pairs_after = [](double approach, double shift) {
    Cloud cloud(4, 2, {1, 1, 1});
    cloud.x = {0, 0, 0, 0.99, 0, 0};
    PairCache cache;
    int pairs = 0;
    EachPair counter([&](Index, Index) { ++pairs; });
    cache.run(cloud.atoms(), SearchRange(1), approach, counter);
    pairs = 0;
    cloud.x[3] += shift;
    cache.run(cloud.atoms(), SearchRange(1), approach, counter);
    return pairs;
  };
  EXPECT_EQ(pairs_after(0.01, 0.07), 1);
  EXPECT_EQ(pairs_after(0.01, 0.08), 0);
  EXPECT_EQ(pairs_after(0.1, 0.07), 0);
}

TEST_P(Kernel, UsersWithSimilarCutoffsShareOneSearch) {
  struct User {
    SharedSearch& shared;
    SharedSearch::Ticket ticket = shared.join();
    void run(const Atoms& atoms, const SearchRange& range, PairVisitor& visitor) const {
      shared.run(ticket, atoms, range, visitor);
    }
  };
  SharedSearch shared;
  const std::array<User, 4> users = {User{shared}, User{shared}, User{shared}, User{shared}};
  Cloud cloud(8, 400, {6, 5, 4});
  const auto searches_in_a_round = [&](const std::array<double, 4>& cutoffs) {
    for (std::size_t k = 0; k < cloud.x.size(); ++k) cloud.x[k] += 0.1 * cloud.v[k];
    const std::size_t before = shared.searches();
    for (std::size_t n = 0; n < users.size(); ++n) {
      if (cutoffs[n] > 0) expect_each_pair_once(users[n], cloud, cutoffs[n]);
    }
    return shared.searches() - before;
  };
  EXPECT_EQ(searches_in_a_round({0.75, 2, 1, 0.9}), 4U);
  EXPECT_EQ(searches_in_a_round({0.75, 2, 1, 0.9}), 2U);
  EXPECT_EQ(searches_in_a_round({0, 2, 1, 0.9}), 3U);       // the first misses its turn
  EXPECT_EQ(searches_in_a_round({0.75, 2, 1.1, 0.9}), 4U);  // the recording is too short
  EXPECT_EQ(searches_in_a_round({0.75, 2, 1.1, 0.9}), 2U);
}

TEST_P(Kernel, FindsEachPairWithinItsOwnCutoffAmongAtomsWithAValue) {
  PairSearch search;
  std::mt19937 random(7);
  for (unsigned seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    std::vector<double> cutoffs(9);
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t j = 0; j <= i; ++j)
        cutoffs[3 * i + j] = cutoffs[3 * j + i] = 0.4 * static_cast<double>(random() % 6);
    }
    const Cloud cloud(seed, 400, {7, 6, seed % 4 == 0 ? 0. : 5.});
    std::vector<double> values(cloud.id.size());
    for (double& value : values) value = random() % (1 + seed % 20) == 0 ? 1 : 0;
    Atoms atoms = cloud.atoms();
    atoms.value = values.data();
    atoms.only_with_value = true;
    const auto acts = [&](std::size_t i, std::size_t j) {
      const double cutoff = cutoffs[3 * (cloud.type[i] - 1) + cloud.type[j] - 1];
      return values[i] * values[j] != 0 &&
             dot(cloud.separation(i, j), cloud.separation(i, j)) < cutoff * cutoff;
    };
    std::multiset<std::pair<std::size_t, std::size_t>> expected;
    for (std::size_t i = 0; i < cloud.owned; ++i) {
      for (std::size_t j = i + 1; j < values.size(); ++j) {
        if (acts(i, j)) expected.emplace(i, j);
      }
    }
    std::multiset<std::pair<std::size_t, std::size_t>> found;
    EachPair visitor([&](Index i, Index j) {
      if (acts(i, j)) found.emplace(std::min(i, j), std::max(i, j));
    });
    search.run(atoms, SearchRange(cutoffs), visitor);
    EXPECT_TRUE(found == expected) << found.size() << " pairs for " << expected.size();
  }
}

TEST_P(Kernel, FindsEachPairOnceOnALatticeThatFitsTheCells) {
  Cloud cloud(2, 900, {5, 5, 5});
  for (double& x : cloud.x) x = std::round(4 * x) / 4;
  PairSearch search;
  expect_each_pair_once(search, cloud, 1);
}

TEST_P(Kernel, NeedsLittleMemoryForStraysAndDistantDroplets) {
  for (const std::size_t strays : {6, 300}) {
    Cloud cloud(3, 800, {6, 6, 6});
    for (std::size_t i = 0; i < cloud.id.size(); ++i) {
      if (i * 7 % 800 < strays) add_at(cloud.x.data(), i, {1e9, -3e6, 2e8});
    }
    PairSearch search;
    expect_each_pair_once(search, cloud, 1);
    EXPECT_LT(search.bytes(), 4e6);
  }
}

TEST_P(Kernel, NoticesEveryValueThatIsNotFinite) {
  for (std::size_t k = 0; k < 57; ++k) {
    for (const double bad : {std::nan(""), -std::numeric_limits<double>::infinity()}) {
      std::vector<double> x(57, 1);
      x[k] = -2;
      EXPECT_EQ(extent_of(x.data(), 19).low[k % 3], -2);
      EXPECT_TRUE(extent_of(x.data(), 19).is_finite);
      x[k] = bad;
      EXPECT_FALSE(extent_of(x.data(), 19).is_finite);
    }
  }
}

// One rank in a box that is periodic along one axis. Its atoms stand on a line, so that a pair is
// missed as soon as the distance along that axis allows.
TEST_P(Kernel, InroadsTellOfEachPairThatTheGhostsMissAndOfLittleElse) {
  constexpr double kLength = 5;
  constexpr double kMargin = 0.4;
  constexpr double kDepth = 1 + kMargin;
  const Extent subdomain{{0, 0, 0}, {kLength, kLength, kLength}};
  std::mt19937 random(1);
  std::uniform_real_distribution<double> anywhere(0, kLength);
  std::normal_distribution<double> step(0, 0.2);
  int misses = 0;
  int false_alarms = 0;
  for (std::size_t trial = 0; trial < 3000; ++trial) {
    const std::size_t axis = trial % 3;
    const std::size_t count = 20 + trial % 17;
    std::vector<double> before(3 * count, kLength / 2);
    std::vector<double> now = before;
    for (std::size_t k = axis; k < now.size(); k += 3) {
      before[k] = anywhere(random);
      now[k] = before[k] + step(random);
    }
    bool is_missed = false;
    for (std::size_t i = axis; i < now.size(); i += 3) {
      for (std::size_t j = axis; j < now.size(); j += 3) {
        is_missed |= before[j] > kDepth && std::abs(now[j] + kLength - now[i]) < 1;
        is_missed |= before[j] < kLength - kDepth && std::abs(now[j] - kLength - now[i]) < 1;
      }
    }
    const bool is_told = measure_inroads(now.data(), before.data(), count, subdomain, kDepth)
                             .may_hide_a_pair(kMargin, 3);
    EXPECT_TRUE(is_told || !is_missed) << trial;
    misses += is_missed ? 1 : 0;
    false_alarms += is_told && !is_missed ? 1 : 0;
  }
  EXPECT_GT(misses, 100);
  EXPECT_LT(false_alarms, 2 * misses);
}

using Dpd = Interaction<SoftRepulsion>;

Dpd plain(int i, int j) {
  return {i + j == 6 ? 0 : 0.7 + 0.1 * (i + j), {20. + i * j}, {3. + i + j}};
}

Dpd extended(int i, int j) {
  return {1.1, {25}, {4.5, 1. * i * j, 0.25 * (i + j), 0.15}};
}

// The force on atom i from atom j, written straight from the formulas; the fourth number is the
// energy.
Quad pair_force(const Cloud& cloud, const Dpd& c, const Channel& channel, double weight,
                std::size_t i, std::size_t j) {
  const double r = std::sqrt(dot(cloud.separation(i, j), cloud.separation(i, j)));
  if (r >= c.cutoff || r == 0) return {};
  const double w = 1 - r / c.cutoff;
  const Quad e = 1 / r * cloud.separation(i, j);
  const auto velocity = [&](std::size_t k) {
    return quad_at(cloud.v.data(), k) + quad_at(cloud.drag_offset.data(), k);
  };
  const Quad u = velocity(i) - velocity(j);
  const auto id_i = static_cast<std::uint32_t>(cloud.id[i]);
  const auto id_j = static_cast<std::uint32_t>(cloud.id[j]);
  const NoiseCounter counter{std::min(id_i, id_j), std::max(id_i, id_j), channel.draw};
  auto z = gaussians(channel.key, counter);
  if (c.friction.transverse_gamma == 0) z[0] = lone_gaussian(channel.key, counter);
  const Quad random = (id_i > id_j ? 1. : -1.) * Quad{z[1], z[2], cloud.dimension == 3 ? z[3] : 0};
  const auto across = [&](const Quad& a) { return a - dot(a, e) * e; };
  const double friction = weight * c.friction.gamma * std::pow(w, 2 * c.friction.exponent);
  const double transverse =
      weight * c.friction.transverse_gamma * std::pow(w, 2 * c.friction.transverse_exponent);

  Quad force =
      channel.conservative * weight * c.law.strength * w * e -
      channel.drag * (friction * dot(e, u) * e + transverse * across(u)) +
      channel.noise * (std::sqrt(friction) * z[0] * e + std::sqrt(transverse) * across(random));
  force.spare = channel.conservative * weight * c.law.strength * c.cutoff * w * w / 2;
  return force;
}

void expect_reference_forces(const Cloud& cloud, Dpd (*coefficients)(int, int)) {
  const auto weight = [](std::size_t i, std::size_t j) {
    return std::max(i, j) - std::min(i, j) == 2 ? 0.25 : 1;
  };
  const std::size_t all = cloud.id.size();
  const ForceTable table(3, coefficients);
  FrictionList friction;
  std::vector<double> force(3 * all);
  std::vector<double> atom_energy(all);
  std::array<double, 7> sums{};  // the virial, then the energy
  Channel channel{1,
                  1,
                  2.5,
                  {99, Stream::kPairFirstHalf, 3, cloud.dimension == 3 ? 0x89abcdefU : 0},
                  0x1234'00000007,
                  force.data(),
                  {}};
  channel.tally.virial = sums.data();
  channel.tally.energy = &sums[6];
  channel.tally.atom_energy = atom_energy.data();
  ForceJob job;
  job.atoms = cloud.atoms();
  job.table = &table;
  job.main = channel;
  job.friction = &friction;
  std::vector<double> thermal(3 * all);
  job.thermal_force = thermal.data();
  job.weights.look_up = [&](const Index* first, const Index* second, std::size_t count,
                            double* roots) {
    for (std::size_t n = 0; n < count; ++n) roots[n] = std::sqrt(weight(first[n], second[n]));
  };
  job.weights.id_reach = 2;
  std::vector<PairWeights::Signature> signatures;
  for (std::size_t i = 0; i < all; ++i) {
    signatures.push_back({1U << i % 32, 1U << (i + 2) % 32 | 1U << (i + 30) % 32});
  }
  if (cloud.dimension == 3) job.weights.signatures = signatures.data();
  PairForces forces;
  PairSearch().run(job.atoms, SearchRange(table.cutoffs()), forces.visitor_for(job));

  Field velocity;
  for (std::size_t i = 0; i < all; ++i)
    velocity.push_back(quad_at(cloud.v.data(), i) + quad_at(cloud.drag_offset.data(), i));
  Field drag(all);
  friction.add_drag(velocity, drag, {});

  Channel drag_only;
  drag_only.drag = 1;
  Channel thermostat = channel;
  thermostat.conservative = 0;
  std::array<double, 7> expected_sums{};
  for (std::size_t i = 0; i < cloud.owned; ++i) {
    Quad expected;
    Quad expected_drag;
    Quad expected_thermal;
    for (std::size_t j = 0; j < all; ++j) {
      const Dpd c = coefficients(cloud.type[i], cloud.type[j]);
      const Quad f = pair_force(cloud, c, channel, weight(i, j), i, j);
      const Quad r = cloud.separation(i, j);
      const std::array terms = {r.x * f.x, r.y * f.y, r.z * f.z, r.x * f.y,
                                r.x * f.z, r.y * f.z, f.spare};
      for (std::size_t k = 0; k < terms.size(); ++k) expected_sums[k] += terms[k] / 2;
      expected += f;
      expected_thermal += pair_force(cloud, c, thermostat, weight(i, j), i, j);
      expected_drag += pair_force(cloud, c, drag_only, weight(i, j), i, j);
    }
    const Quad miss = quad_at(force.data(), i) - expected;
    ASSERT_LT(std::sqrt(dot(miss, miss)), 1e-11) << "atom " << i;
    ASSERT_LT(std::sqrt(dot(drag[i] - expected_drag, drag[i] - expected_drag)), 1e-11);
    const Quad thermal_miss = quad_at(thermal.data(), i) - expected_thermal;
    ASSERT_LT(std::sqrt(dot(thermal_miss, thermal_miss)), 1e-11);
    ASSERT_NEAR(atom_energy[i], expected.spare / 2, 1e-11);
  }
  for (std::size_t k = 0; k < sums.size(); ++k) EXPECT_NEAR(sums[k], expected_sums[k], 1e-8);
}

// Some 20,000 draws, so that the tails of the noise are compared too.
TEST_P(Kernel, ForcesMatchTheFormulas) {
  Cloud cloud(4, 1100, {5, 5, 5});
  set_at(cloud.x.data(), 5, quad_at(cloud.x.data(), 40));  // coincident atoms
  for (const auto coefficients : {plain, extended}) {
    expect_reference_forces(cloud, coefficients);
    expect_reference_forces(Cloud(5, 500, {9, 8, 0}), coefficients);
  }
}

TEST_P(Kernel, MovesOnlyItsOwnAtoms) {
  const Cloud start(6, 37, {3, 3, 3});
  std::vector<int> mask(37);
  std::iota(mask.begin(), mask.end(), 0);
  const std::vector<double> masses(mask.size(), 4);
  for (const double* mass : {masses.data(), static_cast<const double*>(nullptr)}) {
    Cloud cloud = start;
    const IntegratedAtoms atoms{37, mask.data(), 4, cloud.type.data(), {0, 1, 0.5, 0.25}, mass, 2};
    const Motion motion{
        cloud.v.data(), start.x.data(), 0.1, cloud.x.data(), 0.2, cloud.drag_offset.data(), 0.5, 3};
    EXPECT_TRUE(move(atoms, motion, 10));
    for (std::size_t k = 0; k < cloud.x.size(); ++k) {
      const bool is_moved = (k / 3 & 4U) != 0;
      const double rate = mass != nullptr ? 0.5 : std::pow(2, 1 - cloud.type[k / 3]);
      const double kick = is_moved ? 0.1 * rate * start.x[k] : 0;
      EXPECT_NEAR(cloud.v[k], start.v[k] + kick, 1e-14);
      EXPECT_NEAR(cloud.x[k], start.x[k] + (is_moved ? 0.2 * cloud.v[k] : 0), 1e-14);
      EXPECT_NEAR(cloud.drag_offset[k], 0.5 * start.drag_offset[k] + 3 * kick, 1e-14);
    }
    for (const std::size_t k : {13, 110}) {  // in a whole vector, and in the remainder
      cloud.v = start.v;
      cloud.v[k] = std::nan("");
      EXPECT_FALSE(move(atoms, motion, 10));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(EveryTarget, Kernel, testing::ValuesIn(simd_targets()));

}  // namespace
}  // namespace shf
