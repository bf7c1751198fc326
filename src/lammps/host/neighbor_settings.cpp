#include "lammps/host/neighbor_settings.h"

#include <algorithm>
#include <cmath>

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "neighbor.h"
#include "update.h"

namespace shf {

void bound_sort_bins(LAMMPS_NS::LAMMPS* lmp, double cutoff) {
  LAMMPS_NS::Atom& atom = *lmp->atom;
  const LAMMPS_NS::Domain& box = *lmp->domain;
  if (cutoff <= 0) return;
  const auto bins = [&](double size) {
    double count = 1;
    for (int k = 0; k < box.dimension; ++k) count *= std::max(box.prd[k] / size, 1.0);
    return count;
  };
  const double most_bins = 64 * static_cast<double>(atom.natoms) + 1e6;
  double size = atom.userbinsize > 0 ? atom.userbinsize : (cutoff + lmp->neighbor->skin) / 2;
  while (bins(size) > most_bins) atom.userbinsize = size *= 2;
}

void hasten_default_sort(LAMMPS_NS::LAMMPS* lmp) {
  constexpr int kDefaultInterval = 1000;
  constexpr int kInterval = 40;
  constexpr LAMMPS_NS::bigint kLargeRank = 10000;
  LAMMPS_NS::Atom& atom = *lmp->atom;
  if (atom.sortfreq != kDefaultInterval || atom.natoms < kLargeRank * lmp->comm->nprocs) return;
  atom.nextsort = std::min(atom.nextsort, lmp->update->ntimestep + kInterval);
}

}  // namespace shf
