#include "lammps/internals/unclaimed_records.h"

#include <stdexcept>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "core/record.h"
#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"
#include "lammps/internals/protected_members.h"

namespace shf {

void UnclaimedRecords::init() {
  if (update->whichflag == 0) return;
  owner_.clear();
  rows_ = std::vector<double>();
}

void UnclaimedRecords::save(LAMMPS_NS::LAMMPS* lmp) {
  const LAMMPS_NS::Modify& modify = *lmp->modify;
  const LAMMPS_NS::Atom& atom = *lmp->atom;
  for (int n = 0; lmp->update->whichflag == 0 && n < modify.nfix_restart_global; ++n) {
    const std::string_view style = (modify.*RestartMembers::kStyles)[n];
    if (style != "shf" || (modify.*RestartMembers::kUsed)[n] != 0) continue;
    auto& saved = internal_fix<UnclaimedRecords>(lmp);
    saved.owner_ = (modify.*RestartMembers::kIds)[n];
    const char* record = (modify.*RestartMembers::kRecords)[n];
    try {
      saved.global_.assign(record, record + RecordReader::length_of(record, kStepFormat));
    } catch (const std::runtime_error&) {  // the fix will find the same fault in the opening
      saved.global_.assign(record, record + RecordReader::kOpening);
    }

    saved.rows_.clear();
    for (int k = 0; k < modify.nfix_restart_peratom; ++k) {
      if (saved.owner_ != (modify.*RestartMembers::kAtomIds)[k]) continue;
      assume(lmp, atom.nlocal == 0 || atom.extra != nullptr, "Atom is initialised after the pairs");
      for (int i = 0; i < atom.nlocal; ++i) {
        const auto [values, count] =
            stored_numbers(atom, i, (modify.*RestartMembers::kAtomPlaces)[k]);
        saved.rows_.insert(saved.rows_.end(), {static_cast<double>(atom.tag[i]), 1. * count});
        saved.rows_.insert(saved.rows_.end(), values, values + count);
      }
    }
  }
}

void UnclaimedRecords::hand_over(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Fix& fix,
                                 const std::function<void(int, StoredNumbers)>& unpack) {
  auto* saved = dynamic_cast<UnclaimedRecords*>(lmp->modify->get_fix_by_id(kName));
  if (saved == nullptr || saved->owner_ != fix.id) return;
  saved->owner_.clear();
  const std::vector<double> own_rows = std::exchange(saved->rows_, {});
  fix.restart(saved->global_.data());

  std::unordered_map<LAMMPS_NS::tagint, int> place_of;
  for (int i = 0; i < lmp->atom->nlocal; ++i) place_of[lmp->atom->tag[i]] = i;
  for (int rank = 0; rank < lmp->comm->nprocs; ++rank) {
    std::vector<double> rows = rank == lmp->comm->me ? own_rows : std::vector<double>();
    int count = static_cast<int>(rows.size());
    MPI_Bcast(&count, 1, MPI_INT, rank, lmp->world);
    rows.resize(count);
    MPI_Bcast(rows.data(), count, MPI_DOUBLE, rank, lmp->world);
    for (int k = 0; k < count; k += 2 + static_cast<int>(rows[k + 1])) {
      const auto found = place_of.find(static_cast<LAMMPS_NS::tagint>(rows[k]));
      if (found == place_of.end()) continue;
      unpack(found->second, {rows.data() + k + 2, static_cast<int>(rows[k + 1])});
    }
  }
}

}  // namespace shf
