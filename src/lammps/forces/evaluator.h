// The one place where fix shf gets forces. The whole force ends up in LAMMPS's array, and the parts
// that a ForceWork asks for end up here. All calls are collective.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "lammps/forces/drag.h"
#include "lammps/forces/fix_forces.h"
#include "lammps/forces/force_work.h"
#include "lammps/forces/vectorised_bonded.h"
#include "lammps/pair/pair_dpd.h"

namespace shf {

class ForceEvaluator : protected LAMMPS_NS::Pointers {
  std::shared_ptr<DpdParts> shared_dpd_;  // the pair styles may outlive us

 public:
  enum class Ghosts : std::uint8_t { kInPlace, kToBeMoved };

  ForceEvaluator(PerAtomFix& owner, const OtherFixes& others);

  // Before each run: finds the styles.
  void init();
  [[nodiscard]] const std::vector<PairDpd*>& dpd_styles() const { return dpd_styles_; }
  // Whether there are bonded styles, and they may be evaluated out of turn. If there are some that
  // may not, the obstacle names the reason.
  [[nodiscard]] bool has_bonded() const;
  [[nodiscard]] const std::string& bonded_obstacle() const { return bonded_obstacle_; }

  // Once a step LAMMPS calls the styles itself, between `begin` and `end_styles`. When it has sent
  // the forces on ghosts to their owners, `find_parts` does the rest, and then come the `fixes`.
  void begin(const ForceWork& work);
  void end_styles() { dpd.close(); }
  void find_parts();
  [[nodiscard]] const ForceWork& work() const { return work_; }

  // Out of turn: all of that, with new ghosts and lists, and with the fixes that have no memory.
  void evaluate(const ForceWork& work);
  // Out of turn: the bonded styles alone, on LAMMPS's lists. The whole force stays as it is.
  void evaluate_bonded(Ghosts ghosts, std::vector<double>& forces, int eflag = 0);

  // The parts. Vectors have x, y, z for each owned atom.
  DpdParts& dpd;
  std::vector<double> bonded;
  std::vector<double> other_styles;  // empty if there are none
  double potential = 0;              // this rank's share of that of the styles
  FixTurns turns;
  FixForces fixes;
  Drag drag;

 private:
  [[nodiscard]] std::string find_bonded_obstacle() const;
  void evaluate_potential();
  void call_styles_out_of_turn(int eflag, int vflag);
  void subtract_dpd_styles(std::vector<double>& rest) const;

  PerAtomFix& owner_;
  const OtherFixes& others_;
  VectorisedBonded vectorised_;
  std::vector<PairDpd*> dpd_styles_;
  std::string bonded_obstacle_;
  bool has_other_pairs_ = false;  // kspace counts as one
  ForceWork work_;
  std::vector<double*> force_rows_;  // of the vector that last took the bonded forces
};

}  // namespace shf
