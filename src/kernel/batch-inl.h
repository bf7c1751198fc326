// The force kernel. Pairs go through it in batches that fit the first-level cache, one short
// branch-free loop for each stage.
#if defined(SHF_BATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_BATCH_INL_H
#undef SHF_BATCH_INL_H
#else
#define SHF_BATCH_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "kernel/noise-inl.h"
#include "kernel/pair_forces.h"
#include "kernel/tally-inl.h"
#include "kernel/vectors-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// A smaller w is rounding error, which a small exponent would magnify into a force.
constexpr double kAtCutoff = 1e-14;

HWY_INLINE Real inverse_root(Real square) {
  const DoubleTag d;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  // The divider would be the bottleneck. Four terms take a 12-bit estimate to double precision.
  const Rebind<float, DoubleTag> floats;
  const Real y = PromoteTo(d, ApproximateReciprocalSqrt(DemoteTo(floats, square)));
  const Real e = NegMulAdd(Mul(square, y), y, Set(d, 1));
  const Real series = MulAdd(
      MulAdd(MulAdd(Set(d, 35. / 128), e, Set(d, 5. / 16)), e, Set(d, 3. / 8)), e, Set(d, 0.5));
  return MulAdd(Mul(y, e), series, y);
#else
  return Div(Set(d, 1), Sqrt(square));
#endif
}

template <bool kTransverse>
class Batch {  // NOLINT(*-member-init): every stage writes what the next one reads
 public:
  static constexpr std::size_t kSize = FrictionList::Block::kSize;
  static_assert(kSize % kNoiseGroup == 0);

  Batch(PairForces::Workspace& work, const Slots& slots, bool one_sided, double root_weight)
      : work_(work), job_(*work.job), table_(*job_.table), slots_(slots), one_sided_(one_sided) {
    root_weight_.fill(root_weight);
    low_id_.fill(0);  // the noise reads beyond the end of a short batch
    high_id_.fill(0);
    image_.fill(0);
    for (std::size_t name = 0; name < ForceTable::kNames; ++name) {
      coefficient_[name].fill(table_.column(name).values[0]);
    }
  }

  // `count` is at most kSize; both arrays are padded with pairs of an atom and itself.
  void apply(const Index* first, const Index* second, std::size_t count) {
    count_ = (count + PairQueue::kPadding - 1) / PairQueue::kPadding * PairQueue::kPadding;
    const IndexTag u;
    for (std::size_t k = 0; k < count_; k += Lanes(u)) {
      Store(ShiftLeft<kOffsetShift>(LoadU(u, first + k)), u, &first_[k]);
      Store(ShiftLeft<kOffsetShift>(LoadU(u, second + k)), u, &second_[k]);
    }
    measure();
    identify();
    invert();
    look_up_coefficients();
    if (job_.root_weight) look_up_weights();
    if (job_.image) {
      for (std::size_t k = 0; k < count; ++k) image_[k] = std::apply(job_.image, atoms_of(k));
    }
    if (table_.has_exponents()) {
      weigh<true>();
    } else {
      weigh<false>();
    }
    if (job_.friction != nullptr) keep_friction();
    if (job_.own_friction != nullptr) add_own_friction(count);

    for (std::size_t n = 0; n < job_.channels(); ++n) {
      const Channel& channel = job_.channel(n);
      draw(channel);
      if (n == 0 && job_.thermal_force != nullptr) {
        channel.tally.wants_energy() ? combine<true, true>(channel) : combine<false, true>(channel);
        scatter<2>({force_.data(), thermal_.data()}, first_.data(), second_.data(), count_,
                   {work_.force[n].data(), work_.thermal.data()});
      } else {
        channel.tally.wants_energy() ? combine<true, false>(channel)
                                     : combine<false, false>(channel);
        scatter<1>({force_.data()}, first_.data(), second_.data(), count_, {work_.force[n].data()});
      }

      const PairResults results{
          count, {r_[0].data(), r_[1].data(), r_[2].data()}, force_.data(), one_sided_};
      add_to_tally(results, channel.tally, [this](std::size_t k) { return atoms_of(k); });
    }
  }

 private:
  template <class T>
  using Column = FrictionList::Block::Column<T>;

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

