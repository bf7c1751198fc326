// The drag of all the DPD styles as a linear operator, at the positions of the last force
// evaluation.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "pointers.h"

#include "kernel/pair/friction_list.h"
#include "lammps/host/ghost_exchange.h"
#include "lammps/internals/force_constraints.h"
#include "lammps/pair/pair_dpd.h"
#include "step/conjugate_gradient.h"

namespace shf {

class Drag : protected LAMMPS_NS::Pointers {
 public:
  Drag(LAMMPS_NS::LAMMPS* lmp, GhostExchange& ghosts, const ForceConstraints& constraints)
      : Pointers(lmp), ghosts_(ghosts), constraints_(constraints) {}

  void init(const std::vector<PairDpd*>& pairs);

  // During a force evaluation, for each pair style.
  void record(const PairDpd& pair, ForceJob& job) { job.friction = &lists_[place_of(pair)]; }
  // After it. The pairs of atoms in these groups then keep the drag of the evaluation.
  void leave_out(int groups);

  [[nodiscard]] std::size_t place_of(const PairDpd& pair) const;

  // Gives a field an entry for every owned and ghost atom.
  void fit(Field& field) const;

  // out = D(velocity), without what other fixes hold. Fills in the ghosts of `velocity`.
  void drag(Field& velocity, Field& out);
  // Adds the same to LAMMPS's forces.
  void add_to_forces(Field& velocity);
  // out = D(velocity) with nothing held, and with the virial of pair style k added to tally_of(k).
  void whole_drag(Field& velocity, Field& out, const std::function<Tally(std::size_t)>& tally_of);
  // Adds the virial of D(velocity) to what the pair styles report on this step, if they report any.
  void add_to_pair_virial(Field& velocity);

  // Completes what a pair style added up for each atom: the parts on ghosts go to their owners.
  void collect(Rows rows);

  template <std::size_t N>
  void sum(std::array<double, N>& values) const {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), N, MPI_DOUBLE, MPI_SUM, world);
  }

  [[nodiscard]] std::size_t bytes() const;

 private:
  GhostExchange& ghosts_;
  const ForceConstraints& constraints_;
  std::vector<PairDpd*> pairs_;
  std::vector<FrictionList> lists_;
  Field scratch_;
};

}  // namespace shf
