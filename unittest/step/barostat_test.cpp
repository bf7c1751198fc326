// The barostat on model systems whose isobaric ensemble is known exactly. Here kT = 1.

#include "step/barostat.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "core/noise.h"

#include "step/layers.h"

namespace shf {
namespace {

constexpr double kStep = 0.05;

BarostatOptions parse(const std::string& line, int dimension = 3) {
  std::istringstream words(line);
  return parse_barostat({std::istream_iterator<std::string>(words), {}}, dimension);
}

// A box of atoms whose virial is a function of its edges.
class ModelBox {
 public:
  using Virial = std::function<Axes(const BoxSample&)>;

  ModelBox(const std::string& line, double atoms, const Axes& edges, Virial virial = {})
      : sample{edges, {}, {atoms, atoms, atoms}, 1},
        barostat_(parse(line)),
        virial_(std::move(virial)) {}

  void run(int steps) {
    for (int k = 0; k < steps; ++k) {
      if (virial_) sample.virial = virial_(sample);
      const auto noise = gaussians({7, Stream::kBarostat}, {0, 0, history.steps});
      const Axes strains = barostat_.step(sample, 0, kStep, noise, history);
      for (int axis = 0; axis < 3; ++axis) sample.edges[axis] *= std::exp(strains[axis]);
    }
  }

  template <class Measure>
  std::vector<double> series(int steps, Measure measure) {
    run(2000);
    std::vector<double> values(steps);
    for (double& value : values) {
      run(1);
      value = measure(sample);
    }
    return values;
  }

  BoxSample sample;
  Barostat::History history;

