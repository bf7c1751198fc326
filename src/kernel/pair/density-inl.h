// The local densities of many-body DPD, for a batch of pairs. The atoms' values are their masses.
#if defined(SHF_DENSITY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_DENSITY_INL_H
#undef SHF_DENSITY_INL_H
#else
#define SHF_DENSITY_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstddef>

#include "kernel/laws/laws-inl.h"
#include "kernel/pair/geometry-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

class DensityBatch : public BatchGeometry {
 public:
  DensityBatch(PairForces::Workspace& work, const Slots& slots, bool one_sided, double root_weight)
      : BatchGeometry(work, slots, one_sided, root_weight),
        law_(*table_.law<LucyDensity>()),
        are_pairs_alike_(inverse_cutoff_.is_uniform() && law_.is_uniform() && !has_partners() &&
                         job_.weights.bodies == nullptr) {}

  void apply(const Index* first, const Index* second, std::size_t count) {
    if (are_pairs_alike_) {
      survey_distances(first, second, count);
    } else {
      survey<Thermostat::kNone>(first, second, count);
      look_up(law_);
    }
    Column<double> shares;
    for (std::size_t k = 0; k < count_; k += kLanes) {
      const Real inverse_cutoff = inverse_cutoff_.at(k).value;
      const Real w = NegMulAdd(Mul(at(square_, k), at(inverse_, k)), inverse_cutoff, all(1));
      // Atoms that coincide count, unless their types do not interact.
      const auto counts =
          And(Gt(Mul(w, law_.at(k).weight), all(0)), Gt(at(root_weight_, k), all(0)));
      put(IfThenElseZero(counts, lucy_kernel(w, inverse_cutoff)), shares, k);
    }
    add_to_atoms(first, second, count, shares);
  }

 private:
  // The search has served a longer cutoff too, so most shares are zero.
  HWY_NOINLINE void add_to_atoms(const Index* first, const Index* second, std::size_t count,
                                 const Column<double>& shares) {
    const IndexTag u;
    std::array<Index, kSize + PairQueue::kPadding> close;
    std::size_t found = 0;
    for (std::size_t k = 0; k < count; k += Lanes(u)) {
      const auto upper_words =
          ConcatOdd(u, BitCast(u, at(shares, k + kLanes)), BitCast(u, at(shares, k)));
      const auto counts = And(Ne(upper_words, Zero(u)), FirstN(u, std::min(count - k, Lanes(u))));
      found += store_chosen(Add(Iota(u, 0), Set(u, static_cast<Index>(k))), counts, &close[found]);
    }

    const double* mass = work_.values.data();
    double* density = work_.density.data();
    const auto add = [&](std::size_t pair) {
      const Index one = first[pair];
      const Index other = second[pair];
      const double share = shares[pair];
      density[one] += mass[other] * share;
      density[other] += mass[one] * share;
    };
    // Neighbouring pairs share an atom. Four pairs from far apart need not wait for one another.
    const std::size_t stride = found / 4;
    for (std::size_t n = 0; n < stride; ++n) {
      HWY_UNROLL(4)
      for (std::size_t quarter = 0; quarter < 4; ++quarter) add(close[n + quarter * stride]);
    }
    for (std::size_t n = 4 * stride; n < found; ++n) add(close[n]);
  }

  ParameterColumns<LucyDensity> law_;
  bool are_pairs_alike_;
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
