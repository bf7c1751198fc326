// Decides whether a run may take a shortcut, and tells the user which style forbade one. It is a
// fix that the pair styles add.
#pragma once

#include <map>
#include <string>

#include "fix.h"

#include "lammps/host/shortcut_table.h"

namespace shf {

class Shortcuts : public LAMMPS_NS::Fix {
 public:
  static constexpr const char* kName = "SHF_SHORTCUTS";

  using Fix::Fix;

  // Whether every fix, compute and pair style allows it. Ask while LAMMPS initialises a run, and
  // only for a shortcut that the run would otherwise take, since a refusal goes into the log.
  static bool allow(LAMMPS_NS::LAMMPS* lmp, Shortcut shortcut);

  // A pair style calls this when it is initialised, which comes before any question.
  void forget_refusals() { refused_by_.clear(); }

  int setmask() override { return 0; }
  void setup(int vflag) override;
  void min_setup(int vflag) override { setup(vflag); }

 private:
  // Names the first style that does not allow it; empty if there is none.
  [[nodiscard]] std::string obstacle_to(Shortcut shortcut) const;

  std::map<std::string, unsigned> refused_by_;
};

}  // namespace shf
