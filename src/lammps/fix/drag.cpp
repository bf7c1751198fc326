#include "lammps/fix/drag.h"

#include <algorithm>

#include "atom.h"
#include "force.h"

#include "lammps/pair/pair_tally.h"

namespace shf {

void Drag::init(const std::vector<PairDpd*>& pairs) {
  pairs_ = pairs;
  lists_.resize(pairs.size());
}

std::size_t Drag::place_of(const PairDpd& pair) const {
  return std::find(pairs_.begin(), pairs_.end(), &pair) - pairs_.begin();
}

void Drag::leave_out(int groups) {
  if (groups == 0) return;
  std::vector<bool> is_left_out(atom->nlocal + atom->nghost);
  for (std::size_t i = 0; i < is_left_out.size(); ++i) {
    is_left_out[i] = (atom->mask[i] & groups) != 0;
  }
  for (FrictionList& list : lists_) list.mute(is_left_out);
}

void Drag::fit(Field& field) const {
  field.resize(atom->nlocal + atom->nghost);
}

void Drag::drag(Field& velocity, Field& out) {
  whole_drag(velocity, out, [](std::size_t) { return Tally(); });
  constraints_.apply(Rows::of(out));
}

void Drag::add_to_forces(Field& velocity) {
  double* f = flat(atom->f);
  if (constraints_.is_empty() && !pairs_[0]->pushes_ghosts()) {
    ghosts_.copy_to_ghosts(Rows::of(velocity));
    for (FrictionList& list : lists_) list.add_drag(velocity, f);
  } else {
    drag(velocity, scratch_);
    for (int i = 0; i < atom->nlocal; ++i) add_at(f, i, scratch_[i]);
  }
}

void Drag::whole_drag(Field& velocity, Field& out,
                      const std::function<Tally(std::size_t)>& tally_of) {
  ghosts_.copy_to_ghosts(Rows::of(velocity));
  out.resize(velocity.size());
  zero(out.data(), out.size());
  for (std::size_t k = 0; k < lists_.size(); ++k) lists_[k].add_drag(velocity, out, tally_of(k));
  collect(Rows::of(out));
}

void Drag::add_to_pair_virial(Field& velocity) {
  LAMMPS_NS::Pair& whole = *force->pair;
  if (whole.vflag_either == 0) return;
  whole_drag(velocity, scratch_, [&](std::size_t k) { return virial_into(*pairs_[k]); });
  if (&whole == pairs_[0]) return;

  // A hybrid has already added up its sub-styles.
  Tally tally = virial_into(whole);
  if (whole.cvflag_atom != 0) {
    tally.observer = [&](Index first, Index second, const Quad& r, const Quad& f, double) {
      const std::array virial = {r.x * f.x, r.y * f.y, r.z * f.z, r.x * f.y, r.x * f.z,
                                 r.y * f.z, r.x * f.y, r.x * f.z, r.y * f.z};
      for (const Index i : {first, second}) {
        if (i >= static_cast<Index>(atom->nlocal) && !pairs_[0]->pushes_ghosts()) continue;
        for (std::size_t c = 0; c < virial.size(); ++c) whole.cvatom[i][c] += virial[c] / 2;
      }
    };
  }
  whole_drag(velocity, scratch_, [&](std::size_t) { return tally; });
}

void Drag::collect(Rows rows) {
  if (pairs_[0]->pushes_ghosts()) ghosts_.add_to_owners(rows);
}

std::size_t Drag::bytes() const {
  std::size_t bytes = 0;
  for (const FrictionList& list : lists_) bytes += list.bytes();
  return bytes;
}

}  // namespace shf
