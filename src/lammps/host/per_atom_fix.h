// A fix with numbers of its own for each atom. This answers LAMMPS's calls to move them about.
#pragma once

#include "atom.h"
#include "fix.h"

#include "lammps/host/ghost_exchange.h"
#include "lammps/host/per_atom_arrays.h"

namespace shf {

class PerAtomFix : public LAMMPS_NS::Fix {
 public:
  PerAtomFix(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
      : Fix(lmp, narg, arg), ghosts_(lmp, this) {
    comm_forward = GhostExchange::kWidestForward;
    comm_reverse = GhostExchange::kWidestReverse;
    create_attribute = 1;
    arrays_.grow(atom->nmax);
  }

  void grow_arrays(int atoms) override { arrays_.grow(atoms); }
  void copy_arrays(int from, int to, int /*delflag*/) override { arrays_.copy(from, to); }
  void reorder_arrays(const Reordering& reordering) { arrays_.reorder(reordering); }
  void set_arrays(int i) override { arrays_.zero(i); }
  int pack_exchange(int i, double* buffer) override { return arrays_.pack(i, buffer); }
  int unpack_exchange(int i, double* buffer) override { return arrays_.unpack(i, buffer); }

  int pack_forward_comm(int n, int* atoms, double* buffer, int /*pbc_flag*/,
                        int* /*pbc*/) override {
    return ghosts_.pack_forward(n, atoms, buffer);
  }
  void unpack_forward_comm(int n, int first, double* buffer) override {
    ghosts_.unpack_forward(n, first, buffer);
  }
  int pack_reverse_comm(int n, int first, double* buffer) override {
    return ghosts_.pack_reverse(n, first, buffer);
  }
  void unpack_reverse_comm(int n, int* atoms, double* buffer) override {
    ghosts_.unpack_reverse(n, atoms, buffer);
  }

 protected:
  GhostExchange ghosts_;
  PerAtomArrays arrays_;
};

}  // namespace shf
