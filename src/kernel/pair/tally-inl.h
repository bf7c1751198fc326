// Adds a batch of pair forces to a Tally.
#if defined(SHF_TALLY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_TALLY_INL_H
#undef SHF_TALLY_INL_H
#else
#define SHF_TALLY_INL_H
#endif

#include <array>
#include <cstddef>

#include "kernel/pair/tally.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// A batch of pairs, padded to whole vectors with pairs that have no force.
struct PairResults {
  std::size_t count;
  std::array<const double*, 3> separation;
  const Quad* force;  // on the first atom; the fourth number is the pair's energy
  bool one_sided;
};

inline void tally_sums(const PairResults& pairs, const Tally& tally) {
  const DoubleTag d;
  std::array<Real, 6> virial;
  virial.fill(Zero(d));
  Real energy = Zero(d);
  for (std::size_t k = 0; k < pairs.count; k += kLanes) {
    const Quads force = load_quads(pairs.force + k);
    const Real x = LoadU(d, pairs.separation[0] + k);
    const Real y = LoadU(d, pairs.separation[1] + k);
    const Real z = LoadU(d, pairs.separation[2] + k);
    virial = {MulAdd(x, force.x, virial[0]), MulAdd(y, force.y, virial[1]),
              MulAdd(z, force.z, virial[2]), MulAdd(x, force.y, virial[3]),
              MulAdd(x, force.z, virial[4]), MulAdd(y, force.z, virial[5])};
    energy = Add(energy, force.spare);
  }
  const double share = pairs.one_sided ? 0.5 : 1;
  if (tally.energy != nullptr) *tally.energy += share * GetLane(SumOfLanes(d, energy));
  if (tally.virial == nullptr) return;
  for (std::size_t c = 0; c < 6; ++c) {
    tally.virial[c] += share * tally.virial_weight * GetLane(SumOfLanes(d, virial[c]));
  }
}

// Each atom of a pair gets half.
template <class AtomsOf>
void tally_pairs(const PairResults& pairs, const Tally& tally, AtomsOf atoms_of) {
  for (std::size_t k = 0; k < pairs.count; ++k) {
    const auto [first, second] = atoms_of(k);
    const Quad r{pairs.separation[0][k], pairs.separation[1][k], pairs.separation[2][k]};
    const Quad& force = pairs.force[k];
    const Quad f = tally.virial_weight / 2 * force;
    const std::array virial = {r.x * f.x, r.y * f.y, r.z * f.z, r.x * f.y, r.x * f.z, r.y * f.z};
    const auto credit = [&](std::size_t atom) {
      if (tally.atom_energy != nullptr) tally.atom_energy[atom] += force.spare / 2;
      if (tally.atom_virial == nullptr) return;
      for (std::size_t c = 0; c < 6; ++c) tally.atom_virial[6 * atom + c] += virial[c];
    };
    credit(second);
    if (!pairs.one_sided) credit(first);
    if (tally.observer && dot(force, force) > 0) {
      tally.observer(first, second, r, force, force.spare);
    }
  }
}

// `atoms_of(k)` gives the two atoms of pair k.
template <class AtomsOf>
HWY_INLINE void add_to_tally(const PairResults& pairs, const Tally& tally, AtomsOf atoms_of) {
  if (tally.wants_sums()) tally_sums(pairs, tally);
  if (tally.wants_pairs()) tally_pairs(pairs, tally, atoms_of);
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
