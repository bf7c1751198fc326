// Adds the forces of a batch of pairs to the totals of their atoms.
#if defined(SHF_SCATTER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_SCATTER_INL_H
#undef SHF_SCATTER_INL_H
#else
#define SHF_SCATTER_INL_H
#endif

#include <array>
#include <cstddef>

#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// The slots of a batch. `count` is a multiple of 4.
struct PairSlots {
  const Offset* first;
  const Offset* second;
  std::size_t count;
  bool one_sided;  // the first atoms get no force
};

// Calls add(pair, the first atom's totals, the second's). Each atom has kKinds totals, side by
// side.
template <std::size_t kKinds, class Add>
HWY_INLINE void for_each_pair_of_totals(PairSlots pairs, Quad* totals, Add add) {
  auto* total = reinterpret_cast<std::array<Quad, kKinds>*>(totals);
  // Neighbouring pairs share an atom. Four pairs from far apart need not wait for one another.
  const std::size_t stride = pairs.count / 4;
  for (std::size_t k = 0; k < stride; ++k) {
    HWY_UNROLL(4)
    for (std::size_t quarter = 0; quarter < 4; ++quarter) {
      const std::size_t pair = k + quarter * stride;
      add(pair, numbers(at_offset(total, pairs.first[pair])->data()),
          numbers(at_offset(total, pairs.second[pair])->data()));
    }
  }
}

// Adds each pair's force to its first atom and takes it from its second, for a few kinds of force.
template <std::size_t kKinds>
HWY_NOINLINE void scatter(std::array<const Quad*, kKinds> forces, PairSlots pairs, Quad* totals) {
  const QuadPartTag part;
  const auto add = [&](std::size_t pair, double* gains, double* loses) HWY_ATTR {
    for (std::size_t lane = 0; lane < 4 * kKinds; lane += kQuadLanes) {
      const auto force = Load(part, numbers(forces[lane / 4] + pair) + lane % 4);
      Store(Add(Load(part, gains + lane), force), part, gains + lane);
      Store(Sub(Load(part, loses + lane), force), part, loses + lane);
    }
  };
  for_each_pair_of_totals<kKinds>(pairs, totals, add);
}

template <std::size_t kKinds, bool kOneSided, class D = CappedTag<double, 4 * kKinds>>
HWY_NOINLINE void scatter_along(std::array<const double*, kKinds> factors, const Quad* separations,
                                PairSlots pairs, Quad* totals) {
  const D d;
  const auto add = [&](std::size_t pair, double* gains, double* loses) HWY_ATTR {
    HWY_UNROLL(4)
    for (std::size_t lane = 0; lane < 4 * kKinds; lane += MaxLanes(D())) {
      Vec<D> factor = Set(d, factors[lane / 4][pair]);
      Vec<D> r;
      if constexpr (MaxLanes(D()) == 8) {  // both kinds in one vector
        const auto half = Load(Half<D>(), numbers(separations + pair));
        r = Combine(d, half, half);
        factor = IfThenElse(Not(FirstN(d, 4)), Set(d, factors[1][pair]), factor);
      } else {
        r = Load(d, numbers(separations + pair) + lane % 4);
      }
      if constexpr (!kOneSided) StoreU(MulAdd(factor, r, LoadU(d, gains + lane)), d, gains + lane);
      StoreU(NegMulAdd(factor, r, LoadU(d, loses + lane)), d, loses + lane);
    }
  };
  for_each_pair_of_totals<kKinds>(pairs, totals, add);
}

// The same for forces that are multiples of the separations. This is the faster, since no force has
// to be moved from the lanes of three vectors into a Quad.
template <std::size_t kKinds>
HWY_INLINE void scatter_central(std::array<const double*, kKinds> factors, const Quad* separations,
                                PairSlots pairs, Quad* totals) {
  pairs.one_sided ? scatter_along<kKinds, true>(factors, separations, pairs, totals)
                  : scatter_along<kKinds, false>(factors, separations, pairs, totals);
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
