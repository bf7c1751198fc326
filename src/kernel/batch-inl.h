// The force kernel: from a batch of pairs, by a force law and a thermostat, to the forces on their
// atoms.
#if defined(SHF_BATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_BATCH_INL_H
#undef SHF_BATCH_INL_H
#else
#define SHF_BATCH_INL_H
#endif

#include <array>
#include <cstddef>
#include <cstdint>
#include <tuple>

#include "kernel/geometry-inl.h"
#include "kernel/laws-inl.h"
#include "kernel/noise-inl.h"
#include "kernel/tally-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// A smaller w is rounding error, which a small exponent would magnify into a force.
constexpr double kAtCutoff = 1e-14;

template <class ForceLaw, Thermostat kThermostat>
class Batch : public BatchGeometry {  // NOLINT(*-member-init)
 public:
  static_assert(kSize % kNoiseGroup == 0);

  Batch(PairForces::Workspace& work, const Slots& slots, bool one_sided, double root_weight)
      : BatchGeometry(work, slots, one_sided, root_weight) {
    image_.fill(0);
    for (std::size_t n = 0; n < job_.channels(); ++n)
      wants_energy_ |= job_.channel(n).tally.wants_energy();
  }

  void apply(const Index* first, const Index* second, std::size_t count) {
    survey<kThermostat>(first, second, count);
    if constexpr (ForceLaw::kHasValues) {
      const double* values = work_.values.data();
      for (std::size_t k = 0; k < count_; ++k)
        joint_value_[k] = ForceLaw::join(values[first[k]], values[second[k]]);
    }
    wants_energy_ ? weigh<true>() : weigh<false>();
    if constexpr (kHasThermostat) {
      if (table_.has_exponents()) raise_weights();
      for (std::size_t k = 0; job_.image && k < count; ++k)
        image_[k] = std::apply(job_.image, atoms_of(k));
      if (job_.friction != nullptr) keep_friction();
      if (job_.own_friction != nullptr) add_own_friction(count);
    }

    for (std::size_t n = 0; n < job_.channels(); ++n) {
      const Channel& channel = job_.channel(n);
      if constexpr (kHasThermostat) draw(channel);
      if (kHasThermostat && n == 0 && job_.thermal_force != nullptr) {
        wants_energy_ ? combine<true, true>(channel) : combine<false, true>(channel);
        scatter<2>({force_.data(), thermal_.data()}, first_.data(), second_.data(), count_,
                   work_.force[n].data());
      } else {
        wants_energy_ ? combine<true, false>(channel) : combine<false, false>(channel);
        scatter<1>({force_.data()}, first_.data(), second_.data(), count_, work_.force[n].data());
      }
      const PairResults results{
          count, {r_[0].data(), r_[1].data(), r_[2].data()}, force_.data(), one_sided_};
      add_to_tally(results, channel.tally, [this](std::size_t k) { return atoms_of(k); });
    }
  }

 private:
  static constexpr bool kHasThermostat = kThermostat != Thermostat::kNone;
  static constexpr bool kTransverse = kThermostat == Thermostat::kTransverse;
  static constexpr std::size_t kGaussians = kTransverse ? 4 : 1;

  [[nodiscard]] HWY_INLINE Real coefficient(ForceTable::Name name, std::size_t k) const {
    return at(coefficient_[name], k);
  }

