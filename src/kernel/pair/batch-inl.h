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

#include "kernel/laws/laws-inl.h"
#include "kernel/pair/noise-inl.h"
#include "kernel/pair/partners-inl.h"
#include "kernel/pair/scatter-inl.h"
#include "kernel/pair/tally-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// A smaller w is rounding error, which a small exponent would magnify into a force.
constexpr double kAtCutoff = 1e-14;

template <template <class> class Law, Thermostat kThermostat>
class Batch : public BatchWithPartners {  // NOLINT(*-member-init)
 public:
  static_assert(kSize % kNoiseGroup == 0);

  Batch(PairForces::Workspace& work, const Slots& slots, bool one_sided, double root_weight)
      : BatchWithPartners(work, slots, one_sided, root_weight),
        law_(*table_.law<Law>()),
        friction_(table_.friction()) {
    image_.fill(0);
    needs_r_ = kTransverse || job_.main.tally.conservative_virial != nullptr ||
               job_.thermal_tally.wants_forces();
    for (std::size_t n = 0; n < job_.channels(); ++n) {
      wants_energy_ |= job_.channel(n).tally.wants_energy();
      needs_r_ |= job_.channel(n).tally.wants_forces();
    }
  }

  void apply(const Index* first, const Index* second, std::size_t count) {
    survey<kThermostat>(first, second, count);
    look_up(law_);
    if constexpr (kHasThermostat) look_up(friction_);
    if constexpr (JointValue<Law>::kIsUsed) {
      const double* values = work_.values.data();
      for (std::size_t k = 0, padded = count_; k < padded; k += 8) {
        HWY_UNROLL(8)
        for (std::size_t n = k; n < k + 8; ++n)
          joint_value_[n] = JointValue<Law>::of(values[first[n]], values[second[n]]);
      }
    }
    wants_energy_ ? weigh<true>() : weigh<false>();
    if (job_.partners != nullptr)
      wants_energy_ ? add_partners<true>(count) : add_partners<false>(count);
    if (double* virial = job_.main.tally.conservative_virial) add_conservative_virial(virial);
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
      add_forces(channel, kHasThermostat && n == 0 && job_.has_parts(), work_.totals(n));
      tally_forces(count, channel.tally);
      if (kHasThermostat && n == 0 && job_.thermal_tally.wants_forces()) tally_thermal(count);
    }
  }

 private:
  static constexpr bool kHasThermostat = kThermostat != Thermostat::kNone;
  static constexpr bool kTransverse = kThermostat == Thermostat::kTransverse;
  static constexpr std::size_t kGaussians = kTransverse ? 4 : 1;

  HWY_INLINE void tally_forces(std::size_t count, const Tally& tally) {
    const PairResults results{
        count, {r_[0].data(), r_[1].data(), r_[2].data()}, force_.data(), one_sided_};
    add_to_tally(results, tally, [this](std::size_t k) { return atoms_of(k); });
  }

  // With the noise that the main channel has just drawn.
  HWY_NOINLINE void tally_thermal(std::size_t count) {
    Channel thermal;
    thermal.drag = job_.main.drag;
    thermal.noise = job_.main.noise;
    combine_central(thermal);
    make_vectors<false>(thermal);
    tally_forces(count, job_.thermal_tally);
  }

  // Everything that depends on the distance. Pairs out of range get zeros.
  template <bool kEnergy>
  HWY_NOINLINE void weigh() {
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const Real root = at(root_weight_, k);
      const Real inverse = at(inverse_, k);
      const Real r = Mul(at(square_, k), inverse);
      const Real inverse_cutoff = inverse_cutoff_.at(k).value;
      const Real w = NegMulAdd(r, inverse_cutoff, all(1));
      const auto acts = And(And(Gt(inverse, all(0)), Gt(w, all(kAtCutoff))), Ge(root, all(0)));

      const Real joint_value = JointValue<Law>::kIsUsed ? at(joint_value_, k) : all(0);
      const Potential<Real> found = potential(
          law_.at(k), PairLanes<Real>{r, inverse, inverse_cutoff, w, Mul(root, root), joint_value});
      put(IfThenElseZero(acts, Mul(found.force, inverse)), push_, k);
      if constexpr (kEnergy) put(IfThenElseZero(acts, found.energy), energy_, k);

      if constexpr (kHasThermostat) {
        const Real scaled_w = IfThenElseZero(acts, Mul(root, w));
        put(Mul(Mul(friction_.at(k).root_gamma, inverse), scaled_w), along_, k);
        if constexpr (kTransverse)
          put(Mul(friction_.at(k).root_transverse_gamma, scaled_w), across_, k);
      }
    }
  }

  HWY_NOINLINE void add_conservative_virial(double* virial) const {
    std::array<Real, 6> sums;
    sums.fill(all(0));
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const Quads r = at(r_, k);
      const Quads f = scaled(at(push_, k), r);
      sums = {MulAdd(r.x, f.x, sums[0]), MulAdd(r.y, f.y, sums[1]), MulAdd(r.z, f.z, sums[2]),
              MulAdd(r.x, f.y, sums[3]), MulAdd(r.x, f.z, sums[4]), MulAdd(r.y, f.z, sums[5])};
    }
    for (std::size_t c = 0; c < sums.size(); ++c) {
      virial[c] += (one_sided_ ? 0.5 : 1) * GetLane(SumOfLanes(DoubleTag(), sums[c]));
    }
  }

  // From w to its powers.
  HWY_NOINLINE void raise_weights() {
    const DoubleTag d;
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const Real w =
          NegMulAdd(Mul(at(square_, k), at(inverse_, k)), inverse_cutoff_.at(k).value, all(1));
      const Real log_w = Log(d, IfThenElse(Gt(w, all(kAtCutoff)), w, all(1)));
      const auto raise = [&](Column<double>& weights, Real exponent) HWY_ATTR {
        put(Mul(at(weights, k), Exp(d, MulSub(log_w, exponent, log_w))), weights, k);
      };
      raise(along_, friction_.at(k).exponent);
      if constexpr (kTransverse) raise(across_, friction_.at(k).transverse_exponent);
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
    if constexpr (kTransverse) {
      draw_noise<kGaussians>(Philox(channel.key, channel.draw), low_id_.data(), high_id_.data(),
                             image_.data(), count_, noise_);
      if (job_.atoms.dimension == 2) noise_[3].fill(0);
    } else {
      draw_noise<1>(NarrowPhilox(channel.key, channel.draw), low_id_.data(), high_id_.data(),
                    image_.data(), count_, noise_);
    }
  }

  // With `is_thermal_apart`, each atom's total is followed by the part of it that is drag and
  // noise.
  HWY_INLINE void add_forces(const Channel& channel, bool is_thermal_apart, Quad* totals) {
    const PairSlots pairs{first_.data(), second_.data(), count_, one_sided_};
    combine_central(channel);
    if (kTransverse || channel.tally.wants_forces())
      wants_energy_ ? make_vectors<true>(channel) : make_vectors<false>(channel);
    if constexpr (kTransverse) {
      is_thermal_apart ? scatter<2>({force_.data(), thermal_.data()}, pairs, totals)
                       : scatter<1>({force_.data()}, pairs, totals);
    } else if (is_thermal_apart) {
      scatter_central<2>({central_.data(), central_thermal_.data()}, separations_.data(), pairs,
                         totals);
    } else {
      scatter_central<1>({central_.data()}, separations_.data(), pairs, totals);
    }
  }

  HWY_NOINLINE void combine_central(const Channel& channel) {
    const Real conservative = all(channel.conservative);
    const Real drag = all(channel.drag);
    const Real noise = all(channel.noise);
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      Real thermal = all(0);
      if constexpr (kHasThermostat) {
        const Real along = at(along_, k);
        thermal =
            Mul(along, NegMulAdd(Mul(drag, along), at(r_dot_u_, k), Mul(noise, at(noise_[0], k))));
        put(thermal, central_thermal_, k);
      }
      put(MulAdd(conservative, at(push_, k), thermal), central_, k);
    }
  }

  // The whole force of each pair, with its part across the pair and with its energy.
  template <bool kEnergy>
  HWY_NOINLINE void make_vectors(const Channel& channel) {
    const DoubleTag d;
    const Real conservative = Set(d, channel.conservative);
    const Real drag = Set(d, channel.drag);
    const Real noise = Set(d, channel.noise);
    for (std::size_t k = 0, count = count_; k < count; k += kLanes) {
      const Quads r = at(r_, k);
      Quads force = scaled(at(central_, k), r);
      if constexpr (kTransverse) {
        // The random vector changes sign when the atoms change places, as the force must.
        const Real across = at(across_, k);
        const Real gap = at(identity_gap_, k);
        const Real sign = IfThenZeroElse(Eq(gap, Zero(d)), CopySign(Set(d, 1), gap));
        const Quads random{at(noise_[1], k), at(noise_[2], k), at(noise_[3], k), Zero(d)};
        const Quads whole = scaled_add(Mul(Mul(noise, across), sign), random,
                                       scaled(Neg(Mul(drag, Mul(across, across))), at(u_, k)));
        const Real inverse = at(inverse_, k);
        const Real along_r = Mul(dot(r, whole), Mul(inverse, inverse));
        force = scaled_add(Sub(at(central_, k), along_r), r, whole);
        if (job_.has_parts())
          store_quads(scaled_add(Sub(at(central_thermal_, k), along_r), r, whole), &thermal_[k]);
      }
      if constexpr (kEnergy) force.spare = Mul(conservative, at(energy_, k));
      store_quads(force, &force_[k]);
    }
  }

  ParameterColumns<Law> law_;
  ParameterColumns<FrictionRoots> friction_;
  Column<std::uint32_t> image_;
  Column<double> joint_value_;
  Column<double> along_;   // the root of the friction along the pair, over the distance
  Column<double> across_;  // the root of the friction across it
  std::array<Column<float>, kGaussians> noise_;
  Column<double> central_;          // the force along the pair, over the distance
  Column<double> central_thermal_;  // its part that is drag and noise
  RawQuads<kSize> force_;
  RawQuads<kSize> thermal_;
  bool wants_energy_ = false;
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
