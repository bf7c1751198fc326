// Measures, at one instant, what an atom of a wall's group has around it in the bulk.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "kernel/search/pair_search.h"
#include "lammps/pair/pair_rules.h"
#include "lammps/wall/fluid_kind.h"
#include "lammps/wall/wall_set.h"
#include "step/wall/push.h"

namespace shf {

struct BulkSample {
  BulkShells shells;
  double atoms = 0;  // around which the shells were measured
  double mean_mass = 0;
  std::vector<double> fractions;  // of each type from 0, in the matter that the solid displaces
};

class BulkSampler : protected LAMMPS_NS::Pointers {
 public:
  BulkSampler(LAMMPS_NS::LAMMPS* lmp, FluidKind kind, WallSet& walls);

  [[nodiscard]] const FluidKind& kind() const { return kind_; }

  // Collective. The ghosts must be in place. Walls of one group share the sample of a step.
  const BulkSample& sample(int group_bit);

 private:
  void choose_centres();
  void choose_partners();
  void weigh_for_anisotropy();
  void add_pairs();
  void add_bonds();
  [[nodiscard]] PerShell fluid_shares() const;
  [[nodiscard]] bool is_centre(int i) const {
    const int groups = atom->mask[i];
    return (groups & centre_groups_) != 0 &&
           (are_bodies_centres_ || !walls_.movers().is_in_body(groups));
  }
  [[nodiscard]] bool are_in_one_body(int i, int j) const;
  // How many of the two count the other as a partner.
  [[nodiscard]] int weight(int i, int j) const {
    return (roles_[i] == kCentre && roles_[j] != kNone ? 1 : 0) +
           (roles_[j] == kCentre && roles_[i] != kNone ? 1 : 0);
  }

  enum Role : std::uint8_t { kNone, kPartner, kCentre };

  FluidKind kind_;
  WallSet& walls_;
  PairRules rules_;
  PairSearch search_;

  int group_bit_ = 0;
  int centre_groups_ = 0;
  bool are_bodies_centres_ = false;
  std::optional<std::uint64_t> draw_;       // of the noise, which tells the inner steps apart
  std::vector<Role> roles_;                 // for owned atoms and ghosts
  std::vector<double> anisotropy_weights_;  // of their pair forces; empty if it is not measured
  BulkSample sample_;
};

}  // namespace shf
