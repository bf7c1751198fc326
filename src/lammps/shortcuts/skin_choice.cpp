#include "lammps/shortcuts/skin_choice.h"

#include <algorithm>
#include <limits>
#include <string_view>
#include <utility>

#include "output.h"

#include "core/scoped_value.h"
#include "kernel/search/inroads.h"
#include "lammps/internals/assumptions.h"
#include "lammps/internals/protected_members.h"
#include "lammps/shortcuts/shortcuts.h"

namespace shf {

namespace {

// Short lifetimes in a row before the skin changes, and steps before the script's is tried again.
constexpr int kEvidence = 3;
constexpr int kStepsBetweenTrials = 1000;
// A thick skin gains nothing if output comes more often.
constexpr int kLeastOutputInterval = 10;

// Whether a fix acts at the end of steps with an interval for which that holds.
template <class Predicate>
bool has_sampler(const LAMMPS_NS::Modify& modify, Predicate holds) {
  for (int k = 0; k < modify.nfix; ++k) {
    if ((modify.fmask[k] & Hook::END_OF_STEP) != 0 && holds(modify.fix[k]->nevery)) return true;
  }
  return false;
}

}  // namespace

void SkinChoice::init() {
  may_have_other_ghosts_ |= kind_ != Kind::kOfScript;
  kind_ = other_kind_ = Kind::kOfScript;
  short_lifetimes_ = 0;
  awaits_ghosts_ = false;
  division_ = extract_from_fix_shf<StepDivision>(*modify, kStepDivisionKey);
  const std::vector<PairShf*> ours = pair_styles_of_type<PairShf>(force);
  if (ours.empty() || ours.size() != pair_styles(force).size() || force->kspace != nullptr ||
      update->whichflag == 2 || std::string_view(update->integrate_style) != "verlet" ||
      !checks_every_step(*neighbor) || neighbor->nlist > 0 ||
      neighbor->style > LAMMPS_NS::Neighbor::BIN || comm->mode != LAMMPS_NS::Comm::SINGLE) {
    return;
  }
  // Bonds may reach beyond the cutoff.
  if (atom->molecular == LAMMPS_NS::Atom::ATOMIC && Shortcuts::allow(lmp, kThinSkin))
    other_kind_ = Kind::kThin;
  if (may_thicken() && Shortcuts::allow(lmp, kThickSkin)) other_kind_ = Kind::kThick;
  measures_inroads_ = Shortcuts::is_wanted(lmp, kInroads);
}

bool SkinChoice::may_thicken() const {
  constexpr int kShrinkWrapped = 2;
  const double thick = skin_of(Kind::kThick);
  if (!has_bonded_styles(*atom, *force) || thick < 1.5 * neighbor->skin || thick == 0 ||
      domain->nonperiodic == kShrinkWrapped || domain->triclinic != 0 ||
      comm->layout != LAMMPS_NS::Comm::LAYOUT_UNIFORM) {
    return false;
  }
  // LAMMPS loses an atom that passes a whole subdomain between two reneighborings.
  for (int k = 0; k < domain->dimension; ++k) {
    if (domain->prd[k] / comm->procgrid[k] < 2 * thick) return false;
  }
  return true;
}

// The inner steps of fix shf count.
LAMMPS_NS::bigint SkinChoice::steps_to(LAMMPS_NS::bigint step) const {
  // Never is written as the largest number.
  const LAMMPS_NS::bigint ahead = std::min<LAMMPS_NS::bigint>(step - update->ntimestep, 1 << 30);
  return division_ != nullptr ? division_->inner_steps_to(ahead) : ahead;
}

bool SkinChoice::is_output_frequent() const {
  const LAMMPS_NS::bigint inner_steps = division_ != nullptr ? division_->steps : 1;
  return steps_to(output->next) < kLeastOutputInterval || has_sampler(*modify, [&](int interval) {
           return interval * inner_steps < kLeastOutputInterval;
         });
}

// A little is left for the reported positions of `shadow`, which are not quite the hidden ones.
double SkinChoice::skin_of(Kind kind) const {
  const double cutoff = force->pair->cutforce;
  if (kind == Kind::kThin) return std::min(neighbor->skin, 0.02 * cutoff);
  return kind == Kind::kThick ? std::min(3 * neighbor->skin, 0.8 * cutoff) : neighbor->skin;
}

bool SkinChoice::needs_new_ghosts() {
  assume(lmp, !awaits_ghosts_,
         "a reneighboring follows when Neighbor::check_distance asks for one");
  if (std::exchange(may_have_other_ghosts_, false)) {
    set_up_ghosts();
    return true;
  }
  if (!have_atoms_moved_too_far()) return false;
  if (const Kind next = next_kind(); next != std::exchange(kind_, next)) {
    neighbor->cutneighmax = force->pair->cutforce + skin_of(kind_);
    set_up_ghosts();
    assume(lmp, domain->triclinic != 0 || comm->cutghost[0] >= neighbor->cutneighmax,
           "ghosts reach to Neighbor's cutneighmax");
  }
  return true;
}

void SkinChoice::set_up_ghosts() {
  // Or LAMMPS might repeat its warning that the ghosts could be too few for the bonds.
  const ScopedValue<LAMMPS_NS::Bond*> no_bonds(force->bond, nullptr);
  comm->setup();
  awaits_ghosts_ = true;
}

bool SkinChoice::have_atoms_moved_too_far() {
  if (kind_ == Kind::kOfScript) return neighbor->Neighbor::check_distance() != 0;
  // The last step goes back to the script's skin, which is what commands between runs expect.
  if (kind_ == Kind::kThin || steps_to(update->laststep) == 0) return true;

  // No sample may find atoms further outside the box than the script's skin allows.
  const bool is_sampled =
      steps_to(output->next) == 0 ||
      (steps_to(update->ntimestep) == 0 &&
       has_sampler(*modify, [&](int interval) { return update->ntimestep % interval == 0; }));
  bool can_measure = measures_inroads_ && domain->box_change == 0;
  for (int k = 0; k < domain->dimension; ++k)
    can_measure &= domain->prd[k] / comm->procgrid[k] > comm->cutghost[k];
  if (can_measure && !is_sampled) return may_ghosts_miss_a_pair();

  const double allowed = skin_of(is_sampled ? Kind::kOfScript : kind_);
  const ScopedValue<double> for_changing_box(neighbor->skin, allowed);
  const ScopedValue<double> for_fixed_box(neighbor->*NeighborMembers::kTriggerSquare,
                                          allowed * allowed / 4);
  return neighbor->Neighbor::check_distance() != 0;
}

bool SkinChoice::may_ghosts_miss_a_pair() const {
  Extent subdomain;
  std::copy_n(domain->sublo, 3, subdomain.low.begin());
  std::copy_n(domain->subhi, 3, subdomain.high.begin());
  const double depth = comm->cutghost[0];
  Inroads inroads = measure_inroads(flat(atom->x), flat(neighbor->*NeighborMembers::kHeldPositions),
                                    atom->nlocal, subdomain, depth);
  MPI_Allreduce(MPI_IN_PLACE, &inroads, sizeof inroads / sizeof(double), MPI_DOUBLE, MPI_MAX,
                world);
  return inroads.may_hide_a_pair(depth - force->pair->cutforce, domain->dimension);
}

// When LAMMPS is about to reneighbor. All ranks choose alike.
SkinChoice::Kind SkinChoice::next_kind() {
  if (other_kind_ == Kind::kOfScript || steps_to(update->laststep) == 0) return Kind::kOfScript;
  steps_since_change_ += neighbor->ago;
  if (kind_ != Kind::kOfScript)
    return steps_since_change_ < kStepsBetweenTrials ? kind_ : Kind::kOfScript;
  const bool thins = other_kind_ == Kind::kThin;
  short_lifetimes_ = neighbor->ago <= (thins ? 1 : 4) ? short_lifetimes_ + 1 : 0;
  if (short_lifetimes_ < kEvidence || (!thins && is_output_frequent())) {
    return Kind::kOfScript;
  }
  short_lifetimes_ = steps_since_change_ = 0;
  return other_kind_;
}

void SkinChoice::note_new_ghosts() {
  awaits_ghosts_ = false;
  if (!std::exchange(are_ghosts_thick_, kind_ == Kind::kThick) && neighbor->ago > 0)
    lifetime_ = neighbor->ago;
}

// Reneighbouring reorders the atoms, which is as bad for kept pairs as any motion.
double SkinChoice::approach_per_step() const {
  constexpr int kShortLifetime = 4;
  const int steps = std::max(lifetime_, neighbor->ago);
  if (steps <= kShortLifetime || are_ghosts_thick_ || update->whichflag != 1)
    return std::numeric_limits<double>::infinity();
  const double reach = checks_every_step(*neighbor) ? neighbor->cutneighmax : ghost_reach(lmp);
  return (reach - force->pair->cutforce) / steps;
}

}  // namespace shf
