#include "lammps/pair/dpd_parts.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace shf {

using Thermostat = DpdWork::Thermostat;

DpdParts::DpdParts(PerAtomFix& owner)
    : Pointers(owner.host()),
      thermal(owner.arrays.declare(3)),
      thermal_atom_virial(owner.arrays.declare(6)),
      owner_(owner) {}

void DpdParts::open(const DpdWork& work) {
  work_ = work;
  is_open_ = true;
  has_room_ = false;
}

// Not in `open`, since other fixes may still add atoms in their pre_force.
void DpdParts::make_room() {
  const std::size_t all = atom->nlocal + atom->nghost;
  const std::size_t pushed = styles_push_ghosts ? all : atom->nlocal;
  if (before_styles) before_styles();
  if (work_.drag_offset != nullptr) owner_.copy_to_ghosts(work_.drag_offset->rows());
  if (work_.thermostat == Thermostat::kTallied) thermal.allocate();
  if (thermal_atom_virial.is_allocated())
    std::fill_n(thermal_atom_virial.rows()[atom->nlocal], 6 * atom->nghost, 0.0);
  if (work_.wants_thermal || work_.thermostat == Thermostat::kTallied)
    std::fill_n(thermal.data(), 3 * (work_.wants_pairs ? all : pushed), 0.0);
  const auto clear = [](std::vector<double>& part, bool is_wanted, std::size_t size) {
    is_wanted ? part.assign(size, 0.0) : std::vector<double>().swap(part);
  };
  for (OfStyle& parts : of_style) clear(parts.conservative, work_.wants_conservative, 3 * pushed);
  clear(friction, work_.wants_friction, all);
  clear(noise_change, work_.has_independent_noise, 3 * all);
  clear(later_noise, work_.has_independent_noise, 3 * all);
}

void DpdParts::route(std::size_t style, const NoiseClock& clock, ForceJob& job) {
  if (!is_open_) return;
  if (!std::exchange(has_room_, true)) make_room();
  if (work_.drag_offset != nullptr) job.atoms.drag_offset = work_.drag_offset->data();
  if (work_.wants_thermal) job.thermal_force = thermal.data();
  if (work_.wants_conservative) job.conservative_force = of_style[style].conservative.data();
  if (work_.wants_pairs) job.friction = &of_style[style].pairs;
  if (work_.wants_friction) job.own_friction = friction.data();
  if (work_.thermal_weight != 0) job.thermal_tally = thermal_tally(style, work_.thermal_weight);
  if (work_.has_independent_noise) add_independent_noise(clock, job);
  if (work_.thermostat == Thermostat::kTallied) {
    Channel& apart = job.extra.emplace_back(job.main);
    apart.conservative = 0;
    apart.force = thermal.data();
    apart.tally = thermal_tally(style);
  } else if (work_.thermostat != Thermostat::kOn) {
    job.main.drag = job.main.noise = 0;
  }
  if (work_.thermostat == Thermostat::kReplayed) replay_thermostat(style, job.main);
}

void DpdParts::clear_thermal_tally(int vflag) {
  if ((vflag & (LAMMPS_NS::VIRIAL_ATOM | LAMMPS_NS::VIRIAL_CENTROID)) != 0)
    thermal_atom_virial.allocate();
  thermal_atom_virial.zero();
  for (OfStyle& parts : of_style) parts.thermal_virial = {};
}

Tally DpdParts::thermal_tally(std::size_t style, double weight) {
  Tally tally;
  tally.virial_weight = weight;
  tally.virial = of_style[style].thermal_virial.data();
  tally.atom_virial = thermal_atom_virial.data();
  return tally;
}

// The per-atom parts are sums over the styles, and go to the first.
void DpdParts::replay_thermostat(std::size_t style, Channel& channel) {
  const auto add = [](const double* from, std::size_t count, double* to) {
    if (from != nullptr && to != nullptr) std::transform(from, from + count, to, to, std::plus());
  };
  add(of_style[style].thermal_virial.data(), 6, channel.tally.virial);
  if (style > 0) return;
  const std::size_t owned = atom->nlocal;
  add(thermal.data(), 3 * owned, channel.force);
  add(thermal_atom_virial.data(), 6 * owned, channel.tally.atom_virial);
}

// Three draws act at these positions: the second half of the step that ends here, and both halves
// of the next, whose predictions need its whole noise.
void DpdParts::add_independent_noise(const NoiseClock& clock, ForceJob& job) {
  Channel& main = job.main;
  main.noise *= std::sqrt(2.0);  // a variance of h/2, delivered in a time h/2
  const auto half = [whole = main, &clock](Stream stream, int steps_ahead, double weight,
                                           double* force) {
    Channel channel;
    channel.noise = weight * whole.noise;
    channel.draw = whole.draw + steps_ahead;
    channel.key = {whole.key.seed, stream, whole.key.instance, clock.salt(channel.draw)};
    channel.force = force;
    return channel;
  };
  const bool is_setup = update->setupflag != 0;
  main.key.stream = is_setup ? Stream::kPairFirstHalf : Stream::kPairSecondHalf;
  main.draw += is_setup ? 1 : 0;
  main.key.salt = clock.salt(main.draw);
  Tally mean;  // of the two half-kicks
  mean.virial = main.tally.virial;
  mean.atom_virial = main.tally.atom_virial;
  mean.virial_weight = 0.5;

  job.extra.push_back(half(Stream::kPairFirstHalf, 1, -0.5, later_noise.data()));
  job.extra.push_back(half(Stream::kPairSecondHalf, 1, 0.5, later_noise.data()));
  if (is_setup) return;
  job.extra.emplace_back(half(Stream::kPairSecondHalf, 0, -1, noise_change.data())).tally = mean;
  job.extra.emplace_back(half(Stream::kPairFirstHalf, 1, 1, noise_change.data())).tally = mean;
}

void DpdParts::collect(Rows rows) const {
  if (styles_push_ghosts) owner_.add_to_owners(rows);
}

void DpdParts::collect() {
  if (work_.wants_thermal || work_.thermostat == Thermostat::kTallied) collect(thermal.rows());
  for (OfStyle& parts : of_style) {
    if (work_.wants_conservative) collect(Rows::of_vectors(parts.conservative.data()));
  }
  if (work_.wants_friction) collect({friction.data(), 1, 1});
  if (!work_.has_independent_noise) return;
  collect(Rows::of_vectors(noise_change.data()));
  collect(Rows::of_vectors(later_noise.data()));
}

}  // namespace shf
