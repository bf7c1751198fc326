#include "kernel/search/slots.h"

#include <algorithm>
#include <cstdint>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/slots.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

void pack_atoms(const Atoms& from, const Index* which, std::size_t count, PackedAtom* packed) {
  const Atoms atoms = from;  // a copy cannot alias the output
  const QuadPartTag part;
  constexpr std::size_t kAhead = 24;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t ahead = which[std::min(k + kAhead, count - 1)];
    __builtin_prefetch(atoms.position + 3 * ahead);
    __builtin_prefetch(atoms.velocity + 3 * ahead);
    const std::size_t i = which[k];
    const auto id = std::int64_t{static_cast<std::uint32_t>(atoms.id[i])};
    const auto identity =
        Set(part, static_cast<double>(id << PackedAtom::kTypeBits | atoms.type[i]));
    for (std::size_t lane = 0; lane < 4; lane += kQuadLanes) {
      auto velocity = load_three(atoms.velocity + 3 * i, lane);
      if (atoms.drag_offset != nullptr)
        velocity = Add(velocity, load_three(atoms.drag_offset + 3 * i, lane));
      const auto is_vector = FirstN(part, 3 - lane);
      Store(IfThenElse(is_vector, load_three(atoms.position + 3 * i, lane), identity), part,
            numbers(&packed[k].position) + lane);
      Store(IfThenElse(is_vector, velocity, identity), part, numbers(&packed[k].velocity) + lane);
    }
  }
}

void pack_without_identities(const double* position, const Quad* velocity, const Index* which,
                             std::size_t count, PackedAtom* packed) {
  const QuadPartTag part;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t i = which[k];
    for (std::size_t lane = 0; lane < 4; lane += kQuadLanes) {
      Store(load_three(position + 3 * i, lane), part, numbers(&packed[k].position) + lane);
      Store(Load(part, numbers(velocity + i) + lane), part, numbers(&packed[k].velocity) + lane);
    }
  }
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(pack_atoms);
HWY_EXPORT(pack_without_identities);

void Slots::load(const Atoms& atoms, Range range) {
  HWY_DYNAMIC_DISPATCH(pack_atoms)
  (atoms, atom.data() + range.begin, range.size(), packed.data() + range.begin);
}

void Slots::load(const double* position, const Field& velocity, Range range) {
  HWY_DYNAMIC_DISPATCH(pack_without_identities)
  (position, velocity.data(), atom.data() + range.begin, range.size(), packed.data() + range.begin);
}

}  // namespace shf
#endif
