#include "lammps/forces/vectorised_bonded.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <string_view>
#include <utility>
#include <vector>

#include "angle.h"
#include "bond.h"

#include "core/scoped_value.h"
#include "lammps/host/queries.h"
#include "lammps/internals/assumptions.h"
#include "lammps/internals/restart_settings.h"

namespace shf {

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
  std::vector<double> record(4 * size);
  const std::string bytes = bytes_written_by([&](std::FILE* file) { style.write_restart(file); });
  if (bytes.size() != record.size() * sizeof(double)) return false;
  std::memcpy(record.data(), bytes.data(), bytes.size());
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
BondedSums VectorisedBonded::take(Style& style, int**& list, int& count) {
  if (count == 0) return {};
  job_.list = list[0];
  job_.count = count;
  job_.position = flat(atom->x);
  job_.force = flat(atom->f);
  job_.first_without_force = force->newton_bond != 0 ? atom->nlocal + atom->nghost : atom->nlocal;
  const BondedSums sums = add_bonded_forces(job_);
  if (sums.done > 0 && checked_.insert(job_.law).second) check(style, count, sums.done);
  list += sums.done;
  count -= static_cast<int>(sums.done);
  return sums;
}

// Has both the style and the kernel work out the first terms, into an array of their own.
template <class Style>
void VectorisedBonded::check(Style& style, int& count, std::size_t terms) {
  std::vector<double> ours(3 * static_cast<std::size_t>(atom->nlocal + atom->nghost));
  std::vector<double> theirs(ours.size());
  std::vector<double*> rows;
  for (std::size_t k = 0; k < theirs.size(); k += 3) rows.push_back(&theirs[k]);
  job_.count = terms;
  job_.force = ours.data();
  add_bonded_forces(job_);
  const ScopedValue<double**> forces(atom->f, rows.data());
  const ScopedValue<int> first_terms(count, static_cast<int>(terms));
  style.compute(0, 0);
  double misses = 0;
  // Where forces cancel, their rounding is that of the largest constant.
  const double length = force->pair->cutforce + 1 / force->pair->cutforce;
  const double constant = *std::max_element(job_.parameters[0].begin(), job_.parameters[0].end());
  double sizes = 1e-10 * static_cast<double>(terms) * std::pow(constant * length, 2);
  for (std::size_t k = 0; k < ours.size(); ++k) {
    misses += (ours[k] - theirs[k]) * (ours[k] - theirs[k]);
    sizes += theirs[k] * theirs[k];
  }
  assume(lmp, !(misses > 1e-8 * sizes), "a bond or angle style has the law of its manual");
}

void VectorisedBonded::take_terms(int eflag) {
  bonds_ = angles_ = {};
  if ((eflag & LAMMPS_NS::ENERGY_ATOM) != 0) return;
  job_.wants_energy = eflag != 0;
  const auto bond_is = [&](std::string_view name, BondedLaw law) {
    return force->bond_style == name && read_parameters(*force->bond, law, atom->nbondtypes);
  };
  const auto angle_is = [&](std::string_view name, BondedLaw law) {
    return force->angle_style == name && read_parameters(*force->angle, law, atom->nangletypes);
  };
  if (bond_is("harmonic", BondedLaw::kHarmonicBond) || bond_is("fene", BondedLaw::kFeneBond))
    bonds_ = take(*force->bond, neighbor->bondlist, neighbor->nbondlist);
  if (angle_is("cosine", BondedLaw::kCosineAngle) ||
      angle_is("cosine/squared", BondedLaw::kCosineSquaredAngle) ||
      angle_is("harmonic", BondedLaw::kHarmonicAngle)) {
    angles_ = take(*force->angle, neighbor->anglelist, neighbor->nanglelist);
  }
}

void VectorisedBonded::give_back() {
  const auto give = [](BondedSums sums, auto* style, int**& list, int& count) {
    if (sums.done == 0) return;
    list -= sums.done;
    count += static_cast<int>(sums.done);
    style->energy += sums.energy;
  };
  give(std::exchange(bonds_, {}), force->bond, neighbor->bondlist, neighbor->nbondlist);
  give(std::exchange(angles_, {}), force->angle, neighbor->anglelist, neighbor->nanglelist);
}

}  // namespace shf
