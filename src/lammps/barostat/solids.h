// The parts of a system that keep their size when the box scales: rigid bodies, and layers of
// frozen atoms. An atom's *arm* goes to it from the centre of its part, and is zero if it belongs
// to none. Only centres scale, so the pressure has the virial about them.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "lammps/host/movers.h"
#include "lammps/internals/rigid_fixes.h"

namespace shf {

// All but `exist` are collective. They may stop with an error that names the cause and the remedy.
class Solids : protected LAMMPS_NS::Pointers {
 public:
  explicit Solids(LAMMPS_NS::LAMMPS* lmp) : Pointers(lmp), rigid_(lmp) {}

  // The ghosts must be in place. `cutoff` is that of the DPD styles.
  void begin_run(const std::array<bool, 3>& scaled_axes, double cutoff);
  [[nodiscard]] bool exist() const {
    return !movers_.rigid_fixes.empty() || has_layers_ != std::array<bool, 3>{};
  }

  // For the atoms as they are now. The functions that follow need it.
  void find();
  // Of the owned atoms, with room for the ghosts. It is empty if there are no solids.
  Field arms;
  // Call it once the atoms have begun to move, since until then a held one looks like any other.
  void check_layers() const;

  // Calls visit(atom, mass, velocity, share) for each free atom, and for each body with one of its
  // atoms. The share is that of the body's mass which this rank has.
  template <class Visit>
  void for_each_particle(Visit visit) const {
    for (int i = 0; i < atom->nlocal; ++i) {
      if ((atom->mask[i] & movers_.free_groups) != 0 && (atom->mask[i] & piston_groups_) == 0)
        visit(i, mass_of(*atom, i), quad_at(atom->v[i], 0), 1.);
    }
    if (movers_.rigid_fixes.empty()) return;
    for (const RigidFixes::Centre& body : rigid_.centres())
      visit(body.atom, body.mass, body.velocity, body.share);
  }

  // The rigid fixes keep the centres of their bodies, which these two scale with the box.
  void before_scaling();
  void after_scaling();

 private:
  [[nodiscard]] bool is_frozen(int i, int axis) const;
  [[nodiscard]] bool has_solid(int axis) const;
  void check_tethers() const;
  void check_bodies() const;
  void find_layers(int axis);

  std::array<bool, 3> scaled_axes_{};
  double cutoff_ = 0;
  Movers movers_;
  int held_groups_ = 0;  // in which a fix may take away some of the force
  // These two are 0 unless there are layers.
  int piston_groups_ = 0;
  int tethered_groups_ = 0;
  std::array<bool, 3> has_layers_{};

  RigidFixes rigid_;
  std::optional<int> axis_without_gap_;
};

}  // namespace shf
