// The shadow scheme: a leapfrog whose drag acts at the velocity of its shadow Hamiltonian, and
// whose state is reported in other variables. kernel/shadow_motion.h has the step; this has all
// that LAMMPS's other styles add to it.
#pragma once

#include <vector>

#include "kernel/shadow_motion.h"
#include "lammps/fix/shadow_energy.h"
#include "lammps/fix/stepper.h"

namespace shf {

class ShadowStepper : public Stepper {
 public:
  explicit ShadowStepper(const Context& context);

  void begin_run(bool is_history_stale) override;
  void start_step() override;
  void before_forces() override;
  void amend(const PairDpd& pair, ForceJob& job) override;
  void after_forces() override;
  [[nodiscard]] bool watches_fixes() const override;
  void before_fixes() override;
  void call_fix(LAMMPS_NS::Fix& fix, int vflag) override;
  void finish_step(int eflag, int vflag) override;

  std::vector<PerAtomArrays::Array*> history() override {
    return {&shift_, &recoil_, &lead_, &last_, &carry_};
  }
  [[nodiscard]] bool has_history() const override { return !is_fresh_; }
  void add_settings_to(Fingerprint& settings) const override;
  [[nodiscard]] double energy() const override { return energy_.of_fix(); }

 private:
  [[nodiscard]] ShadowState state();
  [[nodiscard]] bool is_foreign(int i) const {
    return (atom->mask[i] & others_.foreign_groups()) != 0;
  }
  [[nodiscard]] double rate_of_any(int i) const;

  void start_history();
  void note_plain_forces();
  void set_thermostat_apart();
  void correct_implicit_drag();
  void halve_random_kicks();
  [[nodiscard]] Quad foreign_imbalance();
  void keep_inside_walls();

  // See ShadowState. For an atom that another fix integrates, the carry is instead its
  // acceleration before any fix has acted, with which the next run must begin.
  PerAtomArrays::Array& shift_;
  PerAtomArrays::Array& recoil_;
  PerAtomArrays::Array& lead_;
  PerAtomArrays::Array& last_;
  PerAtomArrays::Array& carry_;
  bool is_fresh_ = true;
  double last_timestep_ = 0;

  bool is_thermal_force_zero_ = false;
  bool are_plain_forces_noted_ = false;
  bool has_random_fixes_ = false;
  bool has_mirrors_ = false;
  Field random_force_;  // from fixes such as langevin
  Field scratch_;
  ShadowEnergy energy_;
};

}  // namespace shf
