// LAMMPS has no hook around the call of its long-range solver. So between the pair forces and the
// solver's turn, a stand-in can take its place in Force::kspace. When that is called, it puts the
// solver back, and leaves the rest to a function. One stand-in may take the place of another.
#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "force.h"
#include "kspace.h"

namespace shf {

class KSpaceStandIn : protected LAMMPS_NS::Pointers {
 public:
  using Compute = std::function<void(int eflag, int vflag)>;

  KSpaceStandIn(LAMMPS_NS::LAMMPS* lmp, Compute compute)
      : Pointers(lmp), compute_(std::move(compute)) {}

  // Call it only if the solver's `compute` or `withdraw_all` comes next. Inner steps do not call a
  // solver that `is_idle`.
  void take_place(bool is_idle = false) {
    if (std::exchange(is_in_place_, true)) return;
    if (set_aside_ == nullptr) set_aside_ = std::make_unique<Solver>(lmp, *this);
    set_aside_->g_ewald = force->kspace->g_ewald;  // for the pair styles that are still to come
    set_aside_->compute_flag = is_idle ? 0 : force->kspace->compute_flag;
    exchange();
  }

  static void withdraw_all(LAMMPS_NS::Force& force) {
    while (auto* solver = dynamic_cast<Solver*>(force.kspace)) solver->withdraw();
  }

 private:
  class Solver : public LAMMPS_NS::KSpace {
   public:
    Solver(LAMMPS_NS::LAMMPS* lmp, KSpaceStandIn& owner) : KSpace(lmp), owner_(owner) {}

    void withdraw() {
      owner_.is_in_place_ = false;
      owner_.exchange();
    }
    void compute(int eflag, int vflag) override {
      withdraw();
      owner_.compute_(eflag, vflag);
    }
    // These two are reached only after an error has left the stand-in in place.
    void init() override {
      withdraw();
      force->kspace->init();
    }
    void setup() override {
      withdraw();
      force->kspace->setup();
    }

   private:
    KSpaceStandIn& owner_;
  };

  void exchange() { set_aside_.reset(std::exchange(force->kspace, set_aside_.release())); }

  Compute compute_;
  // While the stand-in is in place, Force owns that and we own the solver.
  std::unique_ptr<LAMMPS_NS::KSpace> set_aside_;
  bool is_in_place_ = false;
};

}  // namespace shf
