// The stages that add the partner laws to a batch of pairs.
#if defined(SHF_PARTNERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_PARTNERS_INL_H
#undef SHF_PARTNERS_INL_H
#else
#define SHF_PARTNERS_INL_H
#endif

#include <cstddef>
#include <cstdint>
#include <optional>

#include "kernel/laws/laws-inl.h"
#include "kernel/pair/geometry-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

class BatchWithPartners : public BatchGeometry {  // NOLINT(*-member-init)
 public:
  BatchWithPartners(PairForces::Workspace& work, const Slots& slots, bool one_sided,
                    double root_weight)
      : BatchGeometry(work, slots, one_sided, root_weight) {
    const PartnerLaws* laws = job_.partners;
    if (laws != nullptr && laws->lennard_jones) lennard_jones_.emplace(*laws->lennard_jones);
    if (laws != nullptr && laws->tables) bins_.emplace(laws->tables->bins);
  }

 protected:
  // Adds to `push_` and `energy_` for the `count` pairs of the last survey.
  template <bool kEnergy>
  void add_partners(std::size_t count) {
    if (lennard_jones_) {
      look_up(*lennard_jones_);
      add_lennard_jones<kEnergy>(*lennard_jones_);
    }
    if (bins_) {
      look_up(*bins_);
      find_bins(*bins_, count);
      add_cubics(job_.partners->tables->force_over_distance.data(), push_);
      if constexpr (kEnergy) add_cubics(job_.partners->tables->energy.data(), energy_);
    }
  }

  Column<double> push_;  // the conservative force over the distance
  Column<double> energy_;

 private:
  template <bool kEnergy>
  HWY_NOINLINE void add_lennard_jones(const ParameterColumns<LennardJones>& laws) {
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const LennardJones<Real> law = laws.at(k);
      const Real root = at(root_weight_, k);
      const Real inverse = at(inverse_, k);
      const auto acts =
          And(And(Gt(inverse, all(0)), Lt(at(square_, k), law.cutoff_square)), Gt(root, all(0)));
      PairLanes<Real> pairs{};
      pairs.inverse_r = inverse;
      pairs.weight = Mul(root, root);
      const Potential<Real> found = potential(law, pairs);
      put(Add(at(push_, k), IfThenElseZero(acts, Mul(found.force, inverse))), push_, k);
      if constexpr (kEnergy)
        put(Add(at(energy_, k), IfThenElseZero(acts, found.energy)), energy_, k);
    }
  }

  // Pairs on which no table acts get bin 0 and a weight of 0.
  HWY_NOINLINE void find_bins(const ParameterColumns<TableBins>& tables, std::size_t pairs) {
    const DoubleTag d;
    const Rebind<std::int32_t, DoubleTag> integers;
    auto is_too_close = FirstN(d, 0);
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const TableBins<Real> bins = tables.at(k);
      const Real root = at(root_weight_, k);
      const Real square = at(square_, k);
      const auto is_pair = FirstN(d, k < pairs ? pairs - k : 0);
      const auto acts = And(And(is_pair, Lt(square, bins.cutoff_square)), Gt(root, all(0)));
      is_too_close = Or(is_too_close, And(acts, Lt(square, bins.inner_square)));
      const Real place = IfThenElseZero(acts, Mul(Sub(square, bins.inner_square), bins.per_square));
      const Real bin = Min(Floor(place), bins.last);
      Store(DemoteTo(integers, Add(bin, bins.first)), integers, &bin_[k]);
      put(Sub(place, bin), fraction_, k);
      put(IfThenElseZero(acts, Mul(root, root)), weight_, k);
    }
    if (!AllFalse(d, is_too_close)) throw PairBelowTable();
  }

  HWY_NOINLINE void add_cubics(const Cubic* cubics, Column<double>& sums) {
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const Quads c = collect_quads([&](std::size_t n, std::size_t lane) HWY_ATTR {
        return Load(QuadPartTag(), numbers(cubics + bin_[k + n]) + lane);
      });
      const Real t = at(fraction_, k);
      const Real value = MulAdd(MulAdd(MulAdd(c.spare, t, c.z), t, c.y), t, c.x);
      put(MulAdd(at(weight_, k), value, at(sums, k)), sums, k);
    }
  }

  std::optional<ParameterColumns<LennardJones>> lennard_jones_;
  std::optional<ParameterColumns<TableBins>> bins_;
  Column<std::int32_t> bin_;
  Column<double> fraction_;
  Column<double> weight_;
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