  // Separations, relative velocities, and who the two atoms are.
  HWY_NOINLINE void measure() {
    const PackedAtom* packed = slots_.packed.data();
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const auto [r, u] = differences(packed, &first_[k], &second_[k]);
      put(r, r_, k);
      put(dot(r, r), square_, k);
      put(dot(r, u), r_dot_u_, k);
      if constexpr (kTransverse) put(u, u_, k);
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

  void look_up_coefficients() {
    const WordTag w;
    const IndexTag halves;
    const Word type_bits = Set(w, (1U << PackedAtom::kTypeBits) - 1);
    const auto types = Set(halves, static_cast<std::uint32_t>(table_.types()));
    const Word first_entry = Set(w, table_.types() + 1);
    for (std::size_t name = 0; name < ForceTable::kNames; ++name) {
      const ForceTable::Column& column = table_.column(name);
      if (column.is_uniform) continue;
      const SmallTable values(column.values.data(), table_.types() * table_.types());
      for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
        const auto [low, high] = identities(k);
        const Word row = MulEven(BitCast(halves, And(low, type_bits)), types);
        put(values[Sub(Add(row, And(high, type_bits)), first_entry)], coefficient_[name], k);
      }
    }
  }

  // Bonded atoms have nearby IDs, which rules out most pairs without a look at the bonds.
  void look_up_weights() {
    const IndexTag u;
    std::array<Index, kSize + PairQueue::kPadding> suspects;
    std::size_t found = 0;
    const auto lanes = Iota(u, 0);
    for (std::size_t k = 0; k < count_; k += Lanes(u)) {
      const auto gap = Sub(Load(u, &high_id_[k]), Load(u, &low_id_[k]));
      const auto is_near = Not(Gt(gap, Set(u, job_.id_reach)));
      found += store_chosen(Add(lanes, Set(u, static_cast<Index>(k))), is_near, &suspects[found]);
    }
    root_weight_.fill(1);
    for (std::size_t n = 0; n < found; ++n) {
      root_weight_[suspects[n]] = std::apply(job_.root_weight, atoms_of(suspects[n]));
    }
  }

