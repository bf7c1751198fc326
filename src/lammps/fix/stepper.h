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
    int group_bit;
    SchemeOptions options;
    GhostExchange& ghosts;
    PerAtomArrays& arrays;
  };

  explicit Stepper(const Context& context);

  void init(const OtherFixes& others);

  // The stages of a step, in order. A run's set-up has the middle two, and then finish_setup.
  virtual void start_step() = 0;
  virtual void before_forces() = 0;
  virtual void amend(const PairDpd& pair, ForceJob& job) = 0;
  virtual void finish_step(int eflag, int vflag) = 0;
  virtual void finish_setup() {}
  // When all integrators have moved their atoms.
  virtual void after_all_moved() {}

  // What one step leaves for the next, apart from positions and velocities; null if nothing.
  virtual PerAtomArrays::Array* history() { return nullptr; }

  [[nodiscard]] const SolverReport& last_solve() const { return last_solve_; }
  [[nodiscard]] std::size_t bytes() const { return drag_.bytes(); }

 protected:
  [[nodiscard]] Movers movers() const;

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
  OtherFixes others_;
  Drag drag_;

 private:
  ConjugateGradient solver_;
  SolverReport last_solve_;
  std::vector<double> rates_;
  Field solution_;
};

}  // namespace shf
