// The SV-BA schemes: half a drift, a kick, and half a drift.
//
// LAMMPS evaluates forces at the midpoint. On a step that anyone looks at, the conservative forces
// are evaluated again at its end, and joined by the drag and noise that the kick applied.
#pragma once

#include <array>
#include <vector>

#include "lammps/fix/stepper.h"
#include "lammps/internals/final_state.h"

namespace shf {

class BaStepper : public Stepper {
 public:
  explicit BaStepper(const Context& context)
      : Stepper(context),
        final_state_(context.lmp, context.others),
        applied_force_(context.arrays.declare(3)),
        applied_atom_virial_(context.arrays.declare(6)) {}

  void drift() override;
  void prepare_forces() override;
  void amend(const PairDpd& pair, ForceJob& job) override;
  void kick(int eflag, int vflag) override;

 private:
  enum class Evaluation { kPlain, kWatched, kFinal };

  void move_walls(double steps);
  void correct_drag();
  Tally applied_tally(std::size_t place);
  void report_applied(std::size_t place, const Channel& channel);

  FinalState final_state_;
  Evaluation evaluation_ = Evaluation::kPlain;
  Mobility mobility_;
  Field shift_;  // from v to the velocity at which drag acts
  Field correction_;

  // The drag and noise of a watched step.
  PerAtomArrays::Array& applied_force_;
  PerAtomArrays::Array& applied_atom_virial_;
  std::vector<std::array<double, 6>> applied_virials_;  // for each pair style
};

}  // namespace shf
