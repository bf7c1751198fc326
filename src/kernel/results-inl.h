// The forces of a batch of pairs, and how they reach their atoms.
#if defined(SHF_RESULTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_RESULTS_INL_H
#undef SHF_RESULTS_INL_H
#else
#define SHF_RESULTS_INL_H
#endif

#include <array>
#include <cstddef>

#include "kernel/friction_list.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

template <class T>
using Column = FrictionList::Block::Column<T>;

// A Column<Quad> would be zeroed whenever one is made.
class QuadColumn {  // NOLINT(*-member-init)
 public:
  Quad& operator[](std::size_t k) { return reinterpret_cast<Quad*>(room_.data())[k]; }
  const Quad& operator[](std::size_t k) const {
    return reinterpret_cast<const Quad*>(room_.data())[k];
  }

 private:
  Column<std::array<std::byte, sizeof(Quad)>> room_;
};

// The force on a pair's first atom is radial * separation, plus the rest if there is transverse
// friction. A central force is thus one number, and need not be transposed back into a Quad.
// The columns are padded to whole vectors with pairs that have no force.
template <bool kTransverse>
struct PairResults {      // NOLINT(*-member-init)
  QuadColumn separation;  // first - second
  Column<double> radial;
  QuadColumn rest;
  Column<double> energy;  // unset unless the tally wants it

  [[nodiscard]] Quad force(std::size_t k) const {
    const Quad central = radial[k] * separation[k];
    return kTransverse ? central + rest[k] : central;
  }

  // Adds each pair's force to its first atom and takes it from its second. `count` is a multiple
  // of 4.
  HWY_INLINE void scatter(const Offset* first, const Offset* second, std::size_t count,
                          Quad* total) const {
    // Neighbouring pairs share an atom. Four pairs from far apart need not wait for one another.
    const std::size_t stride = count / 4;
    for (std::size_t k = 0; k < stride; ++k) {
      HWY_UNROLL(4)
      for (std::size_t quarter = 0; quarter < 4; ++quarter) {
        const std::size_t pair = k + quarter * stride;
        apply(pair, numbers(at_offset(total, first[pair])),
              numbers(at_offset(total, second[pair])));
      }
    }
  }

 private:
  HWY_INLINE void apply(std::size_t pair, double* gains, double* loses) const {
    const QuadPart part;
    const auto factor = Set(part, radial[pair]);
    for (std::size_t lane = 0; lane < 4; lane += kQuadLanes) {
      const auto r = Load(part, numbers(&separation[pair]) + lane);
      if constexpr (kTransverse) {
        const auto whole = MulAdd(factor, r, Load(part, numbers(&rest[pair]) + lane));
        Store(Add(Load(part, gains + lane), whole), part, gains + lane);
        Store(Sub(Load(part, loses + lane), whole), part, loses + lane);
      } else {
        Store(MulAdd(factor, r, Load(part, gains + lane)), part, gains + lane);
        Store(NegMulAdd(factor, r, Load(part, loses + lane)), part, loses + lane);
      }
    }
  }
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
