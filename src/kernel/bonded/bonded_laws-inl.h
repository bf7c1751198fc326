// The laws of bonded_kernel.h, for one bond or angle in each lane.
#if defined(SHF_BONDED_LAWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_BONDED_LAWS_INL_H
#undef SHF_BONDED_LAWS_INL_H
#else
#define SHF_BONDED_LAWS_INL_H
#endif

#include <array>
#include <cstddef>

#include "kernel/laws/laws-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Each law gives the slope of its energy, against r^2 / 2 for a bond and cos theta for an angle.
struct Slope {
  Real slope;
  Real energy;  // left uncomputed where the caller does not use it
};

template <std::size_t kParameters>
struct BondedLawBase {
  using Parameters = std::array<Real, kParameters>;
  static HWY_INLINE bool holds_at(Real /*square*/, const Parameters& /*p*/) { return true; }
};

struct HarmonicBond : BondedLawBase<2> {
  static HWY_INLINE Slope at(Real square, const Parameters& p) {
    const auto& [k, rest_length] = p;
    const Real r = Sqrt(square);
    const Real stretch = Sub(r, rest_length);
    const Real half_pull = Mul(k, stretch);
    return {IfThenElseZero(Gt(r, all(0)), Div(Add(half_pull, half_pull), r)),
            Mul(half_pull, stretch)};
  }
};

struct FeneBond : BondedLawBase<4> {
  // Nearer to its full length, LAMMPS caps the force and warns.
  static HWY_INLINE bool holds_at(Real square, const Parameters& p) {
    return AllTrue(DoubleTag(), Lt(square, Mul(all(0.899), Mul(p[1], p[1]))));
  }

  static HWY_INLINE Slope at(Real square, const Parameters& p) {
    constexpr double kCubeRootOfTwo = 1.2599210498948732;
    const auto& [k, longest, epsilon, sigma] = p;
    const Real longest_square = Mul(longest, longest);
    const Real slack = Div(Sub(longest_square, square), longest_square);
    const Real inverse_square = Div(all(1), square);
    const Real second = Mul(Mul(sigma, sigma), inverse_square);
    const Real sixth = Mul(Mul(second, second), second);
    const auto repels = Lt(square, Mul(all(kCubeRootOfTwo), Mul(sigma, sigma)));
    const Real push =
        Mul(Mul(Mul(epsilon, sixth), MulSub(all(48), sixth, all(24))), inverse_square);
    const Real root = MulSub(all(2), sixth, all(1));  // of the repulsive energy over epsilon
    return {Sub(Div(k, slack), IfThenElseZero(repels, push)),
            MulAdd(Mul(all(-0.5), Mul(k, longest_square)), Log(DoubleTag(), slack),
                   IfThenElseZero(repels, Mul(epsilon, Mul(root, root))))};
  }
};

struct CosineAngle : BondedLawBase<1> {
  static HWY_INLINE Slope at(Real cosine, const Parameters& p) {
    return {p[0], MulAdd(p[0], cosine, p[0])};
  }
};

struct CosineSquaredAngle : BondedLawBase<2> {
  static HWY_INLINE Slope at(Real cosine, const Parameters& p) {
    const auto& [k, rest_cosine] = p;
    const Real excess = Sub(cosine, rest_cosine);
    return {Mul(Add(k, k), excess), Mul(Mul(k, excess), excess)};
  }
};

struct HarmonicAngle : BondedLawBase<2> {
  static HWY_INLINE Slope at(Real cosine, const Parameters& p) {
    constexpr double kLeastSine = 0.001;  // as in LAMMPS, which keeps a straight angle finite
    const auto& [k, rest_angle] = p;
    const Real sine = Max(Sqrt(NegMulAdd(cosine, cosine, all(1))), all(kLeastSine));
    const Real excess = Sub(Acos(DoubleTag(), cosine), rest_angle);
    return {Div(Mul(Mul(all(-2), k), excess), sine), Mul(Mul(k, excess), excess)};
  }
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
