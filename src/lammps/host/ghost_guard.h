// Our pair search has both owners of a pair work it out. Momentum is conserved only if both see the
// pair, and see it alike. This fix, which the pair styles add, makes sure of that.
#pragma once

#include <array>
#include <vector>

#include "fix.h"

#include "core/quad.h"

namespace shf {

class GhostGuard : public LAMMPS_NS::Fix {
 public:
  static constexpr const char* kName = "SHF_GHOSTS";

  GhostGuard(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);

  // A pair style calls these when it sets up a run, and before it takes its forces.
  void serve(bool has_own_search) { is_search_announced_ |= has_own_search; }
  void before_forces();
  // A guess at how much nearer two atoms come in a step, from how long the ghosts last.
  [[nodiscard]] double pace() const;

  int setmask() override { return LAMMPS_NS::FixConst::POST_INTEGRATE; }
  void init() override;
  void post_integrate() override;
  void post_run() override;
  int pack_forward_comm(int n, int* atoms, double* buffer, int pbc_flag, int* pbc) override;
  void unpack_forward_comm(int n, int first, double* buffer) override;

 private:
  [[nodiscard]] bool checks_every_step() const;
  [[nodiscard]] bool has_neighbor_list() const;
  [[nodiscard]] double ghost_reach() const;
  [[nodiscard]] bool may_miss_a_pair() const;

  bool is_search_announced_ = false;
  bool has_own_search_ = false;
  bool has_wrong_velocities_ = false;
  bool has_warned_ = false;
  int age_ = 0;       // of the ghosts at this step, unless it chooses new ones
  int lifetime_ = 0;  // of the last ghosts, in steps

  // When the ghosts were chosen.
  std::vector<double> positions_;
  std::array<Quad, 3> normals_{};
};

}  // namespace shf
