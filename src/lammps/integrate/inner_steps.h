// Divides LAMMPS's step into whole steps of the scheme. LAMMPS reneighbors and calls the styles for
// the last of them, and this does so for the others. In all of them it calls the other fixes.
#pragma once

#include <functional>

#include "lammps/integrate/stepper.h"
#include "lammps/internals/hook_list.h"

namespace shf {

// All calls are collective.
class InnerSteps : public StepPart {
 public:
  using OwnPart = std::function<void()>;

  explicit InnerSteps(const StepContext& context);

  // When LAMMPS makes its lists of hooks anew.
  void forget_hooks();
  // A set-up counts as the last inner step of a step.
  void begin_setup();
  void finish_setup();
  void end_run();

  // At LAMMPS's own time. The number of inner steps is that of the options. If that changes within
  // a step, the rest of the step follows as closely as whole inner steps allow.
  void begin_step();
  void go_on();
  [[nodiscard]] InnerClock::Scope inner_time() const { return {forces_.turns.clock, true}; }

  // The stages of an inner step, at the inner time. Each calls the fixes with that hook, and
  // `own_part` in the turn of fix shf. Under a scheme that never divides a step or moves atoms
  // after the others, LAMMPS calls the fixes itself.
  void initial_integrate(int vflag, const OwnPart& own_part);
  void post_integrate(const OwnPart& own_part);
  void evaluate_styles(const ForceWork& work);
  void final_integrate(const OwnPart& own_part);
  void end_of_step();

  // Of what LAMMPS's step tallies, the part that a fix may read in each inner step.
  [[nodiscard]] int tallies_for_fixes(int flag) const {
    return others_.may_read_tallies() ? flag : 0;
  }

 private:
  template <class Call>
  void call(const HookList& list, const OwnPart& own_part, Call hook);
  void divide(LAMMPS_NS::bigint steps, LAMMPS_NS::bigint steps_left);
  void tell_styles_the_step();
  void take_back_pull();

  HookList initial_integrate_;
  HookList post_integrate_;
  HookList final_integrate_;
  HookList end_of_step_;
  std::vector<LAMMPS_NS::Fix*> unready_bodies_;  // their set-up has missed some forces
  bool is_clock_ready_ = false;
  bool is_after_setup_ = false;  // of a divided step
  bool is_under_way_ = false;    // from the first step of a run to its end
  StepDivision told_;            // as the other styles know it
};

}  // namespace shf
