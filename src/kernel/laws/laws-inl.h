// The conservative force laws. V is a vector of floats or of doubles, with one pair in each lane.
//
// To add a law, give it its parameters in parameters.h and an overload of `potential` here. Then
// name it in the variant of force_table.h and in `apply_queue` of pair_forces.cpp.
#if defined(SHF_LAWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_LAWS_INL_H
#undef SHF_LAWS_INL_H
#else
#define SHF_LAWS_INL_H
#endif

#include <initializer_list>

#include "kernel/laws/parameters.h"
#include "kernel/vectors-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// What a law gives for pairs that are out of range is thrown away.
template <class V>
struct PairLanes {
  V r;
  V inverse_r;
  V inverse_cutoff;
  V w;            // 1 - r / cutoff
  V weight;       // from special_bonds
  V joint_value;  // of the two atoms; see JointValue
};

template <class V>
struct Potential {
  V force;   // away from the other atom
  V energy;  // left uncomputed where the caller does not use it
};

// A law that needs a number of each atom, such as its charge, says here how two of them combine.
template <template <class> class Law>
struct JointValue {
  static constexpr bool kIsUsed = false;
};

// The same number in every lane.
template <class V = Real>
HWY_INLINE V all(double value) {
  return Set(DFromV<V>(), static_cast<TFromV<V>>(value));
}

//   F = A w        U = A rc w^2 / 2
template <class V>
HWY_INLINE Potential<V> potential(const SoftRepulsion<V>& law, const PairLanes<V>& p) {
  const V force = Mul(Mul(p.weight, law.strength), p.w);
  return {force, Div(Mul(Mul(all<V>(0.5), force), p.w), p.inverse_cutoff)};
}

template <>
struct JointValue<ManyBody> {
  static constexpr bool kIsUsed = true;
  static double of(double density, double other) { return density + other; }
};

// Many-body DPD, with wd = max(1 - r / rd, 0). The energy is LAMMPS's, which holds the densities
// fixed.
//   F = A w + B (rho_i + rho_j) wd        U = A rc w^2 / 2 + B (rho_i + rho_j) rd wd^2 / 2
template <class V>
HWY_INLINE Potential<V> potential(const ManyBody<V>& law, const PairLanes<V>& p) {
  PairLanes<V> within_rd = p;
  within_rd.inverse_cutoff = law.inverse_density_cutoff;
  within_rd.w = ZeroIfNegative(NegMulAdd(p.r, law.inverse_density_cutoff, all<V>(1)));
  const Potential<V> first = potential(SoftRepulsion<V>{law.strength}, p);
  const Potential<V> second =
      potential(SoftRepulsion<V>{Mul(law.density_strength, p.joint_value)}, within_rd);
  return {Add(first.force, second.force), Add(first.energy, second.energy)};
}

template <>
struct JointValue<SlaterCoulomb> {
  static constexpr bool kIsUsed = true;
  static double of(double charge, double other) { return charge * other; }
};

// Abramowitz and Stegun's formula 7.1.26, as in LAMMPS. It gives erfc to 1.5e-7.
template <class V>
HWY_INLINE V erfc_over_gaussian(V x) {
  const V t = Div(all<V>(1), MulAdd(all<V>(0.3275911), x, all<V>(1)));
  V sum = all<V>(1.061405429);
  for (const double a : {-1.453152027, 1.421413741, -0.284496736, 0.254829592}) {
    sum = MulAdd(sum, t, all<V>(a));
  }
  return Mul(sum, t);
}

// The real-space part of an Ewald sum over charges that decay as exp(-2 r / lambda). With
// s = r / lambda, the weight c and the Ewald rate g:
//   U = k qi qj / r   [erfc(g r) - (1 - c) - c (1 + s) exp(-2 s)]
//   F = k qi qj / r^2 [erfc(g r) - (1 - c) - c (1 + 2 s + 2 s^2) exp(-2 s)
//                      + 2 g r exp(-g^2 r^2) / sqrt(pi)]
template <class V>
HWY_INLINE Potential<V> potential(const SlaterCoulomb<V>& law, const PairLanes<V>& p) {
  constexpr double kTwoOverRootPi = 1.12837917;  // to LAMMPS's number of digits
  const DFromV<V> d;
  const V one = all<V>(1);
  const V x = Mul(law.ewald_rate, p.r);
  const V gaussian = Exp(d, Neg(Mul(x, x)));
  const V unscreened = Sub(Mul(erfc_over_gaussian(x), gaussian), Sub(one, p.weight));
  const V s = Mul(law.inverse_length, p.r);
  const V cloud = Mul(p.weight, Exp(d, Mul(all<V>(-2), s)));
  const V s_and_one = Add(s, one);
  const V bare = Mul(Mul(law.prefactor, p.joint_value), p.inverse_r);
  const V slope = NegMulAdd(cloud, MulAdd(Add(s, s), s_and_one, one),
                            MulAdd(Mul(all<V>(kTwoOverRootPi), x), gaussian, unscreened));
  return {Mul(Mul(bare, p.inverse_r), slope), Mul(bare, NegMulAdd(cloud, s_and_one, unscreened))};
}

//   U = C12 / r^12 - C6 / r^6 - shift
template <class V>
HWY_INLINE Potential<V> potential(const LennardJones<V>& law, const PairLanes<V>& p) {
  const V inverse_square = Mul(p.inverse_r, p.inverse_r);
  const V inverse_sixth = Mul(Mul(inverse_square, inverse_square), inverse_square);
  const V repulsion = Mul(Mul(law.repulsion, inverse_sixth), inverse_sixth);
  const V energy = NegMulAdd(law.attraction, inverse_sixth, repulsion);
  return {Mul(Mul(Mul(all<V>(6), p.weight), p.inverse_r), Add(energy, repulsion)),
          Mul(p.weight, Sub(energy, law.shift))};
}

// What a unit mass adds to a density, by Lucy's kernel for three dimensions:
//   W = 105 / (16 pi rc^3) (1 + 3 r / rc) w^3
template <class V>
HWY_INLINE V lucy_kernel(V w, V inverse_cutoff) {
  constexpr double kNorm = 105 / (16 * 3.14159265358979323846);
  const V scaled = Mul(w, inverse_cutoff);
  return Mul(Mul(Mul(scaled, scaled), scaled), NegMulAdd(all<V>(3 * kNorm), w, all<V>(4 * kNorm)));
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
