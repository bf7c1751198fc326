// The way into this folder. A shortcut changes how LAMMPS's own code meets its data, for speed
// alone. WithShortcuts gives them to a pair style, which then adds
// the fix that takes them.
#pragma once

#include <map>
#include <string>

#include "lammps/forces/vectorised_bonded.h"
#include "lammps/pair/pair_shf.h"
#include "lammps/shortcuts/atom_sorter.h"
#include "lammps/shortcuts/charged_kspace.h"
#include "lammps/shortcuts/shortcut_table.h"

namespace shf {

class Shortcuts : public LAMMPS_NS::Fix {
 public:
  static constexpr const char* kName = "SHF_SHORTCUTS";

  Shortcuts(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
      : Fix(lmp, narg, arg), sorter_(*this, lmp), bonded_(lmp), kspace_(lmp) {}

  // Whether the variable shf_without leaves it on.
  static bool is_wanted(LAMMPS_NS::LAMMPS* lmp, Shortcut shortcut);
  // Whether, moreover, every fix, compute and pair style allows it. Ask while LAMMPS initialises a
  // run, and only for a shortcut that the run would otherwise take, since a refusal goes into the
  // log.
  static bool allow(LAMMPS_NS::LAMMPS* lmp, Shortcut shortcut);

  // For each of our pair styles.
  void init_style(const PairShf& style);
  void before_forces(PairShf& style);
  void after_forces(bool has_energy);

  int setmask() override;
  void init() override;
  void setup(int vflag) override;
  void min_setup(int vflag) override { setup(vflag); }
  void pre_exchange() override;
  void pre_force(int vflag) override;
  void min_pre_force(int vflag) override;
  void pre_reverse(int eflag, int vflag) override;
  void post_run() override;
  double memory_usage() override;

 private:
  // Names the first style that does not allow it; empty if there is none.
  [[nodiscard]] std::string obstacle_to(Shortcut shortcut) const;

  AtomSorter sorter_;
  VectorisedBonded bonded_;
  ChargedKSpace kspace_;
  std::map<std::string, unsigned> refused_by_;
  bool has_virial_ = false;
  bool keeps_pairs_ = false;
  bool takes_bonds_ = false;
  bool makes_ghosts_ = false;
  LAMMPS_NS::bigint reneighborings_ = 0;  // in this run
  bool are_other_styles_next_ = false;    // from pre_force to the first of our styles
  double pair_seconds_ = 0;               // in our pair styles, during this run
  std::string last_advice_;
};

template <class Style>
class WithShortcuts : public Style {
 public:
  using Style::Style;

  void init_style() override {
    Style::init_style();
    shortcuts_ = &internal_fix<Shortcuts>(this->lmp);
    shortcuts_->init_style(*this);
  }

  void compute(int eflag, int vflag) override {
    shortcuts_->before_forces(*this);
    Style::compute(eflag, vflag);
    shortcuts_->after_forces(eflag != 0);
  }

 private:
  Shortcuts* shortcuts_ = nullptr;  // found again for each run
};

}  // namespace shf
