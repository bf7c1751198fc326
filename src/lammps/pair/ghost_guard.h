// Our pair search has both owners of a pair work it out. Momentum is conserved only if both see the
// pair, and see it alike. This fix, which the pair styles add, makes sure of that.
#pragma once

#include <array>
#include <vector>

#include "fix.h"

#include "core/quad.h"
#include "lammps/pair/atom_watch.h"

namespace shf {

// How far the ghosts reach, at the script's skin.
double ghost_reach(LAMMPS_NS::LAMMPS* lmp);

class GhostGuard : public LAMMPS_NS::Fix {
 public:
  static constexpr const char* kName = "SHF_GHOSTS";

  GhostGuard(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);

  // A pair style calls these when it sets up a run, and before it takes its forces.
  void serve(bool has_own_search);
  void before_forces();

  int setmask() override { return LAMMPS_NS::FixConst::POST_INTEGRATE; }
  void init() override;
  void post_integrate() override;
  void post_run() override;
  int pack_forward_comm(int n, int* atoms, double* buffer, int pbc_flag, int* pbc) override;
  void unpack_forward_comm(int n, int first, double* buffer) override;

 private:
  [[nodiscard]] bool has_neighbor_list() const;
  [[nodiscard]] bool has_list_with_skin() const;
  [[nodiscard]] bool may_miss_a_pair() const;

  AtomWatch watch_;
  bool skips_checks_ = false;  // `neigh_modify every` or `delay` could make our search miss a pair
  bool is_search_announced_ = false;
  bool has_own_search_ = false;
  bool has_wrong_velocities_ = false;
  bool has_warned_ = false;
  bool has_suspended_reduction_ = false;  // `comm_modify reduce/multi`

  // When the ghosts were chosen.
  std::vector<double> positions_;
  std::array<Quad, 3> normals_{};
};

}  // namespace shf
