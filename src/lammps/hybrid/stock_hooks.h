// The fix, added by our pair styles, through which we reach the stock styles' part of a step: their
// neighbor lists, the bonds and angles, the long-range solver, and the advice at the end of a run.
#pragma once

#include <string>

#include "fix.h"

#include "lammps/internals/bonded_stand_ins.h"
#include "lammps/internals/charged_kspace.h"

namespace shf {

class StockHooks : public LAMMPS_NS::Fix {
 public:
  static constexpr const char* kName = "SHF_STOCK";

  StockHooks(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
      : Fix(lmp, narg, arg), bonded_(lmp), kspace_(lmp) {}

  // Our pair styles call this for each of their passes, with the time that it took.
  void after_pairs(double seconds);

  int setmask() override;
  void init() override;
  void setup(int vflag) override;
  void min_setup(int vflag) override { setup(vflag); }
  void pre_force(int vflag) override;
  void min_pre_force(int vflag) override;
  void pre_reverse(int eflag, int vflag) override;
  void post_run() override;
  double memory_usage() override;

 private:
  BondedStandIns bonded_;
  ChargedKSpace kspace_;
  bool uses_bonded_ = false;
  bool uses_kspace_ = false;
  // From pre_force to pre_reverse, where the other styles follow the pairs.
  bool is_in_step_ = false;
  double pair_seconds_ = 0;  // in our pair styles, during this run
  std::string last_subject_;
};

}  // namespace shf
