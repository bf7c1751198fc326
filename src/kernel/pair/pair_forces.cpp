#include "kernel/pair/pair_forces.h"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/pair/pair_forces.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/pair/batch-inl.h"
#include "kernel/pair/density-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

template <class Kind>
void apply_in_batches(PairForces::Workspace& work, const Slots& slots, const PairQueue& pairs,
                      double root_weight) {
  Kind batch(work, slots, pairs.one_sided && !work.job->atoms.images, root_weight);
  constexpr std::size_t kSize = Kind::kSize;
  for (std::size_t k = 0; k < pairs.count; k += kSize) {
    batch.apply(&pairs.first[k], &pairs.second[k], std::min(kSize, pairs.count - k));
  }
}

void apply_queue(PairForces::Workspace& work, const Slots& slots, PairQueue& pairs,
                 double root_weight) {
  std::fill_n(&pairs.first[pairs.count], PairQueue::kPadding, pairs.second[0]);
  std::fill_n(&pairs.second[pairs.count], PairQueue::kPadding, pairs.second[0]);
  const ForceTable& table = *work.job->table;
  if (table.law<LucyDensity>() != nullptr) {
    apply_in_batches<DensityBatch>(work, slots, pairs, root_weight);
  } else if (table.law<SlaterCoulomb>() != nullptr) {
    apply_in_batches<Batch<SlaterCoulomb, Thermostat::kNone>>(work, slots, pairs, root_weight);
  } else if (table.law<ManyBody>() != nullptr) {
    apply_in_batches<Batch<ManyBody, Thermostat::kRadial>>(work, slots, pairs, root_weight);
  } else if (table.has_transverse()) {
    apply_in_batches<Batch<SoftRepulsion, Thermostat::kTransverse>>(work, slots, pairs,
                                                                    root_weight);
  } else {
    apply_in_batches<Batch<SoftRepulsion, Thermostat::kRadial>>(work, slots, pairs, root_weight);
  }
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(apply_queue);

PairVisitor& PairForces::visitor_for(const ForceJob& job) {
  work_.job = &job;
  work_.force.resize(job.density != nullptr ? 0 : job.channels());
  if (job.friction != nullptr) job.friction->clear(job.atoms, job.table->has_transverse());
  return *this;
}

void PairForces::begin_listed(const ForceJob& job) {
  visitor_for(job);
  const auto all = static_cast<Index>(job.atoms.all);
  listed_.resize(all);
  std::iota(listed_.atom.begin(), listed_.atom.end(), 0);
  listed_.load(job.atoms, {0, all});
  enter(listed_, {0, all});
}

void PairForces::apply_listed(PairQueue& pairs, double root_weight) {
  if (pairs.count > 0) HWY_DYNAMIC_DISPATCH(apply_queue)(work_, listed_, pairs, root_weight);
}

void PairForces::end_listed(bool with_ghosts) {
  const Atoms& atoms = work_.job->atoms;
  leave(listed_, {0, static_cast<Index>(with_ghosts ? atoms.all : atoms.owned)});
}

PairVisitor::Arrays PairForces::arrays() const {
  const ForceJob& job = *work_.job;
  return {{AtomArray::of(job.weights.signatures),
           AtomArray::of(job.weights.partner_keys, job.weights.keys_per_atom)},
          {AtomArray::of(job.main.force, 3), AtomArray::of(job.thermal_force, 3),
           AtomArray::of(job.conservative_force, 3)}};
}

void PairForces::enter(const Slots& slots, Range range) {
  const ForceJob& job = *work_.job;
  const auto gather = [&](const auto* of_atom, auto& of_slot) {
    if (of_atom == nullptr) return;
    of_slot.resize(slots.atom.size());
    for (Index slot = range.begin; slot < range.end; ++slot)
      of_slot[slot] = of_atom[slots.atom[slot]];
  };
  if (job.friction != nullptr) job.friction->enter(slots, range);
  for (std::size_t n = 0; n < work_.force.size(); ++n) {
    const std::size_t parts = n == 0 && job.has_parts() ? 2 : 1;
    work_.force[n].resize(parts * slots.atom.size() / 2 + 1);
    zero(work_.totals(n) + parts * range.begin, parts * range.size());
  }
  if (job.density != nullptr) {
    work_.density.resize(slots.atom.size());
    std::fill_n(work_.density.data() + range.begin, range.size(), 0.0);
  }
  gather(job.atoms.value, work_.values);
  gather(job.weights.bodies, work_.bodies);
  gather(job.weights.signatures, work_.signatures);
  const bool are_owned = range.size() > 0 && slots.atom[range.begin] < job.atoms.owned;
  if (job.weights.partner_keys == nullptr || !are_owned) return;
  const std::size_t width = job.weights.keys_per_atom;
  work_.partner_keys.resize(width * slots.atom.size());
  for (Index slot = range.begin; slot < range.end; ++slot) {
    const std::uint32_t* keys = job.weights.partner_keys + width * slots.atom[slot];
    for (std::size_t k = 0; k < width; k += 4)
      std::memcpy(&work_.partner_keys[width * slot + k], keys + k, 4 * sizeof *keys);
  }
}

void PairForces::visit(const Slots& slots, PairQueue& pairs) {
  HWY_DYNAMIC_DISPATCH(apply_queue)(work_, slots, pairs, 1);
}

void PairForces::leave(const Slots& slots, Range range) {
  const ForceJob& job = *work_.job;
  const auto for_each_slot = [&](auto add) {
    job.atoms.images.for_each_receiver(slots.atom.data(), range.begin, range.end, add);
  };
  if (job.friction != nullptr) job.friction->leave(range);
  if (job.has_parts()) {
    for_each_slot([sums = work_.totals(0), whole = job.main.force, thermal = job.thermal_force,
                   conservative = job.conservative_force](std::size_t slot, Index atom) {
      add_at(whole, atom, sums[2 * slot]);
      if (thermal != nullptr) add_at(thermal, atom, sums[2 * slot + 1]);
      if (conservative != nullptr) add_at(conservative, atom, sums[2 * slot] - sums[2 * slot + 1]);
    });
  }
  for (std::size_t n = job.has_parts() ? 1 : 0; n < work_.force.size(); ++n) {
    for_each_slot([sums = work_.totals(n), force = job.channel(n).force](Index slot, Index atom) {
      add_at(force, atom, sums[slot]);
    });
  }
  if (job.density != nullptr)
    for_each_slot([&](Index slot, Index atom) { job.density[atom] += work_.density[slot]; });
}

std::size_t PairForces::bytes() const {
  std::size_t bytes = listed_.bytes();
  for (const auto& force : work_.force) bytes += force.capacity() * sizeof(Workspace::CacheLine);
  return bytes;
}

}  // namespace shf
#endif