 private:
  Barostat barostat_;
  Virial virial_;
};

double volume(const BoxSample& sample) {
  return sample.volume();
}

double area(const BoxSample& sample) {
  return sample.edges[0] * sample.edges[1];
}

double mean(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value;
  return sum / values.size();
}

double covariance(const std::vector<double>& values, std::size_t lag = 0) {
  const double centre = mean(values);
  double sum = 0;
  for (std::size_t k = lag; k < values.size(); ++k) {
    sum += (values[k] - centre) * (values[k - lag] - centre);
  }
  return sum / (values.size() - lag);
}

// Four standard errors of a mean and of a variance, for a correlation time of `tau`.
void expect_moments(const std::vector<double>& values, double exact_mean, double exact_variance,
                    double tau) {
  const double error = std::sqrt(2 * tau / (kStep * values.size()));
  EXPECT_NEAR(mean(values), exact_mean, 4 * error * std::sqrt(exact_variance));
  EXPECT_NEAR(covariance(values) / exact_variance, 1, 4 * error);
}

// The excess pressure is `a` times the square of the density.
ModelBox::Virial soft_fluid(double a) {
  return [a](const BoxSample& s) {
    const double virial = a * s.mobile[0] * s.mobile[0] / s.volume();
    return Axes{virial, virial, virial};
  };
}

// No pressure at a volume of 1000, and the given bulk modulus.
ModelBox::Virial liquid(double modulus) {
  return [modulus](const BoxSample& s) {
    const double virial = modulus * (1000 - s.volume()) / 1000 * s.volume() - s.mobile[0] - 1;
    return Axes{virial, virial, virial};
  };
}

// Euler's method would make the variance 11% too large at this damping time.
TEST(Barostat, GivesAnIdealGasItsGammaDistribution) {
  for (const char* line : {"iso 2 2 0.25", "z 2 2 0.25", "x 2 2 0.25 y 2 2 0.25 couple xy"}) {
    SCOPED_TRACE(line);
    ModelBox box(line, 30, {2, 2, 2});
    expect_moments(box.series(300000, volume), 31 / 2., 31 / 4., 0.25);
  }
}

TEST(Barostat, RelaxesTheVolumeInTheDampingTimeWhateverTheModulus) {
  for (const double modulus : {5., 50., 5000.}) {
    for (const double damp : {0.5, 4.}) {
      SCOPED_TRACE(testing::Message() << modulus << " " << damp);
      ModelBox box("iso 0 0 " + std::to_string(damp), 3000, {10, 10, 10}, liquid(modulus));
      const std::vector<double> volumes = box.series(200000, volume);
      expect_moments(volumes, 1000, 1000 / modulus, damp);
      EXPECT_NEAR(box.history.modes[0].stiffness / 1000 / modulus, 1, 0.05);
      const auto lag = static_cast<std::size_t>(std::lround(damp / kStep));
      EXPECT_NEAR(covariance(volumes, lag) / covariance(volumes), std::exp(-1), 0.06);
    }
  }
}

// A membrane with the energy 25 (A - 100)^2 / 200, in a liquid.
TEST(Barostat, GivesAMembraneItsAreaAndItsFluctuations) {
  const auto membrane = [](const BoxSample& s) {
    const Axes bulk = liquid(50)(s);
    const double pull = 25 * (area(s) - 100) / 100 * area(s);
    return Axes{bulk[0] - pull, bulk[1] - pull, bulk[2]};
  };
  for (const char* line : {"z 0 0 0.5 tension 2 2 0.5", "z 0 0 0.3 tension 2 2 0.5"}) {
    SCOPED_TRACE(line);
    ModelBox box(line, 3000, {10, 10, 10}, membrane);
    // The weight of an area has a factor 1 / A at a fixed volume, which shifts it by 4 / 108.
    expect_moments(box.series(400000, area), 108 - 4. / 108, 4, 0.55);
  }
  ModelBox fixed_height("tension 2 2 0.5", 3000, {10, 10, 10}, membrane);
  EXPECT_NEAR(mean(fixed_height.series(100000, area)), 108, 0.2);
  EXPECT_EQ(fixed_height.sample.edges[2], 10);
}

// Each edge has its own spring, with the energy 5000 (ln L - ln 10)^2.
TEST(Barostat, GivesEachEdgeOfASolidItsVarianceAtUnequalDampingTimes) {
  const auto solid = [](const BoxSample& s) {
    Axes virial{};
    for (int axis = 0; axis < 3; ++axis) {
      virial[axis] = -1e4 * std::log(s.edges[axis] / 10) - s.mobile[axis] - 1;
    }
    return virial;
  };
  for (int axis = 0; axis < 3; ++axis) {
    ModelBox box("x 0 0 0.3 y 0 0 0.6 z 0 0 1", 100, {10, 10, 10}, solid);
    const auto strain = [axis](const BoxSample& s) { return std::log(s.edges[axis] / 10); };
    expect_moments(box.series(200000, strain), 0, 1e-4, 0.5);
  }
}

TEST(Barostat, CompressesAVapourIntoAStiffLiquid) {
  const auto condensing = [](const BoxSample& s) {
    return s.volume() > 1000 ? Axes{} : liquid(5000)(s);
  };
  ModelBox box("iso 5 5 0.25", 3000, {30, 30, 30}, condensing);
  box.run(300);
  EXPECT_NEAR(box.sample.volume(), 999, 2);
}

// In so large a system, the drift is a thousand times the noise.
TEST(Barostat, FollowsAJumpOfPressureInALargeFluid) {
  ModelBox box("iso 24 24 2", 3e9, {1020, 1020, 1020}, soft_fluid(7. / 3));
  const double first = box.sample.volume() - 1e9;
  box.run(80);
  const double e_foldings = std::log(first / (box.sample.volume() - 1e9));
  EXPECT_NEAR(e_foldings, 2, 0.6);
}

// Two walls with a vacuum between them are one layer, wherever the box begins.
TEST(BarostatLayers, HaveTheirCentresAcrossThePeriodicFace) {
  for (int n = 0; n < 50; ++n) {
    const double start = 0.0731 * n - 1;
    Layers layers(0.05);
    for (int k = 0; k < 1000; ++k) {
      if (k < 100 || k >= 200) layers.add(start + k / 1000., k < 300 || (k >= 600 && k < 700));
    }
    ASSERT_TRUE(layers.find());
    EXPECT_NEAR(layers.arm(start), -0.1495, 1e-12);
    EXPECT_NEAR(layers.arm(start + 0.299), 0.1495, 1e-12);
    EXPECT_NEAR(layers.arm(start + 0.6), -0.0495, 1e-12);
    for (int k = 0; k < 25; ++k) layers.add(k / 25., true);
    EXPECT_FALSE(layers.find());
  }
}

TEST(BarostatOptions, FollowPressBerendsen) {
  const BarostatOptions options = parse("aniso 1 2 3 z 4 5 6 couple xy dilate all");
  EXPECT_THAT(options.is_coupled, testing::ElementsAre(true, true, false));
  EXPECT_EQ(options.target(1).at(0.25), 1.25);
  EXPECT_EQ(options.target(2).damp, 6);
  EXPECT_THAT(parse("iso 1 1 1", 2).is_coupled, testing::ElementsAre(true, true, false));
  EXPECT_FALSE(parse("iso 1 1 1", 2).scales(2));
  EXPECT_THAT(parse("tension 0 0 1").is_coupled, testing::ElementsAre(true, true, false));
  EXPECT_THAT(parse("couple none tension 0 0 1").is_coupled, testing::Each(false));
}

TEST(BarostatOptions, NameWhatIsWrong) {
  const auto expect_refused = [](const std::string& line, const std::string& part, int dimension) {
    EXPECT_THAT([&] { parse(line, dimension); },
                testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(part)))
        << line;
  };
  for (const auto& [line, part] : std::vector<std::pair<std::string, std::string>>{
           {"", "a pressure or a tension is needed"},
           {"iso 1 1", "'iso' needs three numbers"},
           {"x 1 nan 1", "not 'nan'"},
           {"iso 1 1 0", "must be positive, not '0'"},
           {"tri 1 1 1", "unknown keyword 'tri'"},
           {"iso 1 1 1 couple", "'couple' needs"},
           {"iso 1 1 1 couple zx", "not 'zx'"},
           {"x 1 1 1 couple xy", "needs a pressure for y"},
           {"iso 1 1 1 z 2 2 1", "the same three numbers"},
           {"iso 1 1 1 tension 0 0 1", "give the normal pressure with z"},
           {"z 0 0 1 tension 0 0 1 couple xyz", "use couple xy or none"},
           {"iso 1 1 1 modulus 10", "leave it out"},
           {"iso 1 1 1 dilate partial", "use dilate all"}}) {
    expect_refused(line, part, 3);
  }
  expect_refused("z 1 1 1", "2d", 2);
  expect_refused("tension 1 1 1", "2d", 2);
}

}  // namespace
}  // namespace shf