  // Everything that depends on the distance. Pairs out of range get zeros.
  template <bool kExponents>
  HWY_NOINLINE void weigh() {
    const DoubleTag d;
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const Real square = at(square_, k);
      const auto apart = Ge(square, Set(d, kCoincident * kCoincident));
      const Real inverse = at(inverse_, k);
      const Real w = NegMulAdd(Mul(square, inverse),
                               at(coefficient_[ForceTable::kInverseCutoff], k), Set(d, 1));
      const auto in_range = And(apart, Gt(w, Set(d, kAtCutoff)));
      const Real root = IfThenElseZero(in_range, at(root_weight_, k));
      const Real scaled_w = Mul(root, w);

      Real along = scaled_w;
      Real across = scaled_w;
      if constexpr (kExponents) {
        const Real log_w = Log(d, IfThenElse(in_range, w, Set(d, 1)));
        along = Mul(root, Exp(d, Mul(log_w, at(coefficient_[ForceTable::kExponent], k))));
        across =
            Mul(root, Exp(d, Mul(log_w, at(coefficient_[ForceTable::kTransverseExponent], k))));
      }
      put(Mul(Mul(at(coefficient_[ForceTable::kRepulsion], k), inverse), Mul(root, scaled_w)),
          push_, k);
      put(Mul(Mul(at(coefficient_[ForceTable::kRootGamma], k), inverse), along), along_, k);
      if constexpr (kTransverse) {
        put(Mul(at(coefficient_[ForceTable::kRootTransverseGamma], k), across), across_, k);
      }
    }
  }

  HWY_NOINLINE void keep_friction() {
    const DoubleTag d;
    FrictionList::Block& kept = job_.friction->next();
    const std::size_t count = kept.count = count_;
    kept.one_sided = one_sided_;
    const IndexTag u;
    for (std::size_t k = 0; k < count; k += Lanes(u)) {
      Store(Load(u, &first_[k]), u, &kept.first[k]);
      Store(Load(u, &second_[k]), u, &kept.second[k]);
    }
    for (std::size_t k = 0; k < count; k += kLanes) {
      Real radial = Mul(at(along_, k), at(along_, k));
      if constexpr (kTransverse) {
        const Real isotropic = Mul(at(across_, k), at(across_, k));
        radial = NegMulAdd(isotropic, Mul(at(inverse_, k), at(inverse_, k)), radial);
        Store(isotropic, d, &kept.isotropic[k]);
      }
      Store(radial, d, &kept.radial[k]);
    }
    job_.friction->commit();
  }

  void add_own_friction(std::size_t count) {
    for (std::size_t k = 0; k < count; ++k) {
      double trace = along_[k] * along_[k] * square_[k];
      if constexpr (kTransverse) trace += (job_.atoms.dimension - 1) * across_[k] * across_[k];
      const auto [first, second] = atoms_of(k);
      job_.own_friction[second] += trace;
      if (!one_sided_) job_.own_friction[first] += trace;
    }
  }

  void draw(const Channel& channel) {
    if (channel.noise == 0) {
      for (auto& numbers : noise_) numbers.fill(0);
      return;
    }
    draw_noise<kGaussians>(Philox(channel.key, channel.draw), low_id_.data(), high_id_.data(),
                           image_.data(), count_, noise_);
    if constexpr (kTransverse) {
      if (job_.atoms.dimension == 2) noise_[3].fill(0);
    }
  }

  template <bool kEnergy, bool kThermalApart>
  HWY_NOINLINE void combine(const Channel& channel) {
    const DoubleTag d;
    const Real conservative = Set(d, channel.conservative);
    const Real drag = Set(d, channel.drag);
    const Real noise = Set(d, channel.noise);
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const Quads r = at(r_, k);
      const Real along = at(along_, k);
      const Real push = Mul(conservative, at(push_, k));
      const Real thermal =
          NegMulAdd(Mul(drag, along), at(r_dot_u_, k), Mul(noise, at(noise_[0], k)));
      const Real radial = MulAdd(along, thermal, push);
      Quads force = scaled(radial, r);
      if constexpr (kTransverse) {
        // The random vector changes sign when the atoms change places, as the force must.
        const Real across = at(across_, k);
        const Real gap = at(identity_gap_, k);
        const Real sign = IfThenZeroElse(Eq(gap, Zero(d)), CopySign(Set(d, 1), gap));
        const Quads random{at(noise_[1], k), at(noise_[2], k), at(noise_[3], k), Zero(d)};
        const Quads whole = scaled_add(Mul(Mul(noise, across), sign), random,
                                       scaled(Neg(Mul(drag, Mul(across, across))), at(u_, k)));
        const Real inverse = at(inverse_, k);
        force = scaled_add(NegMulAdd(dot(r, whole), Mul(inverse, inverse), radial), r, whole);
      }
      if constexpr (kThermalApart) {
        store_quads(kTransverse ? scaled_add(Neg(push), r, force) : scaled(Mul(along, thermal), r),
                    &thermal_[k]);
      }
      if constexpr (kEnergy) {  // force * (cutoff - distance) / 2
        const Real distance = Mul(at(square_, k), at(inverse_, k));
        const Real cutoff = Div(Set(d, 1), at(coefficient_[ForceTable::kInverseCutoff], k));
        force.spare = Mul(Mul(push, distance), Mul(Set(d, 0.5), Sub(cutoff, distance)));
      }
      store_quads(force, &force_[k]);
    }
  }

  static constexpr std::size_t kGaussians = kTransverse ? 4 : 1;

  Column<Offset> first_;
  Column<Offset> second_;
  std::array<Column<double>, 3> r_;  // first - second
  std::array<Column<double>, 3> u_;
  Column<double> square_;
  Column<double> r_dot_u_;
  Column<double> identity_gap_;  // see PackedAtom
  Column<double> identity_sum_;
  Column<std::uint32_t> low_id_;
  Column<std::uint32_t> high_id_;
  Column<std::uint32_t> image_;

  std::array<Column<double>, ForceTable::kNames> coefficient_;
  Column<double> root_weight_;
  Column<double> inverse_;  // of the distance
  Column<double> push_;     // the conservative force over the distance
  Column<double> along_;    // the root of the friction along the pair, over the distance
  Column<double> across_;   // the root of the friction across it
  std::array<Column<float>, kGaussians> noise_;
  RawQuads<kSize> force_;
  RawQuads<kSize> thermal_;

  PairForces::Workspace& work_;
  const ForceJob& job_;
  const ForceTable& table_;
  const Slots& slots_;

  std::size_t count_ = 0;  // with padding
  bool one_sided_;
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
