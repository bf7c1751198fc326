// What the two families of schemes have in common. doc/theory.md has their equations.
#pragma once

#include <cstddef>
#include <vector>

#include "atom.h"
#include "force.h"
#include "pointers.h"

#include "core/conjugate_gradient.h"
#include "core/scheme_options.h"
#include "kernel/motion.h"
#include "lammps/fix/drag.h"
#include "lammps/host/ghost_exchange.h"
#include "lammps/host/other_fixes.h"
#include "lammps/host/per_atom_arrays.h"

namespace shf {

class Stepper : protected LAMMPS_NS::Pointers {
 public:
  // What a stepper borrows from its fix.
  struct Context {
    LAMMPS_NS::LAMMPS* lmp;
    LAMMPS_NS::Fix& fix;
    SchemeOptions options;
    GhostExchange& ghosts;
    PerAtomArrays& arrays;
    const OtherFixes& others;
  };

  explicit Stepper(const Context& context);

  void init(const std::vector<PairDpd*>& pairs);

  virtual void begin_run(bool is_history_stale);

  // The stages of a step, in order. A run's set-up has those from before_forces to after_forces.
  virtual void start_step() = 0;
  virtual void after_all_moved() {}
  virtual void before_forces() = 0;
  virtual void amend(const PairDpd& pair, ForceJob& job) = 0;
  virtual void after_forces() {}
  // If so, it is `call_fix` that makes the post_force call of each other fix.
  [[nodiscard]] virtual bool watches_fixes() const = 0;
  virtual void before_fixes() { constraints_.clear(); }
  virtual void call_fix(LAMMPS_NS::Fix& fix, int vflag);
  virtual void finish_step(int eflag, int vflag) = 0;

  // Whether the last step has used up a reneighbouring that LAMMPS would otherwise do itself.
  [[nodiscard]] virtual bool has_reneighbored() const { return false; }

  // What one step leaves for the next, apart from positions and velocities: vectors for each atom.
  virtual std::vector<PerAtomArrays::Array*> history() { return {}; }
  [[nodiscard]] virtual bool has_history() const { return true; }
  // Whatever must not change if the history is to stay good, apart from atoms and pair styles.
  virtual void add_settings_to(Fingerprint& settings) const;
  // Collective. What the scheme adds to the potential energy.
  [[nodiscard]] virtual double energy() const { return 0; }

  [[nodiscard]] Movers movers() const;
  // Completes what the pair styles added up for each atom.
  void collect(GhostExchange::Rows rows) { drag_.collect(rows); }
  [[nodiscard]] const SolverReport& last_solve() const { return last_solve_; }
  [[nodiscard]] std::size_t bytes() const { return drag_.bytes(); }

 protected:
  // Calls visit(i, rate) for each owned atom; see Movers::rate.
  template <class Visit>
  void for_each_atom(Visit visit) const {
    const Movers atoms = movers();
    for (std::size_t i = 0; i < atoms.owned; ++i) visit(i, atoms.rate(i));
  }

  // Kicks with LAMMPS's forces and then drifts, for these times. Stops a run that has blown up.
  void kick_and_drift(double kick_time, double drift_time, Motion motion = {}) const;

  // Solves M y = f + c D(y). Returns M y, and adds c D(y) to LAMMPS's forces f.
  const Field& solve_implicit_drag(double c);

  const int group_bit_;
  const SchemeOptions options_;
  GhostExchange& ghosts_;
  PerAtomArrays& arrays_;
  const OtherFixes& others_;
  std::vector<PairDpd*> pairs_;
  bool has_constraints_ = false;
  ForceConstraints constraints_;
  Drag drag_;

 private:
  ConjugateGradient solver_;
  SolverReport last_solve_;
  std::vector<double> rates_;
  Field solution_;
};

}  // namespace shf
