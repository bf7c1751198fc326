#include "step/wall/drag.h"

#include <algorithm>
#include <cmath>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "step/wall/drag.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/pair/noise-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// The noise is that of a pair whose IDs are the atom's and the number of the surface.
void draw_all(std::vector<DragStep>& steps, const NoiseKey& key, std::uint64_t draw) {
  constexpr std::size_t kBatch = 128;
  const DoubleTag d;
  const Philox philox(key, draw);
  alignas(64) std::array<std::uint32_t, kBatch> ids{};
  alignas(64) std::array<std::uint32_t, kBatch> surfaces{};
  alignas(64) const std::array<std::uint32_t, kBatch> images{};
  alignas(64) std::array<double, kBatch> kept{};
  alignas(64) std::array<std::array<float, kBatch>, 3> noise{};
  for (std::size_t first = 0; first < steps.size(); first += kBatch) {
    DragStep* batch = &steps[first];
    const std::size_t count = std::min(kBatch, steps.size() - first);
    for (std::size_t k = 0; k < count; ++k) {
      ids[k] = batch[k].id;
      surfaces[k] = batch[k].surface;
      kept[k] = -batch[k].damping;
    }
    draw_noise<3>(philox, ids.data(), surfaces.data(), images.data(), count, noise);
    for (std::size_t k = 0; k < count; k += kLanes) Store(Exp(d, Load(d, &kept[k])), d, &kept[k]);
    for (std::size_t k = 0; k < count; ++k) {
      batch[k].kept = kept[k];
      const double spread = batch[k].thermal_speed * std::sqrt(1 - kept[k] * kept[k]);
      for (std::size_t c = 0; c < 3; ++c) batch[k].kick[c] = spread * noise[c][k];
    }
  }
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(draw_all);

void draw_drag_steps(std::vector<DragStep>& steps, const NoiseKey& key, std::uint64_t draw) {
  HWY_DYNAMIC_DISPATCH(draw_all)(steps, key, draw);
}

// The integral over the directions behind the wall is done by hand, and that over r by midpoints.
DragProfile::DragProfile(int dimension) {
  constexpr int kPoints = 200;
  for (int node = 0; node < kIntervals; ++node) {
    const double z = static_cast<double>(node) / kIntervals;
    const double dr = (1 - z) / kPoints;
    for (int point = 0; point < kPoints; ++point) {
      const double r = z + (point + 0.5) * dr;
      const double sine = std::sqrt(1 - z * z / (r * r));
      const double directions = dimension == 3 ? M_PI / 4 * r * sine : 2. / 3;
      times_z_[node] += directions * sine * sine * sine * r * r * (1 - r) * (1 - r) * dr;
    }
  }
}

double equivalent_gamma(double gamma, double exponent, double transverse_gamma,
                        double transverse_exponent, int dimension) {
  // The integral of r^(dimension + 1) (1 - r)^(2 s), over its value at s = 1.
  const auto moment = [&](double s) {
    double ratio = 1;
    for (int k = 1; k <= dimension + 2; ++k) ratio *= (2 + k) / (2 * s + k);
    return ratio;
  };
  const double across = transverse_gamma > 0 ? transverse_gamma * moment(transverse_exponent) : 0;
  return gamma * moment(exponent) + (dimension + 1) * across;
}

}  // namespace shf
#endif
