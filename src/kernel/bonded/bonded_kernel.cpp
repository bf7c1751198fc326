#include "kernel/bonded/bonded_kernel.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/bonded/bonded_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/bonded/bonded_laws-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// A term is a bond, with one arm, or an angle, with two. Each arm points from the term's second
// atom to its first or its third.
template <class Law, std::size_t kArms, bool kEnergy>
class BondedPass {  // NOLINT(*-member-init): the forces are written before they are read
 public:
  explicit BondedPass(const BondedJob& job)
      : job_(job), tables_(tables_of(job, std::make_index_sequence<kParameters>())) {
    energy_ = all(0);
  }

  BondedSums run() {
    BondedSums result;
    for (std::size_t count = kBatch; count == kBatch; result.done += count) {
      const int* terms = job_.list + kWidth * result.done;
      const std::size_t most = std::min(kBatch, job_.count - result.done);
      count = 0;
      while (count + kLanes <= most && evaluate(terms + kWidth * count, count)) count += kLanes;
      add_to_atoms(terms, count);
    }
    result.energy = GetLane(SumOfLanes(DoubleTag(), energy_));
    return result;
  }

 private:
  static constexpr std::size_t kBatch = 64;
  static constexpr std::size_t kWidth = kArms + 2;  // of an entry in the list
  static constexpr std::size_t kParameters = std::tuple_size_v<typename Law::Parameters>;
  using NarrowTag = Rebind<std::int32_t, DoubleTag>;
  using Entries = std::array<Vec<NarrowTag>, kWidth>;

  template <std::size_t... kEach>
  static std::array<SmallTable, kParameters> tables_of(const BondedJob& job,
                                                       std::index_sequence<kEach...> /*each*/) {
    return {SmallTable(job.parameters[kEach].data(), job.parameters[kEach].size())...};
  }

  static HWY_INLINE Entries load_entries(const int* terms) {
    Entries e;
    if constexpr (kArms == 1) {
      LoadInterleaved3(NarrowTag(), terms, e[0], e[1], e[2]);
    } else {
      LoadInterleaved4(NarrowTag(), terms, e[0], e[1], e[2], e[3]);
    }
    return e;
  }

  HWY_INLINE Quads arm(const int* terms, std::size_t end) const {
    return collect_quads([&](std::size_t n, std::size_t lane) HWY_ATTR {
      const int* atoms = terms + kWidth * n;
      return Sub(load_three(job_.position + 3 * static_cast<std::size_t>(atoms[end]), lane),
                 load_three(job_.position + 3 * static_cast<std::size_t>(atoms[1]), lane));
    });
  }

  // A vector of terms, which are from `place` on in the batch. False if the law does not hold.
  HWY_INLINE bool evaluate(const int* terms, std::size_t place) {
    const Entries entries = load_entries(terms);
    const Word type = BitCast(WordTag(), PromoteTo(RebindToSigned<WordTag>(), entries.back()));
    typename Law::Parameters parameters;
    for (std::size_t n = 0; n < kParameters; ++n) parameters[n] = tables_[n][type];

    std::array<Quads, kArms> arms;
    std::array<Quads, kArms> forces;
    for (std::size_t n = 0; n < kArms; ++n) arms[n] = arm(terms, 2 * n);
    Slope found;
    if constexpr (kArms == 1) {
      const Real square = dot(arms[0], arms[0]);
      if (!Law::holds_at(square, parameters)) return false;
      found = Law::at(square, parameters);
      forces[0] = scaled(Neg(found.slope), arms[0]);
    } else {
      const std::array squares = {dot(arms[0], arms[0]), dot(arms[1], arms[1])};
      const Real inverse = Div(all(1), Sqrt(Mul(squares[0], squares[1])));
      const Real cosine = Clamp(Mul(dot(arms[0], arms[1]), inverse), all(-1), all(1));
      found = Law::at(cosine, parameters);
      const Real across = Neg(Mul(found.slope, inverse));
      const Real along = Mul(Mul(found.slope, cosine), Mul(inverse, inverse));
      for (std::size_t n = 0; n < 2; ++n)
        forces[n] = scaled_add(Mul(along, squares[1 - n]), arms[n], scaled(across, arms[1 - n]));
    }
    for (std::size_t n = 0; n < kArms; ++n) store_quads(forces[n], &forces_[n][place]);
    if constexpr (kEnergy) add_energy(entries, found.energy);
    return true;
  }

  HWY_INLINE void add_energy(const Entries& entries, Real energy) {
    Real share = all(0);
    for (std::size_t n = 0; n <= kArms; ++n) {
      const auto counts = Lt(PromoteTo(DoubleTag(), entries[n]), all(job_.first_without_force));
      share = Add(share, IfThenElseZero(counts, all(1. / (kArms + 1))));
    }
    energy_ = MulAdd(share, energy, energy_);
  }

  // Two numbers and one. A vector of four would overlap the next atom's, and have to wait for it.
  HWY_INLINE void add_to_atoms(const int* terms, std::size_t count) {
    const CappedTag<double, 2> two;
    double* all_forces = job_.force;
    const int first_without_force = job_.first_without_force;
    const auto add = [&](int atom, auto xy, double z) HWY_ATTR {
      if (atom >= first_without_force) return;
      double* force = all_forces + 3 * static_cast<std::size_t>(atom);
      StoreU(Add(LoadU(two, force), xy), two, force);
      force[2] += z;
    };
    for (std::size_t k = 0; k < count; ++k, terms += kWidth) {
      auto middle_xy = Zero(two);
      double middle_z = 0;
      for (std::size_t n = 0; n < kArms; ++n) {
        const auto xy = Load(two, numbers(&forces_[n][k]));
        const double z = numbers(&forces_[n][k])[2];
        add(terms[2 * n], xy, z);
        middle_xy = Sub(middle_xy, xy);
        middle_z -= z;
      }
      add(terms[1], middle_xy, middle_z);
    }
  }

  const BondedJob& job_;
  std::array<SmallTable, kParameters> tables_;
  std::array<RawQuads<kBatch>, kArms> forces_;  // on the end of each arm
  Real energy_;
};

template <class Law, std::size_t kArms>
BondedSums run_pass(const BondedJob& job) {
  return job.wants_energy ? BondedPass<Law, kArms, true>(job).run()
                          : BondedPass<Law, kArms, false>(job).run();
}

BondedSums run_law(const BondedJob& job) {
  switch (job.law) {
    case BondedLaw::kHarmonicBond:
      return run_pass<HarmonicBond, 1>(job);
    case BondedLaw::kFeneBond:
      return run_pass<FeneBond, 1>(job);
    case BondedLaw::kCosineAngle:
      return run_pass<CosineAngle, 2>(job);
    case BondedLaw::kCosineSquaredAngle:
      return run_pass<CosineSquaredAngle, 2>(job);
    case BondedLaw::kHarmonicAngle:
      return run_pass<HarmonicAngle, 2>(job);
  }
  return {};
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(run_law);

BondedSums add_bonded_forces(const BondedJob& job) {
  return HWY_DYNAMIC_DISPATCH(run_law)(job);
}

}  // namespace shf
#endif
