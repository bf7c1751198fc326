// The loop of every pass that moves atoms.
#if defined(SHF_COMPONENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_COMPONENTS_INL_H
#undef SHF_COMPONENTS_INL_H
#else
#define SHF_COMPONENTS_INL_H
#endif

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernel/vectors-inl.h"
#include "step/motion.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Calls pass(tag, k, inverse_masses) for the components from k on, a vector at a time. It gives
// back their velocities, and the result tells whether those of all that move are within the limit.
template <class Pass>
HWY_INLINE bool for_each_component(const IntegratedAtoms& atoms, double limit, Pass pass) {
  const DoubleTag d;
  const RebindToSigned<DoubleTag> wide;
  const Rebind<std::int32_t, DoubleTag> narrow;
  // The components of a vector's worth of atoms fill three vectors.
  std::array<std::int64_t, 3 * kLanes> atom_of{};
  for (std::size_t k = 0; k < atom_of.size(); ++k) atom_of[k] = static_cast<std::int64_t>(k / 3);
  const auto too_fast_in = [&](auto tag, std::size_t k, auto inverse_mass) HWY_ATTR {
    return AndNot(Lt(Abs(pass(tag, k, inverse_mass)), Set(tag, limit)),
                  Ne(inverse_mass, Zero(tag)));
  };

  const SmallTable inverse_mass_of_type(atoms.inverse_mass_of_type.data(),
                                        atoms.inverse_mass_of_type.size());
  auto too_fast = FirstN(d, 0);
  std::size_t i = 0;
  for (const std::size_t owned = atoms.owned; i + kLanes <= owned; i += kLanes) {
    const auto bits = PromoteTo(wide, And(LoadU(narrow, atoms.mask + i), Set(narrow, atoms.bit)));
    const Real inverse_masses = IfThenZeroElse(
        RebindMask(d, Eq(bits, Zero(wide))),
        atoms.mass != nullptr ? Div(Set(d, atoms.unit), LoadU(d, atoms.mass + i))
                              : inverse_mass_of_type[BitCast(
                                    WordTag(), PromoteTo(wide, LoadU(narrow, atoms.type + i)))]);
    for (std::size_t k = 0; k < 3 * kLanes; k += kLanes) {
      const Real inverse_mass = TableLookupLanes(inverse_masses, SetTableIndices(d, &atom_of[k]));
      too_fast = Or(too_fast, too_fast_in(d, 3 * i + k, inverse_mass));
    }
  }
  bool is_stable = AllFalse(d, too_fast);
  const CappedTag<double, 1> one;
  for (std::size_t k = 3 * i; k < 3 * atoms.owned; ++k) {
    is_stable &= AllFalse(one, too_fast_in(one, k, Set(one, atoms.inverse_mass(k / 3))));
  }
  return is_stable;
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
