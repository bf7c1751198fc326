// Our pair search has both owners of a pair work it out. Momentum is conserved only if both see the
// pair, and see it alike. This fix, which the pair styles add, makes sure of that.
#pragma once

#include <array>
#include <vector>

#include "fix.h"

#include "core/quad.h"
#include "lammps/host/atom_watch.h"
#include "lammps/internals/atom_sorter.h"

namespace shf {

class GhostGuard : public LAMMPS_NS::Fix {
 public:
  static constexpr const char* kName = "SHF_GHOSTS";

  GhostGuard(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);

  // A pair style calls these when it sets up a run, and before it takes its forces.
  void serve(bool has_own_search);
  void before_forces();
  // An estimate of how much nearer two atoms come in a step, from how long the ghosts last.
  [[nodiscard]] double approach_per_step() const;

  int setmask() override;
  void init() override;
  void post_integrate() override;
  void pre_exchange() override { sorter_.sort_if_due(); }
  void pre_reverse(int eflag, int vflag) override;
  void final_integrate() override;
  void post_run() override;
  double memory_usage() override { return static_cast<double>(sorter_.bytes()); }
  int pack_forward_comm(int n, int* atoms, double* buffer, int pbc_flag, int* pbc) override;
  void unpack_forward_comm(int n, int first, double* buffer) override;

 private:
  [[nodiscard]] bool checks_every_step() const;
  [[nodiscard]] bool has_neighbor_list() const;
  [[nodiscard]] bool has_list_with_skin() const;
  [[nodiscard]] double ghost_reach() const;
  [[nodiscard]] double slowness() const;
  [[nodiscard]] bool may_miss_a_pair() const;

  AtomWatch watch_;
  AtomSorter sorter_;
  bool skips_checks_ = false;  // `neigh_modify every` or `delay` could make our search miss a pair
  bool is_search_announced_ = false;
  bool has_own_search_ = false;
  bool has_wrong_velocities_ = false;
  bool are_ghost_forces_zero_ = false;
  bool is_reverse_due_ = false;  // LAMMPS's own of this step, not one of a trial evaluation
  bool has_warned_ = false;
  bool has_suspended_reduction_ = false;  // `comm_modify reduce/multi`
  int age_ = 0;                           // of the ghosts at this step, unless it chooses new ones
  int lifetime_ = 0;                      // in steps, of the last ghosts that had no thick skin
  bool is_skin_thick_ = false;

  // When the ghosts were chosen.
  std::vector<double> positions_;
  std::array<Quad, 3> normals_{};
};

}  // namespace shf
