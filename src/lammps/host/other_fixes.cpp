#include "lammps/host/other_fixes.h"

#include <algorithm>

#include "group.h"
#include "output.h"

namespace shf {

using LAMMPS_NS::Fix;

namespace {

// The options of fix langevin show only in the hooks that it asks for.
std::string table_name(const Fix& fix, int hooks) {
  if (std::string(fix.style) != "langevin") return fix.style;
  if ((hooks & Hook::INITIAL_INTEGRATE) != 0) return "langevin(gjf)";
  return (hooks & Hook::END_OF_STEP) != 0 ? "langevin(tally)" : "langevin";
}

// Where a fix meets a state or a force that is not as it would be under fix nve.
int hooks_that_matter(SchemeKind kind) {
  const int integration = Hook::INITIAL_INTEGRATE | Hook::FINAL_INTEGRATE;
  if (kind == kOnePass) return integration;
  if (kind == kCorrected || kind == kIndependentNoise) return integration | Hook::POST_FORCE;
  return integration | Hook::POST_INTEGRATE | Hook::PRE_EXCHANGE | Hook::PRE_FORCE |
         Hook::PRE_REVERSE | Hook::POST_FORCE | Hook::END_OF_STEP;
}

}  // namespace

void OtherFixes::survey(SchemeKind kind, const std::vector<LAMMPS_NS::Pair*>& ours) {
  kind_ = kind;
  if (const std::string style = update->integrate_style; !is_among(style, styles::kPlainVerlet)) {
    error->all(FLERR,
               "Fix shf kicks with all forces at once, which run_style '{}' does not. Keep the "
               "timestep, which auto divides as it needs, and use these lines:\n"
               "  run_style verlet\n  fix {} {} shf auto\n",
               style, self_.id, group->names[self_.igroup]);
  }
  check_pair_styles(ours);
  for (const std::string& bond : bond_styles(force)) {
    refuse_if_listed(find_style("bond", bond), "bond style", bond);
  }
  obstacle_to_implicit_.clear();
  for (int n = 0; n < modify->ncompute; ++n) {
    const LAMMPS_NS::Compute& compute = *modify->compute[n];
    const StyleRow* row = find_style("compute", compute.style);
    refuse_if_listed(row, "compute " + std::string(compute.id), compute.style);
    if (row != nullptr && (row->refused_by & kImplicitShadow) != 0) {
      obstacle_to_implicit_ = name_of(compute);
    }
  }

  roles_.clear();
  dynamic_rivals_.clear();
  observers_.clear();
  integrators_.clear();
  may_add_early_forces_ = false;
  integrated_groups_ = prescribed_groups_ = 0;
  for (Fix* fix : all_fixes(*modify)) {
    if (fix != &self_) roles_.emplace_back(fix, admit(*fix));
  }
  sort_out_inner_steps();
}

void OtherFixes::sort_out_inner_steps() {
  constexpr int kInMotion = Hook::INITIAL_INTEGRATE | Hook::POST_INTEGRATE | Hook::PRE_FORCE |
                            Hook::PRE_REVERSE | Hook::POST_FORCE | Hook::FINAL_INTEGRATE;
  participants_.clear();
  choosers_ = modify->get_fix_by_style("^GROUP$");
  may_read_tallies_ = false;
  obstacle_to_inner_.clear();
  for (const auto& [fix, role] : roles_) {
    const bool is_helper = needs_no_row(fix->style);
    if (is_among(fix->style, styles::kTiedToTheTimestep) ||
        (role == Role::kUnchecked && !is_helper && has_hook(lmp, *fix, kInMotion))) {
      obstacle_to_inner_ = name_of(*fix);
    }
    const bool is_part_of_motion =
        is_among(fix->style, "deform") ||
        (role != Role::kObserver && role != Role::kBystander && role != Role::kUnchecked);
    if (is_among(fix->style, styles::kContinuous) ? fix->nevery != 1
                                                  : !is_part_of_motion && !is_helper) {
      continue;
    }
    participants_.push_back(fix);
    may_read_tallies_ |= (!is_helper && role != Role::kIntegrator) ||
                         is_among(fix->style, "nph npt shf/press GROUP");
  }
  for (LAMMPS_NS::Pair* style : pair_styles(force)) {
    const std::string name = force->pair_match_ptr(style);
    if (is_among(name, styles::kPairsTiedToTheTimestep))
      obstacle_to_inner_ = "pair style '" + name + "'";
  }
  for (const std::string& name : bond_styles(force)) {
    if (is_among(name, "rheo/shell")) obstacle_to_inner_ = "bond style '" + name + "'";
  }
}

void OtherFixes::check_pair_styles(const std::vector<LAMMPS_NS::Pair*>& ours) const {
  if (is_among(force->pair_style, "hybrid/scaled")) {
    error->all(FLERR,
               "Fix shf cannot see the factors of pair style '{}': use hybrid/overlay with scaled "
               "coefficients",
               force->pair_style);
  }
  for (LAMMPS_NS::Pair* style : pair_styles(force)) {
    if (style->compute_flag == 0 || std::count(ours.begin(), ours.end(), style) > 0) continue;
    const std::string name = force->pair_match_ptr(style);
    if (force->pair->compute_flag != 0) {
      refuse_if_listed(find_style("pair", name), "pair style", name);
    }
  }
  if (ours.empty()) {
    error->all(FLERR,
               "Fix shf finds no active DPD style in pair style '{}': add one, such as dpd/shf or "
               "dpd/tstat/shf",
               force->pair_style);
  }
}

Role OtherFixes::admit(Fix& fix) {
  if (std::string(fix.style) == self_.style) {
    error->all(FLERR,
               "Fix shf couples all its atoms, and cannot run beside {}: use one fix on the union "
               "of the groups",
               name_of(fix));
  }
  const int hooks = modify->get_fix_mask(&fix);
  const StyleRow* row = find_style("fix", table_name(fix, hooks));
  const Role role = row != nullptr ? row->role : role_without_row(fix.style);

  if (fix.time_integrate != 0 || role == Role::kBondConstraint) {
    if (is_dynamic(self_) || is_dynamic(fix)) {
      dynamic_rivals_.push_back(&fix);  // the members are chosen only after this
    } else {
      refuse_shared_atoms(fix);
    }
  }
  const std::string owner = "fix " + std::string(fix.id);
  refuse_if_listed(row, owner, fix.style);
  if (role == Role::kPrescribesMotion && ignores_forces(fix)) {
    prescribed_groups_ |= fix.groupbit;
  } else if (fix.time_integrate != 0) {
    refuse_if_listed(find_style("fix", "nve"), owner, fix.style);
    integrated_groups_ |= fix.groupbit;
    integrators_.push_back(&fix);
  }
  may_add_early_forces_ |= role == Role::kUnchecked && !needs_no_row(fix.style) &&
                           (hooks & (Hook::PRE_FORCE | Hook::PRE_REVERSE)) != 0;

  if ((hooks & Hook::END_OF_STEP) != 0 && (role == Role::kObserver || role == Role::kUnchecked)) {
    observers_.push_back(&fix);
  }
  if (role == Role::kUnchecked && !needs_no_row(fix.style) &&
      (hooks & hooks_that_matter(kind_)) != 0 && warned_of_.insert(name_of(fix)).second &&
      comm->me == 0) {
    error->warning(FLERR,
                   "This scheme of fix shf has not been checked beside {}: compare with fix nve at "
                   "a short timestep",
                   name_of(fix));
  }
  return role;
}

void OtherFixes::refuse_if_listed(const StyleRow* row, const std::string& owner,
                                  const std::string& style) const {
  if (row == nullptr || (row->refused_by & kind_) == 0) return;
  error->all(FLERR, "Fix shf cannot run beside {} '{}', because {}: {}", owner, style,
             std::string(row->reason), row->remedy_for(style));
}

void OtherFixes::refuse_shared_atoms(const Fix& fix) const {
  if (!share_atoms(lmp, self_.groupbit, fix.groupbit)) return;
  if (fix.time_integrate == 0) {
    error->all(FLERR, "Fix shf cannot keep the constraints of {}: use stiff bonds, or fix nve",
               name_of(fix));
  }
  if (is_among(fix.style, styles::kNoseHooverBarostats)) {
    error->all(
        FLERR,
        "Fix shf and {} would both move the same atoms: for constant pressure, replace that fix "
        "by 'fix {} all shf/press iso Pstart Pstop Pdamp', or its aniso, x, y or z forms",
        name_of(fix), fix.id);
  }
  const bool needs_other_scheme = !is_among(fix.style, "move nve/noforce") &&
                                  (find_style("fix", "nve")->refused_by & kind_) != 0;
  error->all(FLERR,
             "Fix shf and {} would both move the same atoms: unfix one, or give them separate "
             "groups{}",
             name_of(fix), needs_other_scheme ? " and use fix shf shadow or gw" : "");
}

void OtherFixes::check_dynamic_groups() const {
  for (const Fix* fix : dynamic_rivals_) refuse_shared_atoms(*fix);
}

Role OtherFixes::role_of(const Fix& fix) const {
  for (const auto& [known, role] : roles_) {
    if (known == &fix) return role;
  }
  return Role::kUnchecked;
}

std::vector<Fix*> OtherFixes::with_role(Role role) const {
  std::vector<Fix*> found;
  for (const auto& [fix, its_role] : roles_) {
    if (its_role == role) found.push_back(fix);
  }
  return found;
}

// That LAMMPS tallies the energy says little: any fix with a variable may make it do so on each
// step.
bool OtherFixes::is_step_observed(const StepDivision& division) const {
  if (!division.is_last()) return false;
  return output->next == update->ntimestep ||
         std::any_of(observers_.begin(), observers_.end(), [&](const Fix* fix) {
           return fix->nevery > 0 && update->ntimestep % fix->nevery == 0;
         });
}

// A time limit can end the run after any step, and fix srp then reorders the atoms in post_run.
bool OtherFixes::act_between_steps(const StepDivision& division) const {
  const LAMMPS_NS::bigint step = update->ntimestep;
  const bool is_last = division.is_last();
  if (is_last && (output->next == step || update->laststep == step)) return true;
  for (int k = 0; k < modify->nfix; ++k) {
    const Fix& fix = *modify->fix[k];
    const int hooks = &fix == &self_ ? 0 : modify->fmask[k];
    const bool ends_step = (is_last && step % std::max(fix.nevery, 1) == 0) ||
                           (division.steps > 1 && ends_each_inner_step(fix));
    if ((hooks & (Hook::INITIAL_INTEGRATE | Hook::FINAL_INTEGRATE)) != 0 ||
        ((hooks & Hook::POST_RUN) != 0 && is_last) ||
        ((hooks & Hook::END_OF_STEP) != 0 && ends_step)) {
      return true;
    }
  }
  return false;
}

// The box of fix deform is a function of the time, so its interval only saves work.
bool OtherFixes::ends_each_inner_step(const Fix& fix) const {
  return takes_part(fix) && (fix.nevery == 1 || is_among(fix.style, "deform"));
}

bool OtherFixes::may_change_potential() const {
  return std::any_of(roles_.begin(), roles_.end(), [&](const auto& entry) {
    const auto& [fix, role] = entry;
    if (role == Role::kBystander) return !is_among(fix->style, styles::kKeepersOfPotential);
    return role == Role::kUnchecked &&
           (!needs_no_row(fix->style) || is_among(fix->style, "NEIGH_HISTORY"));
  });
}

bool OtherFixes::is_dynamic(const Fix& fix) const {
  return group->dynamic[fix.igroup] != 0;
}

// Fix move integrates a NULL component from the force, and does not say which those are. So we let
// it kick a copy of the atoms, at rest, with a made-up force. It keeps nothing of that.
bool OtherFixes::ignores_forces(Fix& mover) const {
  if (!is_among(mover.style, "move")) return true;
  const std::size_t count = 3 * static_cast<std::size_t>(atom->nlocal);
  std::vector<double> velocity(count);
  std::vector<double> push(count);
  for (int i = 0; i < atom->nlocal; ++i) {
    set_at(push.data(), i, {1, 1, domain->dimension == 3 ? 1. : 0.});
  }
  const auto swap_with_atoms = [&] {
    std::swap_ranges(velocity.begin(), velocity.end(), flat(atom->v));
    std::swap_ranges(push.begin(), push.end(), flat(atom->f));
  };
  mover.init();
  swap_with_atoms();
  mover.final_integrate();
  swap_with_atoms();
  return !on_any_rank(velocity != std::vector<double>(count), world);
}

}  // namespace shf
