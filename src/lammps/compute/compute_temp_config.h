// compute temp/config: the configurational temperature, <|grad U|^2> / <laplacian U>.
#pragma once

#include <array>
#include <vector>

#include "core/quad.h"
#include "kernel/search/pair_search.h"
#include "lammps/host/queries.h"
#include "lammps/internals/sub_style_weights.h"
#include "lammps/pair/pair_rules.h"

namespace shf {

class ComputeTempConfig : public LAMMPS_NS::Compute {
 public:
  ComputeTempConfig(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);

  void init() override;
  void init_list(int /*id*/, LAMMPS_NS::NeighList* list) override { list_ = list; }
  double compute_scalar() override;
  void compute_vector() override;
  int pack_reverse_comm(int n, int first, double* buffer) override;
  void unpack_reverse_comm(int n, int* atoms, double* buffer) override;

 private:
  void check_terms();
  void add_listed_pairs();
  void add_searched_pairs();
  void add_pair(int other, int owned, int bond_level);
  void add_bonds();
  template <class ForceOverDistance>
  void add_term(int i, int j, bool acts_on_ghosts, ForceOverDistance force_over_distance);

  std::vector<SubStyleWeights> pairs_;
  PairRules rules_;
  PairSearch search_;
  LAMMPS_NS::NeighList* list_ = nullptr;  // only where our search will not do
  Field atoms_;                           // the force on each; the spare is its Laplacian
  std::array<double, 2> sums_{};
  bool has_warned_ = false;
};

}  // namespace shf
