#include "lammps/integrate/inner_steps.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "timer.h"

#include "core/scoped_value.h"
#include "lammps/internals/protected_members.h"
#include "lammps/internals/rigid_fixes.h"
#include "lammps/internals/verlet_calls.h"

namespace shf {

using LAMMPS_NS::bigint;
using LAMMPS_NS::Fix;
using LAMMPS_NS::Modify;

InnerSteps::InnerSteps(const StepContext& context)
    : StepPart(context),
      initial_integrate_(lmp, &Modify::n_initial_integrate, ModifyMembers::kInitialIntegrateList),
      post_integrate_(lmp, &Modify::n_post_integrate, ModifyMembers::kPostIntegrateList),
      final_integrate_(lmp, &Modify::n_final_integrate, ModifyMembers::kFinalIntegrateList),
      end_of_step_(lmp, &Modify::n_end_of_step, ModifyMembers::kEndOfStepList) {}

// ---- The start and the end of a run ----

void InnerSteps::forget_hooks() {
  for (HookList* list : {&initial_integrate_, &post_integrate_, &final_integrate_, &end_of_step_})
    list->forget();
  forces_.turns.clock.division = told_ = {update->dt};
  is_clock_ready_ = is_after_setup_ = is_under_way_ = false;
}

// Substeps and `ba` need to see where the other integrators have taken their atoms.
void InnerSteps::begin_setup() {
  unready_bodies_.clear();
  if (options_.is_shadow && !history_.is_from_old_file())
    unready_bodies_ = rigid_fixes_before_forces(lmp);
  if (options_.may_divide() || options_.needs_other_atoms_moved_first() || !unready_bodies_.empty())
    initial_integrate_.take_over(&fix_);
  if (options_.needs_other_atoms_moved_first()) {
    std::vector<Fix*>& fixes = initial_integrate_.fixes;
    const auto own = std::find(fixes.begin(), fixes.end(), &fix_);
    const auto moves_atoms = [](const Fix* fix) { return fix->time_integrate != 0; };
    std::rotate(own, own + 1, std::find_if(fixes.rbegin(), fixes.rend(), moves_atoms).base());
  }
  if (!options_.may_divide()) return;
  post_integrate_.take_over(&fix_);
  final_integrate_.take_over(&fix_);
}

void InnerSteps::finish_setup() {
  divide(options_.steps, 0);
  is_after_setup_ = division().steps > 1;
}

// LAMMPS has set up the fixes at its own time, in which fix smd has pulled on for a whole step.
void InnerSteps::take_back_pull() {
  if (!std::exchange(is_after_setup_, false)) return;
  for (Fix* fix : all_fixes(*modify)) {
    if (!is_among(fix->style, "smd")) continue;
    const std::vector<double> forces(flat(atom->f), flat(atom->f) + 3 * atom->nlocal);
    const ScopedValue<double> backwards(update->dt, division().h() - update->dt);
    fix->post_force(0);
    std::copy(forces.begin(), forces.end(), flat(atom->f));
  }
}

void InnerSteps::end_run() {
  is_under_way_ = false;
  take_back_pull();
  divide(1, 0);
  is_clock_ready_ = false;
}

// ---- The division of a step ----

void InnerSteps::begin_step() {
  is_under_way_ = true;
  take_back_pull();
  for (Fix* fix : std::exchange(unready_bodies_, {})) fix->setup(0);
  if (options_.may_divide()) end_of_step_.take_over(nullptr);  // not before: `rerun` calls these
  divide(options_.steps, options_.steps - 1);
  if (division().steps > 1) noise_clock().begin_inner_step(division().h());
}

void InnerSteps::go_on() {
  const StepDivision now = division();
  // The step falls into so many equal parts, of which one ends now. Each gets whole inner steps.
  const bigint steps_of_part = std::gcd(now.steps, now.steps_left);
  const bigint parts = now.steps / steps_of_part;
  const auto wanted = static_cast<bigint>(std::ceil(options_.steps / static_cast<double>(parts)));
  divide(parts * wanted, now.steps_left / steps_of_part * wanted - 1);
  noise_clock().begin_inner_step(division().h());
  --atom->nextsort;  // LAMMPS sorts after so many steps, and inner ones count
}

void InnerSteps::divide(bigint steps, bigint steps_left) {
  InnerClock& clock = forces_.turns.clock;
  clock.division = {update->dt, steps, steps_left};
  if (steps > 1 && !std::exchange(is_clock_ready_, true)) clock.begin_run();
  const StepDivision before = std::exchange(told_, clock.division);
  if (steps != before.steps || (steps > 1 && update->dt != before.timestep)) tell_styles_the_step();
}

// Fix move refuses a new timestep, since it would jump; the inner clock sees that it does not. The
// thermostats of rigid bodies learn of one only in a set-up.
void InnerSteps::tell_styles_the_step() {
  const InnerClock::Scope inner = inner_time();
  force->pair->reset_dt();
  for (Fix* fix : all_fixes(*modify)) {
    if (!others_.takes_part(*fix)) continue;
    is_among(fix->style, "move") ? fix->init() : fix->reset_dt();
    if (is_under_way_ && is_among(fix->style, "rigid/nvt*")) fix->setup(0);
  }
}

// ---- The stages of an inner step ----

template <class Call>
void InnerSteps::call(const HookList& list, const OwnPart& own_part, Call hook) {
  if (!list.is_taken_over()) return own_part();
  list.check();
  for (Fix* fix : list.fixes) {
    fix == &fix_ ? own_part() : forces_.turns.give(*fix, [&] { hook(*fix); });
  }
}

void InnerSteps::initial_integrate(int vflag, const OwnPart& own_part) {
  call(initial_integrate_, own_part, [&](Fix& fix) { fix.initial_integrate(vflag); });
}

void InnerSteps::post_integrate(const OwnPart& own_part) {
  call(post_integrate_, own_part, [](Fix& fix) { fix.post_integrate(); });
}

void InnerSteps::evaluate_styles(const ForceWork& work) {
  const auto give_turn = [&](Fix& fix, const std::function<void()>& hook) {
    if (&fix != &fix_) forces_.turns.give(fix, hook);
  };
  timer->stamp(LAMMPS_NS::Timer::MODIFY);
  if (neighbor->decide() == 0) {
    comm->forward_comm();
    timer->stamp(LAMMPS_NS::Timer::COMM);
  } else {
    reneighbor(lmp, give_turn);
    for (Fix* fix : all_fixes(*modify)) {
      if (fix->force_reneighbor != 0 && others_.takes_part(*fix)) fix->next_reneighbor = -1;
    }
  }
  forces_.begin(work);
  call_styles(lmp, give_turn, work.eflag, work.vflag);
  forces_.end_styles();
  for (Fix* group : others_.dynamic_groups()) give_turn(*group, [&] { group->post_force(0); });
}

void InnerSteps::final_integrate(const OwnPart& own_part) {
  call(final_integrate_, own_part, [](Fix& fix) { fix.final_integrate(); });
}

void InnerSteps::end_of_step() {
  if (!end_of_step_.is_taken_over()) return;
  for (Fix* fix : end_of_step_.fixes) {
    const auto hook = [&] { fix->end_of_step(); };
    if (division().steps > 1 && others_.ends_each_inner_step(*fix)) {
      forces_.turns.give(*fix, hook);
    } else if (update->ntimestep % fix->nevery == 0) {
      forces_.turns.give_once_a_step(hook);
    }
  }
  if (division().steps > 1) noise_clock().end_inner_step();
}

}  // namespace shf
