#include "step/wall/quadric.h"

#include <algorithm>
#include <limits>

namespace shf {

namespace {

constexpr double kEndless = 1e15;  // LAMMPS's INF is 1e20

}  // namespace

Quadric::Quadric(const Quad& centre, const Quad& squares, const Quad& slope, double offset,
                 int dimension, double z)
    : centre_(centre), squares_(squares), slope_(slope), offset_(offset), dimension_(dimension) {
  if (dimension == 2) {
    offset_ += (z - centre.z) * (squares.z * (z - centre.z) + slope.z);
    centre_.z = squares_.z = slope_.z = 0;
  }
  const double steepness = length(slope_);
  const Quad rest = times(squares_, squares_) - squares_;
  if (length(squares_) == 0) {
    kind_ = std::abs(offset_) < kEndless * steepness ? Kind::kPlane : Kind::kNone;
    if (kind_ == Kind::kNone) return;
    slope_ = 1 / steepness * slope_;
    offset_ /= steepness;
  } else if (steepness == 0 && offset_ >= 0 && std::min({squares.x, squares.y, squares_.z}) >= 0) {
    kind_ = Kind::kNone;
    offset_ = 1;
  } else if (steepness == 0 && length(rest) == 0) {
    kind_ = Kind::kRound;
    radius_ = std::sqrt(-offset_);
    inverse_radius_ = 1 / radius_;
    curvature_ = (dot(squares_, squares_) - 1) / (dimension - 1) / radius_;
  }
}

bool Quadric::is_constant_along(const Quad& direction) const {
  const double tolerance = 1e-12 * length(direction);
  return length(times(squares_, direction)) <= tolerance * length(squares_) &&
         std::abs(dot(slope_, direction)) <= tolerance * length(slope_);
}

Quadric Quadric::shifted(const Quad& shift) const {
  Quadric image = *this;
  image.centre_ += shift;
  return image;
}

// The position is the foot plus t times the gradient there. The nearest foot has the t between the
// two poles of that gradient, where the value at the foot falls steadily with t.
Foot Quadric::find_foot(const Quad& x) const {
  const double most = std::max({squares_.x, squares_.y, squares_.z});
  const double least = std::min({squares_.x, squares_.y, squares_.z});
  const double here = value(x);
  // On an axis several points are the nearest. A nudge chooses one.
  Quad start = gradient(x);
  const double nudge = 1e-8 * (length(start) + std::sqrt(std::abs(here) * most)) + 1e-100;
  for (double Quad::*axis : {&Quad::x, &Quad::y, &Quad::z}) {
    if (squares_.*axis != 0 && std::abs(start.*axis) < nudge) start.*axis = nudge;
  }

  constexpr double kNoPole = std::numeric_limits<double>::max();
  constexpr int kMostIterations = 100;
  double low = most > 0 ? -0.5 / most : -kNoPole;
  double high = least < 0 ? -0.5 / least : kNoPole;
  double t = 0;
  Quad slope = start;
  for (int n = 0; n < kMostIterations; ++n) {
    const Quad gain{1 / (1 + 2 * t * squares_.x), 1 / (1 + 2 * t * squares_.y),
                    1 / (1 + 2 * t * squares_.z)};
    slope = times(gain, start);
    const double excess = here - t * dot(slope, start - t * times(squares_, slope));
    const double change = excess / dot(slope, times(gain, slope));
    if (std::abs(change) * std::max({gain.x, gain.y, gain.z}) <= 1e-10 * std::abs(t)) break;
    (excess > 0 ? low : high) = t;
    const double next = t + change > low && t + change < high ? t + change : (low + high) / 2;
    if (next == low || next == high) break;
    t = next;
  }

  const double steepness = length(slope);
  const Quad normal = 1 / steepness * slope;
  const double across = squares_.x + squares_.y + squares_.z - dot(normal, times(squares_, normal));
  return {normal, t * steepness, 2 * across / steepness / (dimension_ - 1),
          2 * std::max(most, -least) / steepness};
}

}  // namespace shf
