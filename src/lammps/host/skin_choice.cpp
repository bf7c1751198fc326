#include "lammps/host/skin_choice.h"

#include <algorithm>
#include <string_view>
#include <vector>

#include "comm.h"
#include "neighbor.h"
#include "output.h"
#include "update.h"

#include "lammps/host/shortcuts.h"
#include "lammps/host/styles.h"
#include "lammps/pair/pair_shf.h"

namespace shf {

namespace {

// Short lifetimes in a row before the skin changes, and steps before the script's is tried again.
constexpr int kEvidence = 3;
constexpr int kStepsBetweenTrials = 1000;
// A thick skin gains nothing if output comes more often.
constexpr int kLeastOutputInterval = 10;

template <class Predicate>
bool all_fixes_are(const LAMMPS_NS::Modify& modify, Predicate predicate) {
  return std::all_of(modify.fix, modify.fix + modify.nfix, predicate);
}

bool acts_at_end_of_step(const LAMMPS_NS::Modify& modify, LAMMPS_NS::Fix* fix) {
  return (modify.get_fix_mask(fix) & LAMMPS_NS::FixConst::END_OF_STEP) != 0;
}

}  // namespace

bool are_pair_forces_only_ours(LAMMPS_NS::LAMMPS* lmp) {
  const std::vector<PairShf*> ours = pair_styles_of_type<PairShf>(lmp->force);
  return !ours.empty() && ours.size() == pair_styles(lmp->force).size() &&
         ours.front()->has_own_search() && lmp->force->kspace == nullptr &&
         lmp->update->whichflag != 2 && std::string_view(lmp->update->integrate_style) == "verlet";
}

void SkinChoice::init() {
  kind_ = other_kind_ = Kind::kOfScript;
  short_lifetimes_ = 0;
  const bool checks_every_step = neighbor->every == 1 && neighbor->delay <= 1;
  if (!checks_every_step || neighbor->nlist > 0 || neighbor->style > LAMMPS_NS::Neighbor::BIN ||
      comm->mode != LAMMPS_NS::Comm::SINGLE || !are_pair_forces_only_ours(lmp)) {
    return;
  }
  if (may_thin()) other_kind_ = Kind::kThin;
  if (may_thicken()) other_kind_ = Kind::kThick;
}

// Bonds may reach beyond the cutoff.
bool SkinChoice::may_thin() const {
  return atom->molecular == LAMMPS_NS::Atom::ATOMIC && Shortcuts::allow(lmp, kThinSkin);
}

bool SkinChoice::may_thicken() const {
  constexpr int kShrinkWrapped = 2;
  if (!has_bonded_styles(*atom, *force) || thick_skin() < 1.5 * neighbor->skin ||
      thick_skin() == 0 || domain->nonperiodic == kShrinkWrapped || domain->triclinic != 0 ||
      comm->layout != LAMMPS_NS::Comm::LAYOUT_UNIFORM) {
    return false;
  }
  // LAMMPS loses an atom that passes a whole subdomain between two reneighborings.
  for (int k = 0; k < domain->dimension; ++k) {
    if (domain->prd[k] / comm->procgrid[k] < 2 * thick_skin()) return false;
  }
  const auto samples_rarely = [&](LAMMPS_NS::Fix* fix) {
    return !acts_at_end_of_step(*modify, fix) || fix->nevery >= kLeastOutputInterval;
  };
  return all_fixes_are(*modify, samples_rarely) && Shortcuts::allow(lmp, kThickSkin);
}

double SkinChoice::thick_skin() const {
  return std::min(3 * neighbor->skin, 0.8 * force->pair->cutforce);
}

// A little skin is left for the reported positions of `shadow`, which are not quite the hidden
// ones.
double SkinChoice::skin() const {
  if (kind_ == Kind::kThin) return std::min(neighbor->skin, 0.02 * force->pair->cutforce);
  return kind_ == Kind::kThick ? thick_skin() : neighbor->skin;
}

bool SkinChoice::reconsider(int lifetime) {
  if (other_kind_ == Kind::kOfScript) return false;
  steps_since_change_ += lifetime;
  if (kind_ != Kind::kOfScript) {
    if (steps_since_change_ < kStepsBetweenTrials && !is_last_step()) return false;
    kind_ = Kind::kOfScript;
    return true;
  }

  const bool is_thin = other_kind_ == Kind::kThin;
  short_lifetimes_ = lifetime <= (is_thin ? 1 : 4) ? short_lifetimes_ + 1 : 0;
  if (short_lifetimes_ < kEvidence || is_last_step() ||
      (!is_thin && output->next - update->ntimestep < kLeastOutputInterval)) {
    return false;
  }
  kind_ = other_kind_;
  short_lifetimes_ = steps_since_change_ = 0;
  return true;
}

bool SkinChoice::is_step_observed() const {
  return output->next == update->ntimestep || !all_fixes_are(*modify, [&](LAMMPS_NS::Fix* fix) {
           return !acts_at_end_of_step(*modify, fix) || update->ntimestep % fix->nevery != 0;
         });
}

bool SkinChoice::is_last_step() const {
  return update->ntimestep == update->laststep;
}

}  // namespace shf
