// fix shf/wall: a solid of any shape, with no particles. doc/fix_shf_wall.md has the method.
//
// In the order of a step:
//   each drift     collide          atoms that would cross the surface are turned round
//   post_integrate                  the same for the atoms of LAMMPS's own integrators
//   pre_reverse                     the forces, before any fix adds to them, teach the push
//   post_force                      the push acts
//   end_of_step                     drag and noise act on the reported velocities; layers are
//   looked for
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <vector>

#include "core/noise.h"
#include "lammps/integrate/solid_wall.h"
#include "lammps/wall/layer_watch.h"
#include "lammps/wall/missing_fluid.h"
#include "lammps/wall/wall_set.h"
#include "step/wall_options.h"

namespace shf {

class FixShfWall : public LAMMPS_NS::Fix, public SolidWall {
 public:
  FixShfWall(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);
  ~FixShfWall() noexcept override = default;  // that of Fix may throw, and that of SolidWall not

  int setmask() override;
  void setup_pre_reverse(int eflag, int vflag) override;
  void setup(int vflag) override;
  void post_integrate() override;
  void pre_reverse(int eflag, int vflag) override;
  void post_force(int vflag) override;
  void end_of_step() override;
  double compute_vector(int n) override;
  double memory_usage() override;
  void write_restart(FILE* file) override;
  void restart(char* record) override;

  void collide(const Flight& flight) override;
  void expect_uncorrected_drag(PerAtomArrays::Array* thermal) override;
  [[nodiscard]] bool allows(int i, const Quad& position) const override;

 private:
  // One atom beside one surface.
  struct Contact {
    // With this, a list can build a contact in place, which is much faster than copying one in.
    Contact(const Quad& normal, const Quad& wall_velocity, double turning, double z, double share,
            std::size_t table, int atom, std::uint32_t surface, bool is_alone)
        : normal(normal),
          wall_velocity(wall_velocity),
          turning(turning),
          z(z),
          share(share),
          table(table),
          atom(atom),
          surface(surface),
          is_alone(is_alone) {}

    Quad normal;
    Quad wall_velocity;
    double turning;  // the normal acceleration that comes from the wall's rotation
    double z;        // the distance, in cutoffs
    double share;    // below 1 in a corner
    std::size_t table;
    int atom;
    std::uint32_t surface;  // counts the atom's surfaces, from the nearest
    bool is_alone;          // no other surface is in range of the atom
  };

  enum class Stage : std::uint8_t { kBetweenSteps, kDrifting, kAwaitingForces, kForces, kKicked };

  [[nodiscard]] LAMMPS_NS::Region& find_region() const;
  [[nodiscard]] int find_variable(const std::string& name) const;
  [[nodiscard]] bool is_first_wall() const { return walls_->walls()[0] == &wall_; }
  void begin_step();
  void find_contacts(int atoms);
  void add_contacts(int i);
  void apply_drag();
  void tally_virial(const Contact& contact, const Quad& added_force);

  WallOptions options_;
  Wall wall_;
  MissingFluid fluid_;
  LayerWatch layer_watch_;
  bool is_checked_ = false;

  // For the present run.
  std::vector<FixShfWall*> fixes_;  // of this style, this one among them
  std::optional<WallSet> walls_;
  bool is_bare_ = false;
  bool is_friction_unchecked_ = false;
  bool is_under_shadow_ = false;
  PerAtomArrays::Array* uncorrected_drag_ = nullptr;
  int integrated_groups_ = 0;

  // For the present step.
  Stage stage_ = Stage::kBetweenSteps;
  double phase_ = 1;        // the part of the step for which the atoms have drifted
  int drifted_groups_ = 0;  // those of fix shf
  NoiseKey key_;
  std::uint64_t draw_ = 0;
  std::vector<Contact> contacts_;
  bool are_contacts_current_ = false;
  Quad push_on_wall_;

  Quad force_on_wall_;  // this rank's share, in the last step
  std::optional<Quad> total_force_;

  std::vector<Face> faces_;  // work space
  std::vector<WallMap::Zone> zones_;
  std::vector<int> chosen_;  // atoms near the wall, or contacts that feel its drag
  std::vector<DragStep> drag_steps_;
};

}  // namespace shf
