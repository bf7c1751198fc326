// LAMMPS's bond, angle, dihedral and improper styles, evaluated out of turn: for substeps, for the
// energy at other positions, and to measure their stiffness. They use the lists and ghosts that
// LAMMPS has.
#pragma once

#include <string>
#include <vector>

#include "pointers.h"

#include "lammps/bond/vectorised_bonded.h"
#include "lammps/host/ghost_exchange.h"

namespace shf {

class BondedForces : protected LAMMPS_NS::Pointers {
 public:
  // LAMMPS's own forces are put aside for as long as this lives.
  class Scope {
   public:
    explicit Scope(BondedForces& bonded);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

    // Collective. Gives the forces on owned atoms, good until the next call. The ghosts must be
    // where they belong. With an `eflag`, the styles tally their energies anew.
    double* evaluate(int eflag = 0);

   private:
    BondedForces& bonded_;
  };

  BondedForces(LAMMPS_NS::LAMMPS* lmp, GhostExchange& ghosts)
      : Pointers(lmp), ghosts_(ghosts), vectorised_(lmp) {}

  // Before each run.
  void survey();
  // Whether there are such styles, and nothing keeps us from evaluating them.
  [[nodiscard]] bool is_available() const { return exists_ && obstacle_.empty(); }
  // Names what does; empty if there is nothing.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  void require_substeps() const;

  // Collective. Evaluates them once, into `forces`.
  void evaluate_into(std::vector<double>& forces);

 private:
  [[nodiscard]] std::string find_obstacle() const;

  GhostExchange& ghosts_;
  VectorisedBonded vectorised_;
  bool exists_ = false;
  std::string obstacle_;
  std::vector<double> saved_;
};

}  // namespace shf
