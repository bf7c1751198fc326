// The styles that share a run with fix shf, and the combinations that cannot be right.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "core/scheme_options.h"
#include "lammps/host/queries.h"
#include "lammps/host/step_division.h"
#include "lammps/host/style_table.h"

namespace shf {

class OtherFixes : protected LAMMPS_NS::Pointers {
 public:
  OtherFixes(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& self) : Pointers(lmp), self_(self) {}

  // Before each run, with the pair styles whose drag the scheme can drive. Stops all ranks with an
  // error that names the cause and the remedy, if there is one.
  void survey(SchemeKind kind, const std::vector<LAMMPS_NS::Pair*>& ours);
  // On each step, since dynamic groups may have come to overlap.
  void check_dynamic_groups() const;

  [[nodiscard]] Role role_of(const LAMMPS_NS::Fix& fix) const;
  [[nodiscard]] std::vector<LAMMPS_NS::Fix*> with_role(Role role) const;
  // Whether anything may look at the forces, the ghosts or the neighbours when this step ends.
  [[nodiscard]] bool is_step_observed(const StepDivision& division) const;
  // Whether a fix, output or the end of the run comes between this step's kick and the next drift.
  [[nodiscard]] bool act_between_steps(const StepDivision& division) const;
  // Whether a fix may add forces before post_force, where we cannot tell them from bonded ones.
  [[nodiscard]] bool may_add_early_forces() const { return may_add_early_forces_; }
  // Whether a fix may change the styles' potential other than by a drift, or a style may have none.
  [[nodiscard]] bool may_change_potential() const;
  // Names a style that implicit drag in the shadow scheme cannot run beside; empty if there is
  // none.
  [[nodiscard]] const std::string& obstacle_to_implicit_drag() const {
    return obstacle_to_implicit_;
  }

  // Whether the fix acts in each inner step, and not only once a step.
  [[nodiscard]] bool takes_part(const LAMMPS_NS::Fix& fix) const {
    return std::find(participants_.begin(), participants_.end(), &fix) != participants_.end();
  }
  [[nodiscard]] bool ends_each_inner_step(const LAMMPS_NS::Fix& fix) const;
  // Whether one of those may read an energy or a pressure.
  [[nodiscard]] bool may_read_tallies() const { return may_read_tallies_; }
  // Names a style that would have to act in each inner step, and cannot; empty if there is none.
  [[nodiscard]] const std::string& obstacle_to_inner_steps() const { return obstacle_to_inner_; }
  // The fixes that choose the members of dynamic groups.
  [[nodiscard]] const std::vector<LAMMPS_NS::Fix*>& dynamic_groups() const { return choosers_; }

  // The fixes that integrate atoms from their forces.
  [[nodiscard]] const std::vector<LAMMPS_NS::Fix*>& integrators() const { return integrators_; }
  // Bits of the groups that other fixes integrate from their forces.
  [[nodiscard]] int integrated_groups() const { return integrated_groups_; }
  // Bits of those that other fixes move regardless of forces.
  [[nodiscard]] int prescribed_groups() const { return prescribed_groups_; }

 private:
  void check_pair_styles(const std::vector<LAMMPS_NS::Pair*>& ours) const;
  Role admit(LAMMPS_NS::Fix& fix);
  void sort_out_inner_steps();
  void refuse_if_listed(const StyleRow* row, const std::string& owner,
                        const std::string& style) const;
  void refuse_shared_atoms(const LAMMPS_NS::Fix& fix) const;
  [[nodiscard]] bool is_dynamic(const LAMMPS_NS::Fix& fix) const;
  [[nodiscard]] bool ignores_forces(LAMMPS_NS::Fix& mover) const;

  const LAMMPS_NS::Fix& self_;
  SchemeKind kind_ = kOnePass;
  std::vector<std::pair<LAMMPS_NS::Fix*, Role>> roles_;
  std::vector<const LAMMPS_NS::Fix*> dynamic_rivals_;
  std::vector<const LAMMPS_NS::Fix*> observers_;
  int integrated_groups_ = 0;
  int prescribed_groups_ = 0;
  std::vector<LAMMPS_NS::Fix*> integrators_;
  bool may_add_early_forces_ = false;
  std::string obstacle_to_implicit_;
  std::vector<const LAMMPS_NS::Fix*> participants_;
  std::vector<LAMMPS_NS::Fix*> choosers_;
  bool may_read_tallies_ = false;
  std::string obstacle_to_inner_;
  std::set<std::string> warned_of_;
};

}  // namespace shf
