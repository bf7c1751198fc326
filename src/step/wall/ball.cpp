#include "step/wall/ball.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "step/wall/ball.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <std::size_t kTerms>
HWY_INLINE PointSet test_terms(const Ball::Monomials& monomials, const Ball::Polynomial& given) {
  const hn::CappedTag<float, 16> d;
  std::array<float, kTerms + 1> coefficients{};
  for (std::size_t k = 0; k <= kTerms; ++k) coefficients[k] = static_cast<float>(given[k]);
  PointSet points;
  for (std::size_t word = 0; word < PointSet::kWords; ++word) {
    std::uint64_t bits = 0;
    for (std::size_t bit = 0; bit < 64; bit += hn::Lanes(d)) {
      auto sum = hn::Set(d, coefficients[0]);
      for (std::size_t k = 0; k < kTerms; ++k) {
        const auto term = hn::Load(d, &monomials[k][64 * word + bit]);
        sum = hn::MulAdd(hn::Set(d, coefficients[k + 1]), term, sum);
      }
      std::array<std::uint8_t, 8> bytes{};
      hn::StoreMaskBits(d, hn::Le(sum, hn::Zero(d)), bytes.data());
      bits |= (bytes[0] | std::uint64_t{bytes[1]} << 8U) << bit;
    }
    points.words[word] = bits;
  }
  return points;
}

PointSet test_points(const Ball::Monomials& monomials, const Ball::Polynomial& polynomial) {
  const auto is_zero = [](double coefficient) { return coefficient == 0; };
  if (!std::all_of(polynomial.begin() + 5, polynomial.end(), is_zero)) {
    return test_terms<9>(monomials, polynomial);
  }
  return is_zero(polynomial[4]) ? test_terms<3>(monomials, polynomial)
                                : test_terms<4>(monomials, polynomial);
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(test_points);

const Ball& Ball::of_dimension(int dimension) {
  static const Ball kDisc(2);
  static const Ball kBall(3);
  return dimension == 2 ? kDisc : kBall;
}

// Each octant or quadrant mirrors the first, so that no force arises along an edge that follows an
// axis. Irrational steps keep the points of one shell out of line with those of the others, and
// the axes take turns as the pole. The two offsets gave the least error in right-angled corners.
Ball::Ball(int dimension) {
  const std::size_t mirrors = dimension == 3 ? 8 : 4;
  const auto fraction = [](double x) { return x - std::floor(x); };
  std::size_t point = 0;
  double drawn = 0;
  for (std::size_t shell = 0; shell < kShells; ++shell) {
    const std::size_t count = 8 * (shell / 2 + 1);
    const double stagger = fraction(0.3 + std::sqrt(2.) * static_cast<double>(shell));
    for (std::size_t n = 0; n < count / mirrors; ++n) {
      const double level = (static_cast<double>(n) + stagger) * static_cast<double>(mirrors) /
                           static_cast<double>(count);
      const double z = dimension == 3 ? level : 0;
      const double azimuth =
          M_PI / 2 * (dimension == 3 ? fraction(0.2 + ++drawn * (std::sqrt(5.) - 1) / 2) : level);
      for (std::size_t mirror = 0; mirror < mirrors; ++mirror, ++point) {
        const auto sign = [&](std::size_t bit) { return (mirror & bit) == 0 ? 1 : -1; };
        const double across = std::sqrt(1 - z * z);
        std::array axes = {sign(1) * across * std::cos(azimuth),
                           sign(2) * across * std::sin(azimuth), sign(4) * z};
        if (dimension == 3) std::rotate(axes.begin(), axes.end() - shell % 3, axes.end());
        const Quad direction = quad_at(axes.data(), 0);
        const Quad p = shell_radius(shell) * direction;
        const std::array terms = {p.x,       p.y,       p.z,       dot(p, p), p.y * p.y,
                                  p.z * p.z, p.x * p.y, p.x * p.z, p.y * p.z};
        for (std::size_t k = 0; k < terms.size(); ++k) {
          monomials_[k][point] = static_cast<float>(terms[k]);
        }
        inward_[point] = -1 / static_cast<double>(count) * direction;
        shell_[point] = static_cast<std::uint8_t>(shell);
      }
    }
  }
}

PointSet Ball::below(const Polynomial& polynomial) const {
  return HWY_DYNAMIC_DISPATCH(test_points)(monomials_, polynomial);
}

Quad Ball::force_from(const PointSet& points, const PerShell& force) const {
  Quad sum;
  for (std::size_t word = 0; word < PointSet::kWords; ++word) {
    for (std::uint64_t bits = points.words[word]; bits != 0; bits &= bits - 1) {
      const std::size_t point = 64 * word + hwy::Num0BitsBelowLS1Bit_Nonzero64(bits);
      sum += force[shell_[point]] * inward_[point];
    }
  }
  return sum;
}

double Ball::nearest(const PointSet& points) const {
  for (std::size_t word = 0; word < PointSet::kWords; ++word) {
    const std::uint64_t bits = points.words[word];
    if (bits != 0)
      return shell_radius(shell_[64 * word + hwy::Num0BitsBelowLS1Bit_Nonzero64(bits)]);
  }
  return std::numeric_limits<double>::infinity();
}

}  // namespace shf
#endif
