#include "lammps/bond/vectorised_bonded.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <limits>
#include <memory>
#include <string_view>
#include <vector>

#include "angle.h"
#include "atom.h"
#include "bond.h"
#include "force.h"
#include "neighbor.h"

#include "lammps/internals/scoped_value.h"

namespace shf {

std::optional<BondedLaw> VectorisedBonded::bond_law() const {
  const std::string_view style = force->bond != nullptr ? force->bond_style : "";
  if (style == "harmonic") return BondedLaw::kHarmonicBond;
  if (style == "fene") return BondedLaw::kFeneBond;
  return {};
}

std::optional<BondedLaw> VectorisedBonded::angle_law() const {
  const std::string_view style = force->angle != nullptr ? force->angle_style : "";
  if (style == "cosine") return BondedLaw::kCosineAngle;
  if (style == "cosine/squared") return BondedLaw::kCosineSquaredAngle;
  if (style == "harmonic") return BondedLaw::kHarmonicAngle;
  return {};
}

// On each call, since nothing tells us when fix adapt or a command changes them. False if the style
// does not show them.
template <class Style>
bool VectorisedBonded::read_parameters(Style& style, BondedLaw law, int types) {
  const auto read = [&](std::size_t n, const char* name) {
    int dimension = 0;
    const auto* values = static_cast<const double*>(style.extract(name, dimension));
    if (values == nullptr || dimension != 1) return false;
    job_.parameters[n].resize(types + 1);
    std::copy_n(values + 1, types, job_.parameters[n].begin() + 1);
    return true;
  };
  job_.law = law;
  if (!read(0, "k")) return false;
  if (law == BondedLaw::kCosineAngle) return true;
  if (law == BondedLaw::kHarmonicBond) return read(1, "r0");
  if (law == BondedLaw::kFeneBond) return read(1, "r0") && read_fene_repulsion(style, types);
  if (!read(1, "theta0")) return false;
  if (law == BondedLaw::kCosineSquaredAngle) {
    for (double& angle : job_.parameters[1]) angle = std::cos(angle);
  }
  return true;
}

// The style shows epsilon and sigma only in its restart record, where they follow K and R0.
template <class Style>
bool VectorisedBonded::read_fene_repulsion(Style& style, int types) {
  const auto size = static_cast<std::size_t>(types);
  std::vector<double> record(4 * size + 1);
  {
    const auto close = [](std::FILE* file) { (void)std::fclose(file); };
    const std::unique_ptr<std::FILE, decltype(close)> file(
        fmemopen(record.data(), record.size() * sizeof(double), "w"), close);
    if (!file) return false;
    style.write_restart(file.get());
    if (static_cast<std::size_t>(std::ftell(file.get())) != 4 * size * sizeof(double)) return false;
  }
  for (std::size_t n = 0; n < 4; ++n) {
    std::vector<double>& values = job_.parameters[n];
    values.resize(size + 1);
    const double* stored = &record[n * size];
    if (n < 2 && !std::equal(stored, stored + size, values.begin() + 1)) return false;
    std::copy_n(stored, size, values.begin() + 1);
  }
  return true;
}

template <class Style>
void VectorisedBonded::compute(Style& style, bool has_law, int**& list, int& count, int eflag,
                               int vflag) {
  using namespace LAMMPS_NS;  // NOLINT(google-build-using-namespace)
  const bool is_per_atom =
      (eflag & ENERGY_ATOM) != 0 || (vflag & (VIRIAL_ATOM | VIRIAL_CENTROID)) != 0;
  if (!has_law || is_per_atom || count == 0) return style.compute(eflag, vflag);

  job_.list = list[0];
  job_.count = count;
  job_.position = atom->x[0];
  job_.force = atom->f[0];
  job_.first_without_force =
      force->newton_bond != 0 ? std::numeric_limits<int>::max() : atom->nlocal;
  job_.wants_sums = eflag != 0 || vflag != 0;
  const BondedSums sums = add_bonded_forces(job_);
  {
    const ScopedValue<int**> rest(list, list + sums.done);
    const ScopedValue<int> rest_count(count, count - static_cast<int>(sums.done));
    style.compute(eflag, vflag);
  }
  if (eflag != 0) style.energy += sums.energy;
  for (std::size_t c = 0; vflag != 0 && c < 6; ++c) style.virial[c] += sums.virial[c];
}

void VectorisedBonded::compute_bonds(int eflag, int vflag) {
  const std::optional<BondedLaw> law = bond_law();
  compute(*force->bond, law && read_parameters(*force->bond, *law, atom->nbondtypes),
          neighbor->bondlist, neighbor->nbondlist, eflag, vflag);
}

void VectorisedBonded::compute_angles(int eflag, int vflag) {
  const std::optional<BondedLaw> law = angle_law();
  compute(*force->angle, law && read_parameters(*force->angle, *law, atom->nangletypes),
          neighbor->anglelist, neighbor->nanglelist, eflag, vflag);
}

}  // namespace shf
