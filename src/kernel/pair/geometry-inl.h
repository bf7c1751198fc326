// The first stages for a batch of pairs: where the atoms are, who they are, and what cutoffs
// and weights they have. A batch fits the first-level cache, and each stage is one short loop.
#if defined(SHF_GEOMETRY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_GEOMETRY_INL_H
#undef SHF_GEOMETRY_INL_H
#else
#define SHF_GEOMETRY_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <utility>

#include "kernel/pair/pair_forces.h"
#include "kernel/pair/parameter_columns-inl.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

HWY_INLINE Real inverse_root(Real square) {
  const DoubleTag d;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  // The divider would be the bottleneck. Four terms take a 12-bit estimate to double precision.
#if HWY_TARGET <= HWY_AVX3
  const Real y{_mm512_maskz_rsqrt14_pd(0xff, square.raw)};
#else
  const Real y =
      PromoteTo(d, ApproximateReciprocalSqrt(DemoteTo(Rebind<float, DoubleTag>(), square)));
#endif
  const Real e = NegMulAdd(Mul(square, y), y, Set(d, 1));
  const Real series = MulAdd(
      MulAdd(MulAdd(Set(d, 35. / 128), e, Set(d, 5. / 16)), e, Set(d, 3. / 8)), e, Set(d, 0.5));
  return MulAdd(Mul(y, e), series, y);
#else
  return Div(Set(d, 1), Sqrt(square));
#endif
}

enum class Thermostat : std::uint8_t { kNone, kRadial, kTransverse };

class BatchGeometry {  // NOLINT(*-member-init): every stage writes what the next one reads
 public:
  static constexpr std::size_t kSize = FrictionList::Block::kSize;

  BatchGeometry(PairForces::Workspace& work, const Slots& slots, bool one_sided, double root_weight)
      : inverse_cutoff_(work.job->table->inverse_cutoffs()),
        work_(work),
        job_(*work.job),
        table_(*job_.table),
        slots_(slots),
        one_sided_(one_sided) {
    root_weight_.fill(root_weight);
    low_id_.fill(0);  // the noise reads beyond the end of a short batch
    high_id_.fill(0);
  }

 protected:
  static HWY_INLINE Real at(const Column<double>& values, std::size_t k) {
    return Load(DoubleTag(), &values[k]);
  }
  static HWY_INLINE Quads at(const std::array<Column<double>, 3>& vectors, std::size_t k) {
    return {at(vectors[0], k), at(vectors[1], k), at(vectors[2], k), Zero(DoubleTag())};
  }
  static HWY_INLINE Real at(const Column<float>& values, std::size_t k) {
    return PromoteTo(DoubleTag(), Load(Rebind<float, DoubleTag>(), &values[k]));
  }
  static HWY_INLINE void put(Real value, Column<double>& values, std::size_t k) {
    Store(value, DoubleTag(), &values[k]);
  }
  static HWY_INLINE void put(const Quads& q, std::array<Column<double>, 3>& vectors,
                             std::size_t k) {
    put(q.x, vectors[0], k);
    put(q.y, vectors[1], k);
    put(q.z, vectors[2], k);
  }

  [[nodiscard]] std::pair<Index, Index> atoms_of(std::size_t k) const {
    return {slots_.atom_at(first_[k]), slots_.atom_at(second_[k])};
  }

  // `count` is at most kSize; both arrays are padded with pairs of an atom and itself.
  template <Thermostat kThermostat>
  HWY_INLINE void survey(const Index* first, const Index* second, std::size_t count) {
    count_ = (count + PairQueue::kPadding - 1) / PairQueue::kPadding * PairQueue::kPadding;
    const IndexTag u;
    for (std::size_t k = 0; k < count_; k += Lanes(u)) {
      Store(ShiftLeft<kOffsetShift>(LoadU(u, first + k)), u, &first_[k]);
      Store(ShiftLeft<kOffsetShift>(LoadU(u, second + k)), u, &second_[k]);
    }
    needs_r_ ? measure<kThermostat, true>() : measure<kThermostat, false>();
    if (kThermostat != Thermostat::kNone || has_partners()) identify();
    invert();
    has_type_entries_ = false;
    look_up(inverse_cutoff_);
    if (job_.weights.look_up) look_up_weights(count);
    if (job_.weights.keys_per_atom == 4) weigh_partners<4>();
    if (job_.weights.keys_per_atom == 8) weigh_partners<8>();
    if (job_.weights.bodies != nullptr) exclude_within_bodies();
  }

  // The same, where nothing depends on which atoms they are.
  HWY_NOINLINE void survey_distances(const Index* first, const Index* second, std::size_t count) {
    count_ = hwy::RoundUpTo(count, PairQueue::kPadding);
    const PackedAtom* packed = slots_.packed.data();
    for (std::size_t k = 0, padded = count_; k < padded; k += kLanes)
      put(square_of_distance(packed, first + k, second + k), square_, k);
    invert();
  }

