// Adds a batch of pair forces to a Tally.
#if defined(SHF_TALLY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_TALLY_INL_H
#undef SHF_TALLY_INL_H
#else
#define SHF_TALLY_INL_H
#endif

#include <array>
#include <cstddef>

#include "kernel/results-inl.h"
#include "kernel/tally.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

template <bool kTransverse>
void tally_sums(const PairResults<kTransverse>& pairs, std::size_t count, bool one_sided,
                const Tally& tally) {
  const Doubles d;
  std::array<Real, 6> virial;
  virial.fill(Zero(d));
  Real energy = Zero(d);
  for (std::size_t k = 0; k < count; k += kLanes) {
    const Quads r = load_quads(&pairs.separation[k]);
    const Real radial = Load(d, &pairs.radial[k]);
    const Quads f =
        kTransverse ? scaled_add(radial, r, load_quads(&pairs.rest[k])) : scaled(radial, r);
    virial = {MulAdd(r.x, f.x, virial[0]), MulAdd(r.y, f.y, virial[1]),
              MulAdd(r.z, f.z, virial[2]), MulAdd(r.x, f.y, virial[3]),
              MulAdd(r.x, f.z, virial[4]), MulAdd(r.y, f.z, virial[5])};
    if (tally.energy != nullptr) energy = Add(energy, Load(d, &pairs.energy[k]));
  }
  const double share = one_sided ? 0.5 : 1;
  if (tally.energy != nullptr) *tally.energy += share * GetLane(SumOfLanes(d, energy));
  if (tally.virial == nullptr) return;
  for (std::size_t c = 0; c < 6; ++c) {
    tally.virial[c] += share * tally.virial_weight * GetLane(SumOfLanes(d, virial[c]));
  }
}

// Each atom of a pair gets half.
template <bool kTransverse, class AtomsOf>
void tally_pairs(const PairResults<kTransverse>& pairs, std::size_t count, bool one_sided,
                 const Tally& tally, AtomsOf atoms_of) {
  for (std::size_t k = 0; k < count; ++k) {
    const auto [first, second] = atoms_of(k);
    const Quad& r = pairs.separation[k];
    const Quad force = pairs.force(k);
    const Quad f = tally.virial_weight / 2 * force;
    const std::array virial = {r.x * f.x, r.y * f.y, r.z * f.z, r.x * f.y, r.x * f.z, r.y * f.z};
    const auto credit = [&](std::size_t atom) {
      if (tally.atom_energy != nullptr) tally.atom_energy[atom] += pairs.energy[k] / 2;
      if (tally.atom_virial == nullptr) return;
      for (std::size_t c = 0; c < 6; ++c) tally.atom_virial[6 * atom + c] += virial[c];
    };
    credit(second);
    if (!one_sided) credit(first);
    if (tally.observer && dot(force, force) > 0) {
      tally.observer(first, second, r, force, pairs.energy[k]);
    }
  }
}

// `atoms_of(k)` gives the two atoms of pair k.
template <bool kTransverse, class AtomsOf>
void add_to_tally(const PairResults<kTransverse>& pairs, std::size_t count, bool one_sided,
                  const Tally& tally, AtomsOf atoms_of) {
  if (tally.wants_sums()) tally_sums(pairs, count, one_sided, tally);
  if (tally.wants_pairs()) tally_pairs(pairs, count, one_sided, tally, atoms_of);
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
