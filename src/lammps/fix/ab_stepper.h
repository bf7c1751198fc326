// The SV-AB schemes: half a kick, a drift, and half a kick.
//
// LAMMPS evaluates forces once a step, with drag at the velocity that the second half-kick needs,
// as far as that is known. Drag is linear, so whatever else a scheme needs is a correction: the
// drag at a difference of velocities, over the same pairs. Between steps, LAMMPS's force is the one
// that the next half-kick will use.
#pragma once

#include <vector>

#include "lammps/fix/stepper.h"
#include "step/ab.h"

namespace shf {

class AbStepper : public Stepper {
 public:
  explicit AbStepper(const Context& context);

  void drift() override;
  void prepare_forces() override;
  void amend(const PairDpd& pair, ForceJob& job) override;
  void kick(int eflag, int vflag) override;

 private:
  [[nodiscard]] AbState state();
  void add_independent_noise(const NoiseClock& clock, ForceJob& job);
  void complete(std::vector<double>& noise);
  void kick_and_correct();
  void report_mean_force();

  const AbParameters p_;
  const bool is_single_pass_;
  // See AbState. With a single pass, the two are one array.
  PerAtomArrays::Array& prediction_;
  PerAtomArrays::Array& drag_offset_;
  bool has_drag_offset_ = false;
  Field next_shift_;
  Field mean_shift_;
  Mobility mobility_;

  // For `noise independent`, as forces: the next half-kick's noise less the last one's, and the
  // next whole step's less its first half's.
  std::vector<double> noise_change_;
  std::vector<double> later_noise_;
  bool is_set_up_ = true;
};

}  // namespace shf
