#include "lammps/forces/evaluator.h"

#include <algorithm>
#include <utility>

#include "angle.h"
#include "bond.h"
#include "dihedral.h"
#include "improper.h"
#include "kspace.h"

#include "core/scoped_value.h"
#include "lammps/host/queries.h"
#include "lammps/internals/positions_only.h"
#include "lammps/internals/verlet_calls.h"

namespace shf {

ForceEvaluator::ForceEvaluator(PerAtomFix& owner, const OtherFixes& others)
    : Pointers(owner.host()),
      shared_dpd_(std::make_shared<DpdParts>(owner)),
      dpd(*shared_dpd_),
      turns(lmp, others),
      fixes(owner, others, turns),
      drag(owner, dpd_styles_, dpd, fixes.constraints),
      owner_(owner),
      others_(others),
      vectorised_(lmp) {}

void ForceEvaluator::init() {
  dpd_styles_.clear();
  for (PairDpd* style : pair_styles_of_type<PairDpd>(force)) {
    if (style->compute_flag == 0 || force->pair->compute_flag == 0) continue;
    style->leave_parts_in(shared_dpd_, dpd_styles_.size());
    dpd.styles_push_ghosts = style->pushes_ghosts();
    dpd_styles_.push_back(style);
  }
  dpd.of_style.resize(dpd_styles_.size());
  has_other_pairs_ = force->kspace != nullptr || pair_styles(force).size() > dpd_styles_.size();
  bonded_obstacle_ = has_bonded_styles(*atom, *force) ? find_bonded_obstacle() : "";
}

bool ForceEvaluator::has_bonded() const {
  return has_bonded_styles(*atom, *force) && bonded_obstacle_.empty();
}

std::string ForceEvaluator::find_bonded_obstacle() const {
  for (const auto& [category, names] :
       {std::pair("bond", bond_styles(force)), std::pair("angle", angle_styles(force))}) {
    for (const std::string& name : names) {
      const std::string style = std::string(category) + " style '" + name + "'";
      if (is_among(name, styles::kBondedWithTorques)) return style + ", which exerts torques";
      if (is_among(name, styles::kBondedWithState)) return style + ", which keeps a state";
    }
  }
  if (has_fix(*modify, "INTEL") || (has_fix(*modify, "OMP") && comm->nthreads > 1)) {
    return "'package intel' or 'package omp' with several threads, which keep forces of their own";
  }
  return {};
}

void ForceEvaluator::begin(const ForceWork& work) {
  if (work.wants_potential) evaluate_potential();
  work_ = work;
  if (work.wants_other_styles || (work.wants_bonded && !has_other_pairs_))
    work_.dpd.wants_thermal = work_.dpd.wants_conservative = true;
  if (work.dpd.thermostat == DpdWork::Thermostat::kTallied) dpd.clear_thermal_tally(work.vflag);
  dpd.open(work_.dpd);
}

// LAMMPS's own styles all add to one array. So the part of some is what the others leave.
void ForceEvaluator::find_parts() {
  dpd.collect();
  if (work_.wants_bonded && (has_other_pairs_ || others_.may_add_early_forces())) {
    evaluate_bonded(Ghosts::kInPlace, bonded);
  } else if (work_.wants_bonded) {
    subtract_dpd_styles(bonded);
  }
  other_styles.clear();
  const bool is_bonded_left = !work_.wants_bonded && has_bonded_styles(*atom, *force);
  if (!work_.wants_other_styles || !(has_other_pairs_ || is_bonded_left)) return;
  subtract_dpd_styles(other_styles);
  for (std::size_t k = 0; work_.wants_bonded && k < bonded.size(); ++k)
    other_styles[k] -= bonded[k];
}

void ForceEvaluator::subtract_dpd_styles(std::vector<double>& rest) const {
  const double* whole = flat(atom->f);
  const double* thermal = dpd.thermal.data();
  const double* first = dpd.of_style.front().conservative.data();
  rest.resize(3 * static_cast<std::size_t>(atom->nlocal));
  for (std::size_t k = 0; k < rest.size(); ++k) rest[k] = whole[k] - thermal[k] - first[k];
  for (std::size_t n = 1; n < dpd.of_style.size(); ++n) {
    for (std::size_t k = 0; k < rest.size(); ++k) rest[k] -= dpd.of_style[n].conservative[k];
  }
}

void ForceEvaluator::call_styles_out_of_turn(int eflag, int vflag) {
  const auto all_but_owner = [&](LAMMPS_NS::Fix& fix, const auto& hook) {
    if (&fix != &owner_) hook();
  };
  call_styles(lmp, all_but_owner, eflag, vflag);
}

// LAMMPS tallies energies only for output, on which nothing may depend.
void ForceEvaluator::evaluate_potential() {
  call_styles_out_of_turn(LAMMPS_NS::ENERGY_GLOBAL, 0);
  potential = force->pair->eng_vdwl + force->pair->eng_coul;
  const auto add = [&](const auto* style) { potential += style != nullptr ? style->energy : 0; };
  if (has_bonded_styles(*atom, *force)) {
    add(force->bond);
    add(force->angle);
    add(force->dihedral);
    add(force->improper);
  }
  if (comm->me == 0) add(force->kspace);
  clear_forces(lmp);
}

void ForceEvaluator::evaluate(const ForceWork& work) {
  const ScopedValue<int> no_sorting(atom->sortfreq, 0);
  reneighbor(lmp, [](LAMMPS_NS::Fix& fix, const auto& hook) {
    if (is_among(fix.style, "SRP*")) hook();  // it places its markers
  });
  begin(work);
  call_styles_out_of_turn(work.eflag, work.vflag);
  end_styles();
  find_parts();
  fixes.call_again(work.vflag);
}

void ForceEvaluator::evaluate_bonded(Ghosts ghosts, std::vector<double>& forces, int eflag) {
  if (ghosts == Ghosts::kToBeMoved) send_positions_to_ghosts(lmp);
  const std::size_t all = atom->nlocal + atom->nghost;
  forces.assign(3 * all + 3, 0.0);
  double* f = forces.data();
  if (force_rows_.size() <= all || force_rows_[0] != f) {
    force_rows_.resize(forces.capacity() / 3);
    for (std::size_t i = 0; i < force_rows_.size(); ++i) force_rows_[i] = f + 3 * i;
  }
  if (has_bonded_styles(*atom, *force)) {
    // The OPENMP package keeps the table of rows, and uses its first.
    const ScopedValue<double*> first_row(atom->f[0], f);
    const ScopedValue<double**> rows(atom->f, force_rows_.data());
    // Some dihedral styles tally a part into the pair style, which has it already.
    const ScopedValue<int> no_pair_energy(force->pair->eflag_either, 0);
    const ScopedValue<int> no_pair_virial(force->pair->vflag_either, 0);
    vectorised_.take_terms(eflag);
    if (force->bond != nullptr) force->bond->compute(eflag, 0);
    if (force->angle != nullptr) force->angle->compute(eflag, 0);
    vectorised_.give_back();
    if (force->dihedral != nullptr) force->dihedral->compute(eflag, 0);
    if (force->improper != nullptr) force->improper->compute(eflag, 0);
    if (force->newton_bond != 0) owner_.add_to_owners(Rows::of_vectors(f));
  }
  forces.resize(3 * static_cast<std::size_t>(atom->nlocal));
}

}  // namespace shf
