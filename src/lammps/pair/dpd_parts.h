// What an integrator wants of the DPD styles in one evaluation of the forces, and the parts of the
// force that they leave here. The styles add their whole force to LAMMPS's in any case.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "kernel/pair/pair_forces.h"
#include "lammps/host/per_atom_fix.h"
#include "lammps/pair/noise_clock.h"

namespace shf {

struct DpdWork {
  enum class Thermostat : std::uint8_t {
    kOn,
    kOff,
    kTallied,   // on, and `thermal` is filled, together with its virials
    kReplayed,  // drag and noise are those that were last tallied
  };

  Thermostat thermostat = Thermostat::kOn;
  bool has_independent_noise = false;           // a draw for each half-kick
  PerAtomArrays::Array* drag_offset = nullptr;  // if set, the drag acts at v plus this

  // If not 0, the virials of drag and noise are added to `thermal_tally`, with this weight.
  double thermal_weight = 0;

  // Which parts to fill.
  bool wants_thermal = false;
  bool wants_conservative = false;
  bool wants_pairs = false;
  bool wants_friction = false;
};

class DpdParts : protected LAMMPS_NS::Pointers {
 public:
  struct OfStyle {
    std::vector<double> conservative;
    FrictionList pairs;  // with which the drag can be taken again
    std::array<double, 6> thermal_virial{};
  };

  explicit DpdParts(PerAtomFix& owner);

  // The styles follow the work from `open` to `close`. At other times they act as under fix nve.
  void open(const DpdWork& work);
  void close() { is_open_ = false; }
  // Points the job of a style at the parts. On entry it asks for the force that fix nve would get.
  // Collective, for the first style.
  void route(std::size_t style, const NoiseClock& clock, ForceJob& job);
  // Collective. Sends the parts on ghosts to their owners, if the styles have left any.
  void collect();
  void collect(Rows rows) const;

  // Makes room for the virials of drag and noise that LAMMPS's flag asks for, and clears them.
  void clear_thermal_tally(int vflag);
  [[nodiscard]] Tally thermal_tally(std::size_t style, double weight = 1);

  std::function<void()> before_styles;  // if set, the first style calls it
  bool styles_push_ghosts = false;
  std::vector<OfStyle> of_style;
  // These two follow the atoms when LAMMPS reneighbors.
  PerAtomArrays::Array& thermal;  // drag and noise
  PerAtomArrays::Array& thermal_atom_virial;
  std::vector<double> friction;  // the trace of each atom's matrix
  // With independent noise: the next half-kick's less the last one's, and the next whole step's
  // less its first half's.
  std::vector<double> noise_change;
  std::vector<double> later_noise;

 private:
  void make_room();
  void replay_thermostat(std::size_t style, Channel& channel);
  void add_independent_noise(const NoiseClock& clock, ForceJob& job);

  PerAtomFix& owner_;
  DpdWork work_;
  bool is_open_ = false;
  bool has_room_ = false;
};

}  // namespace shf