  [[nodiscard]] bool has_partners() const {
    return job_.weights.look_up || job_.weights.partner_keys != nullptr;
  }

  // Brings a law's parameters to the pairs of the last survey.
  template <class Columns>
  HWY_INLINE void look_up(Columns& parameters) {
    if (parameters.is_uniform()) return;
    if (!std::exchange(has_type_entries_, true)) find_type_entries();
    parameters.look_up(type_entries_, count_);
  }

  Column<Offset> first_;
  Column<Offset> second_;
  RawQuads<kSize> separations_;      // first - second
  std::array<Column<double>, 3> r_;  // the same by component, if `needs_r_`
  std::array<Column<double>, 3> u_;
  Column<double> square_;
  Column<double> inverse_;  // of the distance; 0 for atoms that coincide
  Column<double> r_dot_u_;
  Column<double> identity_gap_;  // see PackedAtom
  Column<double> identity_sum_;
  Column<std::uint32_t> low_id_;
  Column<std::uint32_t> high_id_;
  ParameterColumns<InverseCutoff> inverse_cutoff_;
  Column<double> root_weight_;

  PairForces::Workspace& work_;
  const ForceJob& job_;
  const ForceTable& table_;
  const Slots& slots_;

  std::size_t count_ = 0;  // with padding
  bool one_sided_;
  bool needs_r_ = false;

