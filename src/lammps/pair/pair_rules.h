// What LAMMPS's neighbour list knows and our search does not: which pairs are bonded or excluded.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "kernel/atoms.h"
#include "kernel/pair/pair_weights.h"
#include "kernel/search/neighbor_rows.h"
#include "lammps/host/queries.h"

namespace shf {

// For pairs that are no bonds apart, or one, two or three.
using BondWeights = std::array<double, 4>;

class PairRules : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Names a setting that only LAMMPS's own list can honour, and what to do; empty if there is none.
  [[nodiscard]] std::string reason_for_lammps_list() const;

  // Whether `comm_modify reduce/multi` shows some pairs to one owner only. Our search needs both to
  // see them, so our pair styles turn that off; see GhostGuard.
  [[nodiscard]] bool are_ghosts_reduced() const;

  Atoms atoms();

  // Those of `special_bonds` as given, and of `neigh_modify exclude`. Call it on each evaluation.
  PairWeights weights(const BondWeights& bond_weights, double cutoff);

  // For ForceJob::image; unset unless two images of one pair can be within the cutoff.
  [[nodiscard]] std::function<std::uint16_t(Index, Index)> image_labels(double cutoff) const;

  // 1, 2 or 3 for atoms that are so many bonds apart, otherwise 0.
  [[nodiscard]] int bond_level(Index other, Index owned) const;
  [[nodiscard]] bool has_exclusions() const;
  [[nodiscard]] bool is_excluded(Index i, Index j) const {
    return is_excluded(i, j, atom->molecule);
  }

  // What LAMMPS would do with the pairs of a neighbor list, apart from exclusions by type. Without
  // `with_levels`, bonded pairs need not be marked as such.
  [[nodiscard]] NeighborRows::Marker list_marker(bool with_levels) const;

 private:
  // The first of an atom's bonded partners, which are often all that have a weight.
  struct Partners {
    static constexpr int kRoom = 3;

    std::array<std::int32_t, kRoom> ids{};
    std::array<std::uint8_t, kRoom> levels{};
    bool has_more = false;
  };

  [[nodiscard]] bool is_excluded(Index i, Index j, const LAMMPS_NS::tagint* molecule) const;
  void survey_partners(int levels, bool has_rules);
  std::size_t make_partner_keys(int levels);
  void survey_bonds(int levels);
  void survey_bodies();
  void sign_bonds(int levels);
  void sign_exclusions();
  template <bool kBonds, bool kExclusions>
  void look_up(const Index* first, const Index* second, std::size_t count, double* roots) const;

  std::vector<std::int32_t> narrow_ids_;  // only where LAMMPS's are 64 bits wide
  BondWeights root_weights_{};
  bool is_box_thin_ = false;

  // As of the last reneighbouring, like LAMMPS's list.
  std::uint32_t id_reach_ = 0;
  bool may_use_keys_ = false;
  std::size_t keys_per_atom_ = 0;
  std::vector<std::uint32_t> partner_keys_;
  std::vector<Index> bonded_atoms_;
  std::vector<Partners> partners_;
  std::vector<PairWeights::Signature> signatures_;
  std::vector<LAMMPS_NS::tagint> molecules_;
  std::vector<double> bodies_;
};

}  // namespace shf
