// Stands in for LAMMPS's Comm during a run, and makes the same ghosts several times as fast.
//
// LAMMPS's own object still moves atoms between ranks, and takes over whenever ours cannot serve.
// It then chooses the ghosts once more, from made-up positions, and so learns which atoms to send.
//
// This assumes that LAMMPS reaches its Comm only through LAMMPS::comm, and that it chooses ghosts
// as GhostSwaps does. The second is checked each time that LAMMPS takes over.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>

#include "lammps/internals/ghost_swaps.h"

namespace shf {

class OwnComm : public LAMMPS_NS::Comm {
 public:
  using Listener = std::function<void(const LAMMPS_NS::Fix&)>;

  // Collective, when LAMMPS is about to reneighbor. Does nothing under settings that we cannot
  // serve. Without `has_forces_on_ghosts`, none are sent back. The listener hears of each fix
  // that has sent numbers to the ghosts.
  static void install(LAMMPS_NS::LAMMPS* lmp, bool has_forces_on_ghosts, Listener listener);
  // Collective, when a run ends.
  static void withdraw(LAMMPS_NS::LAMMPS* lmp);
  // After an error, which leaves the ghosts in any state. The next run then gets a set-up.
  static void abandon(LAMMPS_NS::LAMMPS* lmp);
  // Of the present ghosts, if they are ours.
  static OwnImages own_images(LAMMPS_NS::LAMMPS* lmp);

  void init() override { stock().init(); }
  void setup() override;
  void exchange() override;
  void borders() override;
  void forward_comm(int dummy) override;
  void reverse_comm() override;

  void forward_comm(LAMMPS_NS::Pair* pair, int size) override { forward(pair, size); }
  void reverse_comm(LAMMPS_NS::Pair* pair, int size) override { reverse(pair, size); }
  void forward_comm(LAMMPS_NS::Fix* fix, int size) override {
    forward(fix, size);
    listener_(*fix);
  }
  void reverse_comm(LAMMPS_NS::Fix* fix, int size) override { reverse(fix, size); }
  void forward_comm(LAMMPS_NS::Compute* compute, int size) override { forward(compute, size); }
  void reverse_comm(LAMMPS_NS::Compute* compute, int size) override { reverse(compute, size); }

  // These are rare.
  void forward_comm(LAMMPS_NS::Bond* bond, int size) override { stock().forward_comm(bond, size); }
  void reverse_comm(LAMMPS_NS::Bond* bond, int size) override { stock().reverse_comm(bond, size); }
  void forward_comm(LAMMPS_NS::Dump* dump, int size) override { stock().forward_comm(dump, size); }
  void reverse_comm(LAMMPS_NS::Dump* dump, int size) override { stock().reverse_comm(dump, size); }
  void reverse_comm_variable(LAMMPS_NS::Fix* fix) override { stock().reverse_comm_variable(fix); }
  void forward_comm_array(int size, double** array) override {
    stock().forward_comm_array(size, array);
  }
  void* extract(const char* name, int& dimension) override {
    return stock().extract(name, dimension);
  }
  double memory_usage() override { return stock_->memory_usage(); }

 private:
  OwnComm(LAMMPS_NS::LAMMPS* lmp, bool has_forces_on_ghosts, Listener listener);

  // LAMMPS's own, ready to serve the present ghosts.
  Comm& stock();

  // LAMMPS gives any style as much room as the widest needs, and some rely on that.
  template <class Style>
  void forward(Style* style, int size) {
    if (!are_ghosts_ours_) return stock_->forward_comm(style, size);
    swaps_.forward(*style, std::max({size, style->comm_forward, maxforward}));
  }
  template <class Style>
  void reverse(Style* style, int size) {
    if (!are_ghosts_ours_) return stock_->reverse_comm(style, size);
    swaps_.reverse(*style, std::max({size, style->comm_reverse, maxreverse}));
  }

  std::unique_ptr<Comm> stock_;
  GhostSwaps swaps_;
  Listener listener_;
  bool has_forces_on_ghosts_;
  bool is_one_swap_enough_;
  bool are_ghosts_ours_ = false;
};

}  // namespace shf
