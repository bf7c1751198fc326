// When `fix shf auto` changes its choice. It shortens the step as soon as that is needed, and
// lengthens it with caution. Like the Monitor, it is the same on any ranks and over restarts.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "step/choice.h"
#include "step/heat_tally.h"
#include "step/monitor.h"

namespace shf {

// What a census finds, beside the measures of each atom. See Findings.
struct Survey {
  Census census;
  double h = 0;
  double stiffest_bond = 0;
  Rates rates;               // only a set-up has that of the walls
  double exchanges = 0;      // in all, as LAMMPS has counted them
  double heat = 0;           // of all atoms, in kT
  double steps_of_heat = 0;  // in which that was measured, if in any
};

class Governor {
 public:
  explicit Governor(Monitor& monitor) : monitor_(monitor) {}

  // The next four may change the choice.
  // Before the first step of a system that is new, or has been changed.
  void note_start(const Survey& survey, const Circumstances& circumstances);
  void note(const Survey& survey, const Circumstances& circumstances);
  // The largest square of a kick by the present forces along an axis, in thermal speeds. Tells
  // whether that is so large that the step had to be shortened.
  bool note_kick(double square, bool is_at_start, const Circumstances& circumstances);
  // The demands may be new, or something may stand in the way of the choice.
  void fit_to(const Circumstances& circumstances);

  // Whether the heat could be so large as to matter, as far as has been measured.
  [[nodiscard]] bool wants_heat(const Circumstances& circumstances) const;
  [[nodiscard]] Chooser chooser(const Circumstances& circumstances, Doubt doubt) const;
  // That with which the present choice was made, or last confirmed.
  [[nodiscard]] const std::optional<Chooser>& grounds() const { return grounds_; }

  void write(RecordWriter& record) const { record.put(state_); }
  void read(RecordReader& record) { state_ = record.get<State>(); }

  Choice choice;

 private:
  [[nodiscard]] Findings findings(Doubt doubt) const;
  void learn_from_surprise();
  void forget_surprises(int steps);
  void count_exchanges(const Survey& survey);
  void choose(const Circumstances& circumstances, Findings findings);

  // As it stands in a restart file.
  struct State {
    std::array<HeatTally, 2> heat;    // without substeps, and with
    std::array<double, 3> demands{};  // the timestep, the accuracy, and 1 beside insertions
    Rates rates;
    // Steps that seemed safe have gone wrong so many times, and so must stay below this for a
    // while.
    double surprises = 0;
    double longest = INFINITY;
    double shortened_to = 0;       // by the last of them
    double settled_stiffness = 0;  // the last such s, over h^4
    double exchanges_counted = -1;
    double exchanges = 0;  // these two are recent sums
    double atom_time = 0;
  };

  Monitor& monitor_;
  State state_;
  std::optional<Chooser> grounds_;
};

}  // namespace shf
