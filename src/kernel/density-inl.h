// The local densities of many-body DPD, for a batch of pairs. The atoms' values are their masses.
#if defined(SHF_DENSITY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_DENSITY_INL_H
#undef SHF_DENSITY_INL_H
#else
#define SHF_DENSITY_INL_H
#endif

#include <cstddef>

#include "kernel/geometry-inl.h"
#include "kernel/laws-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

class DensityBatch : public BatchGeometry {
 public:
  using BatchGeometry::BatchGeometry;

  void apply(const Index* first, const Index* second, std::size_t count) {
    survey<Thermostat::kNone>(first, second, count);
    Column<double> shares;
    for (std::size_t k = 0; k < count_; k += kLanes) {
      const Real inverse_cutoff = at(coefficient_[ForceTable::kInverseCutoff], k);
      const Real w = NegMulAdd(Mul(at(square_, k), at(inverse_, k)), inverse_cutoff, all(1));
      // Atoms that coincide count, unless their types do not interact.
      const auto counts = And(Gt(Mul(w, at(coefficient_[ForceTable::kStrength], k)), all(0)),
                              Gt(at(root_weight_, k), all(0)));
      put(IfThenElseZero(counts, lucy_kernel(w, inverse_cutoff)), shares, k);
    }
    for (std::size_t k = count; k < count_; ++k) shares[k] = 0;

    // Neighbouring pairs share an atom. Four pairs from far apart need not wait for one another.
    const double* mass = work_.values.data();
    double* density = work_.density.data();
    const std::size_t stride = count_ / 4;
    for (std::size_t k = 0; k < stride; ++k) {
      HWY_UNROLL(4)
      for (std::size_t quarter = 0; quarter < 4; ++quarter) {
        const std::size_t pair = k + quarter * stride;
        const Index one = first[pair];
        const Index other = second[pair];
        density[one] += mass[other] * shares[pair];
        density[other] += mass[one] * shares[pair];
      }
    }
  }
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
