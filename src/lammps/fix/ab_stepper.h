// The SV-AB schemes: half a kick, a drift, and half a kick.
//
// LAMMPS evaluates forces once a step, with drag at the velocity that the second half-kick needs,
// as far as that is known. Drag is linear, so whatever else a scheme needs is a correction: the
// drag at a difference of velocities, over the same pairs. Between steps, LAMMPS's force is the one
// that the next half-kick will use.
#pragma once

#include <vector>

#include "lammps/fix/stepper.h"

namespace shf {

class AbStepper : public Stepper {
 public:
  explicit AbStepper(const Context& context);

  void start_step() override;
  void before_forces() override;
  void amend(const PairDpd& pair, ForceJob& job) override;
  void finish_step(int eflag, int vflag) override;
  [[nodiscard]] bool watches_fixes() const override {
    return has_constraints_ && options_.kind() != kOnePass;
  }
  std::vector<PerAtomArrays::Array*> history() override { return {&lag_}; }

 private:
  void predict();
  void add_independent_noise(const NoiseClock& clock, ForceJob& job);
  void finish_setup();
  void complete(std::vector<double>& noise);
  void kick_and_correct();

  const AbParameters p_;
  const bool is_single_pass_;
  // Velocities are kept relative to v, so that they follow it across a sheared boundary.
  PerAtomArrays::Array& lag_;   // the prediction for the next step's first half-kick
  PerAtomArrays::Array& lead_;  // where the force evaluation takes the drag; in gw, lag_ itself
  bool has_lead_ = false;
  Field shift_;
  Field correction_;

  // For `noise independent`, as forces: the next half-kick's noise less the last one's, and the
  // next whole step's less its first half's.
  std::vector<double> renewal_;
  std::vector<double> foresight_;
  bool is_set_up_ = true;
};

}  // namespace shf