 private:
  // Separations, relative velocities, and who the two atoms are.
  template <Thermostat kThermostat, bool kNeedsR>
  HWY_NOINLINE void measure() {
    const PackedAtom* packed = slots_.packed.data();
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const auto [r, u] = differences(packed, &first_[k], &second_[k], &separations_[k]);
      if constexpr (kNeedsR) put(r, r_, k);
      put(dot(r, r), square_, k);
      if constexpr (kThermostat != Thermostat::kNone) put(dot(r, u), r_dot_u_, k);
      if constexpr (kThermostat == Thermostat::kTransverse) put(u, u_, k);
      put(r.spare, identity_gap_, k);
      put(u.spare, identity_sum_, k);
    }
  }

  // The smaller and the larger identity, as whole numbers in the low 52 bits.
  [[nodiscard]] HWY_INLINE std::array<Word, 2> identities(std::size_t k) const {
    const DoubleTag d;
    const Real gap = Abs(at(identity_gap_, k));
    const Real high = MulAdd(Add(at(identity_sum_, k), gap), Set(d, 0.5), Set(d, 0x1p52));
    return {BitCast(WordTag(), Sub(high, gap)), BitCast(WordTag(), high)};
  }

  HWY_NOINLINE void identify() {
    const IndexTag u;
    const auto id = [&](Word identity) HWY_ATTR {
      return BitCast(u, ShiftRight<PackedAtom::kTypeBits>(identity));
    };
    for (std::size_t k = 0, count = count_; k < count; k += Lanes(u)) {
      const auto [low, high] = identities(k);
      const auto [next_low, next_high] = identities(k + kLanes);
      Store(ConcatEven(u, id(next_low), id(low)), u, &low_id_[k]);
      Store(ConcatEven(u, id(next_high), id(high)), u, &high_id_[k]);
    }
  }

  HWY_NOINLINE void invert() {
    // This stage asks nothing of memory, so it can fetch the block that keep_friction will fill.
    const FrictionList::Block* kept = job_.friction != nullptr ? &job_.friction->next() : nullptr;
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      if (kept != nullptr && k % 8 == 0) kept->prefetch<true>(k);
      const Real square = at(square_, k);
      const auto apart = Ge(square, Set(DoubleTag(), kCoincident * kCoincident));
      put(IfThenElseZero(apart, inverse_root(square)), inverse_, k);
    }
  }

  HWY_NOINLINE void find_type_entries() {
    const WordTag w;
    const IndexTag halves;
    const Word type_bits = Set(w, (1U << PackedAtom::kTypeBits) - 1);
    const auto types = Set(halves, static_cast<std::uint32_t>(table_.types()));
    const Word first_entry = Set(w, table_.types() + 1);
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const auto [low, high] = identities(k);
      const Word row = MulEven(BitCast(halves, And(low, type_bits)), types);
      Store(Sub(Add(row, And(high, type_bits)), first_entry), w, &type_entries_[k]);
    }
  }

  // The places in the batch of the pairs that pass the quick test of PairWeights.
  using Candidates = std::array<Index, kSize + PairQueue::kPadding>;

  HWY_INLINE std::size_t candidates_by_id(Candidates& candidates) const {
    const IndexTag u;
    std::size_t found = 0;
    for (std::size_t k = 0; k < count_; k += Lanes(u)) {
      const auto gap = Sub(Load(u, &high_id_[k]), Load(u, &low_id_[k]));
      const auto is_near = Not(Gt(gap, Set(u, job_.weights.id_reach)));
      found +=
          store_chosen(Add(Iota(u, 0), Set(u, static_cast<Index>(k))), is_near, &candidates[found]);
    }
    return found;
  }

  HWY_INLINE std::size_t candidates_by_signature(Candidates& candidates) const {
    const PairWeights::Signature* signatures = work_.signatures.data();
    const std::size_t count = count_;
    Column<std::uint32_t> common;
    for (std::size_t k = 0; k < count; k += 4) {
      for (std::size_t n = k; n < k + 4; ++n) {
        common[n] = at_offset(signatures, first_[n])->own_bits &
                    at_offset(signatures, second_[n])->partner_bits;
      }
    }
    const IndexTag u;
    std::size_t found = 0;
    for (std::size_t k = 0; k < count; k += Lanes(u)) {
      found += store_chosen(Add(Iota(u, 0), Set(u, static_cast<Index>(k))),
                            Ne(Load(u, &common[k]), Zero(u)), &candidates[found]);
    }
    return found;
  }

  HWY_NOINLINE void look_up_weights(std::size_t pairs) {
    Candidates candidates;
    std::size_t found = job_.weights.signatures != nullptr ? candidates_by_signature(candidates)
                                                           : candidates_by_id(candidates);
    while (found > 0 && candidates[found - 1] >= pairs) --found;  // the padding
    if (std::exchange(has_weights_, found > 0)) root_weight_.fill(1);
    if (found == 0) return;
    Column<Index> first;
    Column<Index> second;
    Column<double> roots;
    for (std::size_t n = 0; n < found; ++n) std::tie(first[n], second[n]) = atoms_of(candidates[n]);
    job_.weights.look_up(first.data(), second.data(), found, roots.data());
    for (std::size_t n = 0; n < found; ++n) root_weight_[candidates[n]] = roots[n];
  }

  template <std::size_t kKeys>
  HWY_NOINLINE void weigh_partners() {
    const IndexTag u;
    const std::size_t count = count_;
    Column<std::uint32_t> keys;
    for (std::size_t k = 0; k < count; k += Lanes(u))
      Store(Xor(Load(u, &low_id_[k]), Load(u, &high_id_[k])), u, &keys[k]);

    const CappedTag<std::uint32_t, kKeys> some;
    const auto* of_slots =
        reinterpret_cast<const std::array<std::uint32_t, kKeys>*>(work_.partner_keys.data());
    Column<std::uint8_t> matches;
    for (std::size_t k = 0; k < count; k += 4) {
      HWY_UNROLL(4)
      for (std::size_t n = k; n < k + 4; ++n) {
        const std::uint32_t* own = at_offset(of_slots, second_[n])->data();
        std::uint64_t bits = 0;
        for (std::size_t lane = 0; lane < kKeys; lane += Lanes(some))
          bits |= bits_of(some, Eq(LoadU(some, own + lane), Set(some, keys[n])));
        matches[n] = static_cast<std::uint8_t>(bits);
      }
    }

    const DoubleTag d;
    const Real root = Set(d, job_.weights.partner_root);
    for (std::size_t k = 0; k < count; k += kLanes) {
      const auto bits = PromoteTo(Rebind<std::int32_t, DoubleTag>(),
                                  Load(Rebind<std::uint8_t, DoubleTag>(), &matches[k]));
      put(IfThenElse(Eq(PromoteTo(d, bits), Zero(d)), Set(d, 1), root), root_weight_, k);
    }
  }

  HWY_NOINLINE void exclude_within_bodies() {
    const DoubleTag d;
    const double* bodies = work_.bodies.data();
    const std::size_t count = count_;
    Column<double> gaps;
    for (std::size_t k = 0; k < count; k += 4) {
      for (std::size_t n = k; n < k + 4; ++n)
        gaps[n] = *at_offset(bodies, first_[n]) - *at_offset(bodies, second_[n]);
    }
    const bool has_others = has_partners();
    for (std::size_t k = 0; k < count; k += kLanes) {
      const Real root = has_others ? at(root_weight_, k) : Set(d, 1);
      put(IfThenElse(Eq(at(gaps, k), Zero(d)), Set(d, PairWeights::kExcluded), root), root_weight_,
          k);
    }
    has_weights_ = true;
  }

  Column<std::uint64_t> type_entries_;
  bool has_type_entries_ = false;  // of this batch
  bool has_weights_ = false;       // in the last batch
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
