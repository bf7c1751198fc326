#include "lammps/integrate/coefficient_watch.h"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "lammps/host/queries.h"
#include "lammps/internals/protected_members.h"
#include "lammps/internals/restart_settings.h"
#include "lammps/internals/sub_style_weights.h"
#include "lammps/pair/pair_dpd.h"
#include "lammps/pair/pair_table.h"

namespace shf {

void CoefficientWatch::pause() {
  at_pause_ = {hash_of_pair_styles(), sum_up_bonded_forces()};
  fixes_ = hash_of_fixes();
}

bool CoefficientWatch::are_unchanged() {
  constexpr double kRounding = 1e-8;  // a stiff bond magnifies that of the positions
  if (!at_pause_) return true;
  return at_pause_->pairs != 0 && forces_.bonded_obstacle().empty() &&
         at_pause_->pairs == hash_of_pair_styles() &&
         fixes_.value_or(hash_of_fixes()) == hash_of_fixes() &&
         at_pause_->bonded.matches(sum_up_bonded_forces(), kRounding);
}

// A stock style shows its coefficients only by writing them for a restart file.
std::uint64_t CoefficientWatch::hash_of_pair_styles() const {
  Fingerprint hash;
  hash.add(force->special_coul);
  hash.add(force->qqrd2e);
  hash.add(std::array{neighbor->nex_type, neighbor->nex_group, neighbor->nex_mol});
  if (force->kspace != nullptr) hash.add_text(force->kspace_style);
  bool are_all_shown = true;
  for (const auto& [style, lj, coul] : sub_style_weights(lmp)) {
    hash.add(std::array{lj, coul});
    hash.add(style->compute_flag);
    if (dynamic_cast<PairDpd*>(style) != nullptr) continue;  // the history's checksum has those
    const std::string name = force->pair_match_ptr(style);
    if (const auto* table = dynamic_cast<PairTable*>(style)) {
      table->add_sections_to(hash);
    } else if (dynamic_cast<PairShf*>(style) == nullptr &&
               (style->restartinfo == 0 ||
                is_among(name, styles::kPairsWithoutStoredCoefficients))) {
      are_all_shown = false;
      continue;
    }
    hash.add_text(name);
    hash.add_text(bytes_written_by([pair = style](std::FILE* file) { pair->write_restart(file); }));
  }
  std::uint64_t value = are_all_shown ? std::max<std::uint64_t>(hash.value(), 1) : 0;
  MPI_Bcast(&value, sizeof value, MPI_BYTE, 0, world);  // some styles write uninitialised padding
  return value;
}

// A fix gets new values only by being defined anew.
std::uint64_t CoefficientWatch::hash_of_fixes() const {
  Fingerprint hash;
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (has_hook(lmp, *fix, Hook::POST_FORCE)) hash.add(serial_number(*fix));
  }
  return hash.value();
}

// The box may have changed since the ghosts were placed. Output must still find them as they were.
StateSums CoefficientWatch::sum_up_bonded_forces() {
  StateSums sums;
  if (!forces_.has_bonded()) return sums;
  double* x = flat(atom->x);
  const std::vector<double> positions(x, x + 3 * (atom->nlocal + atom->nghost));
  std::vector<double> forces;
  forces_.evaluate_bonded(ForceEvaluator::Ghosts::kToBeMoved, forces);
  std::copy(positions.begin(), positions.end(), x);
  for (int i = 0; i < atom->nlocal; ++i) {
    const Quad f = quad_at(forces.data(), i);
    if (dot(f, f) != 0) sums.add(static_cast<std::uint32_t>(atom->tag[i]), f, {}, 1, 0);
  }
  sum_over_ranks(sums, world);
  return sums;
}

void CoefficientWatch::write(RecordWriter& record) const {
  record.put(std::uint64_t{at_pause_ ? 1U : 0U});
  record.put(at_pause_.value_or(Summary()));
}

void CoefficientWatch::read(RecordReader& record) {
  const bool is_known = record.get<std::uint64_t>() != 0;
  const auto summary = record.get<Summary>();
  if (is_known) at_pause_ = summary;
}

}  // namespace shf
