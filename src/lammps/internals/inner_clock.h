// The time as fixes and variables see it in an inner step. LAMMPS's count of steps stands still
// there. So the timestep becomes the inner one, and the start and the end of the run move away from
// the count, until they are as many inner steps from it as they should be. Ramps and all that is
// reckoned from the start of the run are then right, with no knowledge of who reckons it.
//
// This assumes that fix move reckons from the one step in its restart record, which `origin_of`
// checks as far as it can.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "lammps/host/step_division.h"
#include "lammps/internals/step_variables.h"

namespace shf {

class InnerClock : protected LAMMPS_NS::Pointers {
 public:
  // Sets LAMMPS's clock to the inner time, or back, for a while. An undivided step has only one.
  class Scope {
   public:
    Scope(InnerClock& clock, bool is_inner) : clock_(clock), was_inner_(clock.set(is_inner)) {}
    ~Scope() { clock_.set(was_inner_); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    InnerClock& clock_;
    bool was_inner_;
  };

  // Within the inner time, gives the present step another number for the call of one fix.
  class Renumbering {
   public:
    Renumbering(InnerClock& clock, LAMMPS_NS::Fix& fix);
    ~Renumbering();
    Renumbering(const Renumbering&) = delete;
    Renumbering& operator=(const Renumbering&) = delete;

   private:
    InnerClock& clock_;
    LAMMPS_NS::Fix& fix_;
    LAMMPS_NS::bigint shift_;
    LAMMPS_NS::bigint next_reneighbor_;
  };

  using Pointers::Pointers;

  // Collective. Since the last run, variables and fixes may have been defined anew.
  void begin_run();

  // It may change only while the clock shows LAMMPS's own time.
  StepDivision division;

 private:
  // Returns whether it showed the inner time.
  bool set(bool is_inner);
  void show_inner_time();
  void shift_steps(LAMMPS_NS::bigint shift);
  [[nodiscard]] LAMMPS_NS::bigint shift_for(const LAMMPS_NS::Fix& fix) const;
  [[nodiscard]] LAMMPS_NS::bigint origin_of(LAMMPS_NS::Fix& mover) const;
  [[nodiscard]] std::array<LAMMPS_NS::bigint*, 5> landmarks() const;

  StepVariables variables_{lmp};
  std::vector<std::pair<const LAMMPS_NS::Fix*, LAMMPS_NS::bigint>> origins_;
  bool is_inner_ = false;
  std::array<LAMMPS_NS::bigint, 5> own_landmarks_{};
};

}  // namespace shf
