// A fix with numbers of its own for each atom. This answers LAMMPS's calls to move them about.
#pragma once

#include <algorithm>

#include "core/rows.h"
#include "lammps/host/queries.h"
#include "step/per_atom_arrays.h"

namespace shf {

class PerAtomFix : public LAMMPS_NS::Fix {
 public:
  PerAtomFix(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg) : Fix(lmp, narg, arg) {
    comm_forward = 3;
    comm_reverse = 6;
    create_attribute = 1;
    arrays.grow(atom->nmax);
  }
  ~PerAtomFix() override {
    if (follows_atoms_) atom->delete_callback(id, LAMMPS_NS::Atom::GROW);
    if (restart_peratom != 0) atom->delete_callback(id, LAMMPS_NS::Atom::RESTART);
  }
  PerAtomFix(const PerAtomFix&) = delete;
  PerAtomFix& operator=(const PerAtomFix&) = delete;

  [[nodiscard]] LAMMPS_NS::LAMMPS* host() const { return lmp; }

  // Both are collective. Only differences of velocities, forces and virials travel this way, so a
  // sheared boundary has nothing to add to them.
  void copy_to_ghosts(Rows vectors) {
    rows_ = vectors;
    comm->forward_comm(this);
  }
  void add_to_owners(Rows rows) {
    rows_ = rows;
    comm->reverse_comm(this, rows.width);
  }

  void grow_arrays(int atoms) override { arrays.grow(atoms); }
  void copy_arrays(int from, int to, int /*delflag*/) override { arrays.copy(from, to); }
  void set_arrays(int i) override { arrays.zero(i); }
  int pack_exchange(int i, double* buffer) override { return arrays.pack(i, buffer); }
  int unpack_exchange(int i, double* buffer) override { return arrays.unpack(i, buffer); }

  int pack_forward_comm(int n, int* atoms, double* buffer, int /*pbc_flag*/,
                        int* /*pbc*/) override {
    for (int k = 0; k < n; ++k) set_at(buffer, k, rows_.vector(atoms[k]));
    return 3 * n;
  }
  void unpack_forward_comm(int n, int first, double* buffer) override {
    for (int k = 0; k < n; ++k) rows_.set(first + k, quad_at(buffer, k));
  }
  int pack_reverse_comm(int n, int first, double* buffer) override {
    if (rows_.width == 3) {
      for (int k = 0; k < n; ++k) set_at(buffer, k, rows_.vector(first + k));
    } else {
      std::copy_n(rows_[first], rows_.width * n, buffer);  // only vectors have room between them
    }
    return rows_.width * n;
  }
  void unpack_reverse_comm(int n, int* atoms, double* buffer) override {
    for (int k = 0; rows_.width == 3 && k < n; ++k) add_at(rows_[atoms[k]], 0, quad_at(buffer, k));
    for (int k = 0; rows_.width != 3 && k < n; ++k) {
      for (int c = 0; c < rows_.width; ++c) rows_[atoms[k]][c] += *buffer++;
    }
  }

  PerAtomArrays arrays;

 protected:
  // Call it last in the constructor, when all arrays are declared and nothing can fail.
  void follow_atoms(bool into_restart_files) {
    follows_atoms_ = true;
    maxexchange = arrays.widest();
    restart_peratom = into_restart_files ? 1 : 0;
    atom->add_callback(LAMMPS_NS::Atom::GROW);
    if (into_restart_files) atom->add_callback(LAMMPS_NS::Atom::RESTART);
  }

 private:
  bool follows_atoms_ = false;
  Rows rows_;
};

}  // namespace shf
