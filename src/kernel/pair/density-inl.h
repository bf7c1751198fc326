// The local densities of many-body DPD, for a batch of pairs. The atoms' values are their masses.
#if defined(SHF_DENSITY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_DENSITY_INL_H
#undef SHF_DENSITY_INL_H
#else
#define SHF_DENSITY_INL_H
#endif

#include <array>
#include <cstddef>

#include "kernel/laws/laws-inl.h"
#include "kernel/pair/geometry-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

class DensityBatch : public BatchGeometry {
 public:
  DensityBatch(PairForces::Workspace& work, const Slots& slots, bool one_sided, double root_weight)
      : BatchGeometry(work, slots, one_sided, root_weight), law_(*table_.law<LucyDensity>()) {}

  void apply(const Index* first, const Index* second, std::size_t count) {
    survey<Thermostat::kNone>(first, second, count);
    look_up(law_);
    Column<double> shares;
    for (std::size_t k = 0; k < count_; k += kLanes) {
      const Real inverse_cutoff = inverse_cutoff_.at(k).value;
      const Real w = NegMulAdd(Mul(at(square_, k), at(inverse_, k)), inverse_cutoff, all(1));
      // Atoms that coincide count, unless their types do not interact.
      const auto counts =
          And(Gt(Mul(w, law_.at(k).weight), all(0)), Gt(at(root_weight_, k), all(0)));
      put(IfThenElseZero(counts, lucy_kernel(w, inverse_cutoff)), shares, k);
    }
    // The search has served a longer cutoff too, so most shares are zero.
    const IndexTag u;
    std::array<Index, kSize + PairQueue::kPadding> close;
    std::size_t found = 0;
    for (std::size_t k = 0; k < count_; k += Lanes(u)) {
      const auto upper_words =
          ConcatOdd(u, BitCast(u, at(shares, k + kLanes)), BitCast(u, at(shares, k)));
      found += store_chosen(Add(Iota(u, 0), Set(u, static_cast<Index>(k))),
                            Ne(upper_words, Zero(u)), &close[found]);
    }
    while (found > 0 && close[found - 1] >= count) --found;  // the padding

    const double* mass = work_.values.data();
    double* density = work_.density.data();
    for (std::size_t n = 0; n < found; ++n) {
      const std::size_t pair = close[n];
      density[first[pair]] += mass[second[pair]] * shares[pair];
      density[second[pair]] += mass[first[pair]] * shares[pair];
    }
  }

 private:
  ParameterColumns<LucyDensity> law_;
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
