// The conservative force laws. To add one, write its struct here, give it a name in force_table.h,
// and add its case to pair_forces.cpp.
#if defined(SHF_LAWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_LAWS_INL_H
#undef SHF_LAWS_INL_H
#else
#define SHF_LAWS_INL_H
#endif

#include <array>

#include "kernel/pair_forces.h"
#include "kernel/vectors-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// A vector's worth of pairs. What a law gives for those out of range is thrown away.
struct PairLanes {
  Real r;
  Real inverse_r;
  Real inverse_cutoff;
  Real w;       // 1 - r / cutoff
  Real weight;  // from special_bonds
  Real strength;
  Real second_strength;
  Real inverse_second_cutoff;
  Real joint_value;  // of the two atoms; see `join`
};

struct Potential {
  Real force;   // away from the other atom
  Real energy;  // left uncomputed where the caller does not use it
};

HWY_INLINE Real all(double value) {
  return Set(DoubleTag(), value);
}

//   F = A w        U = A rc w^2 / 2
struct SoftRepulsion {
  static constexpr bool kHasValues = false;

  static HWY_INLINE Potential at(const PairLanes& p, const ForceJob& /*job*/) {
    const Real force = Mul(Mul(p.weight, p.strength), p.w);
    return {force, Div(Mul(Mul(all(0.5), force), p.w), p.inverse_cutoff)};
  }
};

// Many-body DPD, with wd = max(1 - r / rd, 0). The energy is LAMMPS's, which holds the densities
// fixed.
//   F = A w + B (rho_i + rho_j) wd        U = A rc w^2 / 2 + B (rho_i + rho_j) rd wd^2 / 2
struct ManyBody {
  static constexpr bool kHasValues = true;
  static double join(double density, double other) { return density + other; }

  static HWY_INLINE Potential at(const PairLanes& p, const ForceJob& job) {
    PairLanes crowding = p;
    crowding.strength = Mul(p.second_strength, p.joint_value);
    crowding.inverse_cutoff = p.inverse_second_cutoff;
    crowding.w = ZeroIfNegative(NegMulAdd(p.r, p.inverse_second_cutoff, all(1)));
    const Potential first = SoftRepulsion::at(p, job);
    const Potential second = SoftRepulsion::at(crowding, job);
    return {Add(first.force, second.force), Add(first.energy, second.energy)};
  }
};

// The real-space part of an Ewald sum over charges that decay as exp(-2 r / lambda). With s = r /
// lambda, the weight c and the Ewald rate g:
//   U = k qi qj / r [erfc(g r) - (1 - c) - c (1 + s) exp(-2 s)]
//   F = k qi qj / r^2 [erfc(g r) + 2 g r exp(-g^2 r^2) / sqrt(pi) - (1 - c) - c (1 + 2 s + 2 s^2)
//   exp(-2 s)]
struct SlaterCoulomb {
  static constexpr bool kHasValues = true;
  static double join(double charge, double other) { return charge * other; }

  static HWY_INLINE Potential at(const PairLanes& p, const ForceJob& job) {
    const DoubleTag d;
    const Real x = Mul(all(job.ewald_rate), p.r);
    const Real gaussian = Exp(d, Neg(Mul(x, x)));
    const Real unscreened = Sub(Mul(erfc_over_gaussian(x), gaussian), Sub(all(1), p.weight));
    const Real s = Mul(all(1 / job.slater_length), p.r);
    const Real cloud = Mul(p.weight, Exp(d, Mul(all(-2), s)));
    const Real s_and_one = Add(s, all(1));
    const Real bare = Mul(Mul(p.strength, p.joint_value), p.inverse_r);
    const Real slope = NegMulAdd(cloud, MulAdd(Add(s, s), s_and_one, all(1)),
                                 MulAdd(Mul(all(kTwoOverRootPi), x), gaussian, unscreened));
    return {Mul(Mul(bare, p.inverse_r), slope), Mul(bare, NegMulAdd(cloud, s_and_one, unscreened))};
  }

 private:
  static constexpr double kTwoOverRootPi = 1.12837917;  // to LAMMPS's number of digits

  // Abramowitz and Stegun's formula 7.1.26, as in LAMMPS. It gives erfc to 1.5e-7.
  static HWY_INLINE Real erfc_over_gaussian(Real x) {
    const Real t = Div(all(1), MulAdd(all(0.3275911), x, all(1)));
    Real sum = all(1.061405429);
    for (const double a : {-1.453152027, 1.421413741, -0.284496736, 0.254829592}) {
      sum = MulAdd(sum, t, all(a));
    }
    return Mul(sum, t);
  }
};

// What a unit mass adds to a density, by Lucy's kernel for three dimensions:
//   W = 105 / (16 pi rc^3) (1 + 3 r / rc) w^3
HWY_INLINE Real lucy_kernel(Real w, Real inverse_cutoff) {
  constexpr double kNorm = 105 / (16 * 3.14159265358979323846);
  const Real scaled = Mul(w, inverse_cutoff);
  return Mul(Mul(Mul(scaled, scaled), scaled), NegMulAdd(all(3 * kNorm), w, all(4 * kNorm)));
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