  // Everything that depends on the distance. Pairs out of range get zeros.
  template <bool kEnergy>
  HWY_NOINLINE void weigh() {
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const Real root = at(root_weight_, k);
      const Real inverse = at(inverse_, k);
      const Real r = Mul(at(square_, k), inverse);
      const Real inverse_cutoff = coefficient(ForceTable::kInverseCutoff, k);
      const Real w = NegMulAdd(r, inverse_cutoff, all(1));
      const auto acts = And(And(Gt(inverse, all(0)), Gt(w, all(kAtCutoff))), Ge(root, all(0)));

      const Potential potential = ForceLaw::at(
          {r, inverse, inverse_cutoff, w, Mul(root, root), coefficient(ForceTable::kStrength, k),
           coefficient(ForceTable::kSecondStrength, k),
           coefficient(ForceTable::kInverseSecondCutoff, k),
           ForceLaw::kHasValues ? at(joint_value_, k) : all(0)},
          job_);
      put(IfThenElseZero(acts, Mul(potential.force, inverse)), push_, k);
      if constexpr (kEnergy) put(IfThenElseZero(acts, potential.energy), energy_, k);

      if constexpr (kHasThermostat) {
        const Real scaled_w = IfThenElseZero(acts, Mul(root, w));
        put(Mul(Mul(coefficient(ForceTable::kRootGamma, k), inverse), scaled_w), along_, k);
        if constexpr (kTransverse)
          put(Mul(coefficient(ForceTable::kRootTransverseGamma, k), scaled_w), across_, k);
      }
    }
  }

  // From w to its powers.
  HWY_NOINLINE void raise_weights() {
    const DoubleTag d;
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const Real w = NegMulAdd(Mul(at(square_, k), at(inverse_, k)),
                               coefficient(ForceTable::kInverseCutoff, k), all(1));
      const Real log_w = Log(d, IfThenElse(Gt(w, all(kAtCutoff)), w, all(1)));
      const auto raise = [&](Column<double>& weights, ForceTable::Name exponent) HWY_ATTR {
        put(Mul(at(weights, k), Exp(d, MulSub(log_w, coefficient(exponent, k), log_w))), weights,
            k);
      };
      raise(along_, ForceTable::kExponent);
      if constexpr (kTransverse) raise(across_, ForceTable::kTransverseExponent);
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
    if (!kTransverse && channel.key.salt != 0) {
      return draw_noise<1>(NarrowPhilox(channel.key, channel.draw), low_id_.data(), high_id_.data(),
                           image_.data(), count_, noise_);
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
      const Real push = Mul(conservative, at(push_, k));
      Real radial = Zero(d);  // of the thermostat, over the distance
      if constexpr (kHasThermostat) {
        const Real along = at(along_, k);
        radial =
            Mul(along, NegMulAdd(Mul(drag, along), at(r_dot_u_, k), Mul(noise, at(noise_[0], k))));
      }
      Quads force = scaled(Add(radial, push), r);
      Quads thermal = scaled(radial, r);
      if constexpr (kTransverse) {
        // The random vector changes sign when the atoms change places, as the force must.
        const Real across = at(across_, k);
        const Real gap = at(identity_gap_, k);
        const Real sign = IfThenZeroElse(Eq(gap, Zero(d)), CopySign(Set(d, 1), gap));
        const Quads random{at(noise_[1], k), at(noise_[2], k), at(noise_[3], k), Zero(d)};
        const Quads whole = scaled_add(Mul(Mul(noise, across), sign), random,
                                       scaled(Neg(Mul(drag, Mul(across, across))), at(u_, k)));
        const Real inverse = at(inverse_, k);
        radial = NegMulAdd(dot(r, whole), Mul(inverse, inverse), radial);
        force = scaled_add(Add(radial, push), r, whole);
        thermal = scaled_add(radial, r, whole);
      }
      if constexpr (kEnergy) force.spare = Mul(conservative, at(energy_, k));
      store_quads(force, &force_[k]);
      if constexpr (kThermalApart) store_quads(thermal, &thermal_[k]);
    }
  }

  Column<std::uint32_t> image_;
  Column<double> joint_value_;
  Column<double> push_;  // the conservative force over the distance
  Column<double> energy_;
  Column<double> along_;   // the root of the friction along the pair, over the distance
  Column<double> across_;  // the root of the friction across it
  std::array<Column<float>, kGaussians> noise_;
  RawQuads<kSize> force_;
  RawQuads<kSize> thermal_;
  bool wants_energy_ = false;
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
