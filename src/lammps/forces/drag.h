// The drag of all the DPD styles as a linear operator D, over the pairs that the last evaluation
// kept. The calls that take a velocity are collective, and fill in its ghosts.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "lammps/internals/force_constraints.h"
#include "lammps/pair/pair_dpd.h"
#include "step/conjugate_gradient.h"

namespace shf {

class Drag : public DragOperator, protected LAMMPS_NS::Pointers {
 public:
  using TallyOfStyle = std::function<Tally(std::size_t)>;

  Drag(PerAtomFix& owner, const std::vector<PairDpd*>& styles, DpdParts& parts,
       const ForceConstraints& constraints)
      : Pointers(owner.host()),
        owner_(owner),
        styles_(styles),
        parts_(parts),
        constraints_(constraints) {}

  // The pairs of atoms in these groups then keep the drag of the evaluation.
  void leave_out(int groups);
  // Gives a field an entry for every owned and ghost atom.
  void fit(Field& field) const { field.resize(atom->nlocal + atom->nghost); }

  // out = D(velocity), with nothing held, and with its virial added to any tally.
  void whole_drag(Field& velocity, Field& out, const TallyOfStyle& tally_of = {});
  // The same without what other fixes hold.
  void drag(Field& velocity, Field& out) override;
  // Adds that to LAMMPS's forces.
  void add_to_forces(Field& velocity);
  // Adds the virial of D(velocity) to what the pair styles report on this step, if they report any.
  void add_to_pair_virial(Field& velocity);

  // Adds it to the parts' tally of drag and noise.
  void add_to_thermal_tally(Field& velocity, double weight);

  // Solves M y = F + c D(y), or stops with an error. `forces` is F on entry and M y - F on return.
  void solve(const Mobility& mobility, double c, const SchemeOptions& options, Field& forces);
  // F + c D(y) - M y
  [[nodiscard]] const Field& residual() const { return solver_.residual(); }
  SolverReport last_solve;

  void sum(std::array<double, 2>& values) const override { sum_over_ranks(values, world); }

 private:
  PerAtomFix& owner_;
  const std::vector<PairDpd*>& styles_;
  DpdParts& parts_;
  const ForceConstraints& constraints_;
  ConjugateGradient solver_;
  Field drag_;
};

}  // namespace shf
