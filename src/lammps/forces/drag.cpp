#include "lammps/forces/drag.h"

#include <cmath>
#include <string>

#include "lammps/host/stability.h"
#include "lammps/pair/pair_tally.h"

namespace shf {

void Drag::leave_out(int groups) {
  if (groups == 0) return;
  std::vector<bool> is_left_out(atom->nlocal + atom->nghost);
  for (std::size_t i = 0; i < is_left_out.size(); ++i) {
    is_left_out[i] = (atom->mask[i] & groups) != 0;
  }
  for (DpdParts::OfStyle& parts : parts_.of_style) parts.pairs.mute(is_left_out);
}

void Drag::whole_drag(Field& velocity, Field& out, const TallyOfStyle& tally_of) {
  owner_.copy_to_ghosts(Rows::of(velocity));
  out.resize(velocity.size());
  zero(out.data(), out.size());
  for (std::size_t k = 0; k < styles_.size(); ++k)
    parts_.of_style[k].pairs.add_drag(velocity, out, tally_of ? tally_of(k) : Tally());
  parts_.collect(Rows::of(out));
}

void Drag::drag(Field& velocity, Field& out) {
  whole_drag(velocity, out);
  constraints_.apply(Rows::of(out));
}

void Drag::add_to_forces(Field& velocity) {
  double* f = flat(atom->f);
  if (constraints_.is_empty() && !parts_.styles_push_ghosts) {
    owner_.copy_to_ghosts(Rows::of(velocity));
    for (DpdParts::OfStyle& parts : parts_.of_style) parts.pairs.add_drag(velocity, f);
  } else {
    drag(velocity, drag_);
    for (int i = 0; i < atom->nlocal; ++i) add_at(f, i, drag_[i]);
  }
}

void Drag::add_to_pair_virial(Field& velocity) {
  LAMMPS_NS::Pair& whole = *force->pair;
  if (whole.vflag_either == 0) return;
  whole_drag(velocity, drag_, [&](std::size_t k) { return virial_into(*styles_[k]); });
  if (&whole == styles_[0]) return;

  // A hybrid has already added up its sub-styles.
  Tally tally = virial_into(whole);
  if (whole.cvflag_atom != 0) {
    tally.observer = [&](Index first, Index second, const Quad& r, const Quad& f, double) {
      const std::array virial = {r.x * f.x, r.y * f.y, r.z * f.z, r.x * f.y, r.x * f.z,
                                 r.y * f.z, r.x * f.y, r.x * f.z, r.y * f.z};
      for (const Index i : {first, second}) {
        if (i >= static_cast<Index>(atom->nlocal) && !parts_.styles_push_ghosts) continue;
        for (std::size_t c = 0; c < virial.size(); ++c) whole.cvatom[i][c] += virial[c] / 2;
      }
    };
  }
  whole_drag(velocity, drag_, [&](std::size_t) { return tally; });
}

void Drag::add_to_thermal_tally(Field& velocity, double weight) {
  whole_drag(velocity, drag_, [&](std::size_t k) { return parts_.thermal_tally(k, weight); });
}

void Drag::solve(const Mobility& mobility, double c, const SchemeOptions& options, Field& forces) {
  last_solve = solver_.solve(*this, mobility, c, options.limits, forces);
  if (!std::isfinite(last_solve.residual)) stop_unstable(lmp, "a force is not a finite number");
  if (last_solve.converged) return;
  const char* limits =
      last_solve.residual > options.limits.tolerance ? "maxiter or tol" : "maxiter";
  error->all(FLERR,
             "Fix shf: the implicit drag did not converge at step {}: the residual is {:.3g} "
             "after {} iterations. {}",
             update->ntimestep, last_solve.residual, last_solve.iterations,
             options.is_auto ? "Ask for a smaller 'accuracy'"
                             : std::string("Raise ") + limits + ", or use a smaller timestep");
}

}  // namespace shf
