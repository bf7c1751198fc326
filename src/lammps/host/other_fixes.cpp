#include "lammps/host/other_fixes.h"

#include <algorithm>
#include <string>

#include "atom.h"
#include "compute.h"
#include "domain.h"
#include "error.h"
#include "modify.h"
#include "update.h"

#include "lammps/host/styles.h"

namespace shf {

using LAMMPS_NS::Fix;
using LAMMPS_NS::LAMMPS;

namespace {

constexpr const char* kOurStyles =
    "dpd/shf, dpd/tstat/shf, dpd/ext/shf or dpd/ext/tstat/shf (or run with '-sf shf')";

bool on_any_rank(LAMMPS* lmp, bool holds_here) {
  int holds = holds_here ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, &holds, 1, MPI_INT, MPI_MAX, lmp->world);
  return holds != 0;
}

bool share_atoms(LAMMPS* lmp, const Fix& one, const Fix& other) {
  const int both = one.groupbit | other.groupbit;
  const int* mask = lmp->atom->mask;
  const auto is_in_both = [&](int bits) { return (bits & both) == both; };
  return on_any_rank(lmp, std::any_of(mask, mask + lmp->atom->nlocal, is_in_both));
}

// Fix move integrates a NULL component from the force, and does not say which those are. So we let
// it kick atoms at rest with a made-up force.
bool ignores_forces(LAMMPS* lmp, Fix& integrator) {
  if (is_any_of(integrator.style, {"nve/noforce"})) return true;
  if (!is_any_of(integrator.style, {"move"})) return false;
  const std::size_t count = 3 * static_cast<std::size_t>(lmp->atom->nlocal);
  std::vector<double> velocity(count);
  std::vector<double> force(count);
  for (int i = 0; i < lmp->atom->nlocal; ++i) {
    set_at(force.data(), i, {1, 1, lmp->domain->dimension == 3 ? 1. : 0.});
  }
  const auto swap_with_atoms = [&] {
    std::swap_ranges(velocity.begin(), velocity.end(), flat(lmp->atom->v));
    std::swap_ranges(force.begin(), force.end(), flat(lmp->atom->f));
  };
  integrator.init();
  swap_with_atoms();
  integrator.final_integrate();
  swap_with_atoms();
  return !on_any_rank(lmp, velocity != std::vector<double>(count));
}

std::vector<PairDpd*> driven_pairs(LAMMPS* lmp) {
  LAMMPS_NS::Force* force = lmp->force;
  if (is_any_of(force->pair_style, {"hybrid/scaled"})) {
    lmp->error->all(FLERR,
                    "Fix shf cannot see the factors of pair style '{}': use hybrid/overlay with "
                    "scaled coefficients",
                    force->pair_style);
  }
  std::vector<PairDpd*> pairs;
  for (LAMMPS_NS::Pair* style : pair_styles(force)) {
    if (style->compute_flag == 0 || force->pair->compute_flag == 0) continue;
    const std::string name = force->pair_match_ptr(style);
    if (auto* ours = dynamic_cast<PairDpd*>(style)) {
      pairs.push_back(ours);
    } else if (name.find("dpd") != std::string::npos && !is_any_of(name, {"mdpd/rhosum"})) {
      lmp->error->all(FLERR, "Fix shf cannot drive the drag of pair style '{}': use {}", name,
                      kOurStyles);
    }
  }
  if (pairs.empty()) {
    lmp->error->all(FLERR, "Fix shf finds no active DPD style in pair style '{}': use {}",
                    force->pair_style, kOurStyles);
  }
  return pairs;
}

void refuse_tally_computes(LAMMPS* lmp) {
  for (const LAMMPS_NS::Compute* compute : lmp->modify->get_compute_list()) {
    if (std::string(compute->style).find("/tally") == std::string::npos) continue;
    lmp->error->all(
        FLERR,
        "Compute {} '{}' sees one force evaluation a step, and this scheme has more: use "
        "fix shf gw",
        compute->id, compute->style);
  }
}

}  // namespace

OtherFixes survey_other_fixes(LAMMPS* lmp, const Fix& self, const SchemeOptions& options) {
  LAMMPS_NS::Error& error = *lmp->error;
  if (std::string style = lmp->update->integrate_style;
      !is_any_of(style, {"verlet"}) || is_any_of(style, {"verlet/split"})) {
    error.all(FLERR,
              "Fix shf kicks with all forces at once, which run_style '{}' does not: use run_style "
              "verlet",
              style);
  }
  OtherFixes others;
  others.pairs = driven_pairs(lmp);

  for (Fix* fix : lmp->modify->get_fix_list()) {
    if (fix == &self) continue;
    const std::string name = fmt::format("fix {} '{}'", fix->id, fix->style);
    if (std::string(fix->style) == self.style) {
      error.all(FLERR,
                "Fix shf couples all its atoms, and cannot run beside {}: use one fix on the union "
                "of the groups",
                name);
    }
    if (is_any_of(fix->style, {"shake", "rattle"}) && share_atoms(lmp, self, *fix)) {
      error.all(FLERR, "Fix shf cannot keep the constraints of {}: use stiff bonds, or fix nve",
                name);
    }
    if (options.is_ba && is_any_of(fix->style, {"NEIGH_HISTORY"})) {
      error.all(FLERR,
                "Fix shf ba evaluates forces twice on output steps, which would corrupt the "
                "contact history of {}: use an ab scheme",
                name);
    }
    if (is_any_of(fix->style, {"wall/reflect"})) others.mirrors.push_back(fix);
    if (fix->time_integrate == 0) continue;

    if (share_atoms(lmp, self, *fix)) {
      error.all(
          FLERR,
          "Fix shf and {} would both move the same atoms: unfix one, or give them separate groups",
          name);
    }
    if (ignores_forces(lmp, *fix)) {
      others.moved_groups |= fix->groupbit;
    } else if (options.is_ba || options.independent_noise) {
      error.all(FLERR,
                "Fix shf with '{}' would not conserve momentum with the atoms of {}, which "
                "follow their forces: add them to the group of fix shf, or use an ab scheme with "
                "shared noise",
                options.is_ba ? "ba" : "noise independent", name);
    } else {
      others.foreign_groups |= fix->groupbit;
    }
  }

  if (options.is_ba || options.independent_noise || !options.ab.is_groot_warren()) {
    refuse_tally_computes(lmp);
  }
  return others;
}

}  // namespace shf
