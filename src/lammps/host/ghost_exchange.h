// Exchanges a fix's own per-atom numbers between owners and ghosts.
#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>

#include "comm.h"
#include "fix.h"

#include "core/rows.h"

namespace shf {

// LAMMPS calls the fix to pack and unpack, and the fix passes the calls on to here. Only
// differences of velocities and forces travel this way, so a sheared boundary has nothing to add to
// them.
class GhostExchange {
 public:
  static constexpr int kWidestForward = 3;
  static constexpr int kWidestReverse = 6;

  // The Comm object is replaced by `comm_style`, so it is looked up on each use.
  GhostExchange(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Fix* fix) : lmp_(lmp), fix_(fix) {}

  void copy_to_ghosts(Rows vectors) {
    rows_ = vectors;
    lmp_->comm->forward_comm(fix_);
  }

  void add_to_owners(Rows rows) {
    if (rows.width > kWidestReverse) throw std::logic_error("Rows are wider than kWidestReverse");
    rows_ = rows;
    lmp_->comm->reverse_comm(fix_, rows.width);
  }

  int pack_forward(int count, const int* atoms, double* buffer) const {
    for (int k = 0; k < count; ++k) set_at(buffer, k, quad_at(rows_[atoms[k]], 0));
    return kWidestForward * count;
  }

  void unpack_forward(int count, int first, const double* buffer) const {
    for (int k = 0; k < count; ++k) set_at(rows_[first + k], 0, quad_at(buffer, k));
  }

  int pack_reverse(int count, int first, double* buffer) const {
    if (rows_.stride == 3) {
      std::copy_n(rows_[first], 3 * count, buffer);
      return 3 * count;
    }
    for (int k = 0; k < count; ++k) buffer = std::copy_n(rows_[first + k], rows_.width, buffer);
    return rows_.width * count;
  }

  void unpack_reverse(int count, const int* atoms, const double* buffer) const {
    if (rows_.width == 3) {
      for (int k = 0; k < count; ++k) add_at(rows_[atoms[k]], 0, quad_at(buffer, k));
      return;
    }
    for (int k = 0; k < count; ++k) {
      for (int c = 0; c < rows_.width; ++c) rows_[atoms[k]][c] += *buffer++;
    }
  }

 private:
  LAMMPS_NS::LAMMPS* lmp_;
  LAMMPS_NS::Fix* fix_;
  Rows rows_;
};

}  // namespace shf
