#include "lammps/fix/fix_shf.h"

#include <array>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "atom.h"
#include "citeme.h"
#include "comm.h"
#include "error.h"
#include "update.h"

#include "core/record.h"
#include "lammps/fix/ab_stepper.h"
#include "lammps/fix/ba_stepper.h"
#include "lammps/fix/shadow_stepper.h"
#include "lammps/host/stability.h"
#include "lammps/internals/box_flip.h"
#include "lammps/internals/integrator_order.h"
#include "lammps/internals/restart_framing.h"
#include "lammps/internals/reverse_skip.h"
#include "lammps/internals/unclaimed_records.h"

namespace shf {

namespace {

constexpr const char* kCitation = R"(fix shf command: arXiv:2203.12183

@Misc{Peng22,
  author = {L. Peng and N. Arai and K. Yasuoka},
  title = {A stochastic {H}amiltonian formulation applied to dissipative particle dynamics},
  year = 2022,
  eprint = {2203.12183},
  archivePrefix = {arXiv}
}

)";

SchemeOptions read_step_options(LAMMPS_NS::Error& error, int narg, char** arg) try {
  return parse_scheme({arg + 3, arg + narg});
} catch (const std::invalid_argument& problem) {
  error.all(FLERR, "Fix shf: {}", problem.what());
}

std::unique_ptr<Stepper> make_stepper(const Stepper::Context& context) {
  if (context.options.is_shadow) return std::make_unique<ShadowStepper>(context);
  if (context.options.is_ba) return std::make_unique<BaStepper>(context);
  return std::make_unique<AbStepper>(context);
}

}  // namespace

FixShf::FixShf(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
    : PerAtomFix(lmp, narg, arg),
      options_(read_step_options(*error, narg, arg)),
      others_(lmp, *this),
      history_(lmp, groupbit, options_, arrays_),
      bonded_(lmp, ghosts_),
      coefficients_(lmp, bonded_),
      stepper_(make_stepper({lmp, *this, options_, ghosts_, arrays_, others_, history_, bonded_})),
      accuracy_(lmp, options_, *stepper_, others_, history_, bonded_),
      driver_(std::make_shared<PairDpd::Driver>(
          [this](const PairDpd& pair, ForceJob& job) { direct_pair_style(pair, job); })) {
  if (lmp->citeme != nullptr) lmp->citeme->add(kCitation);
  time_integrate = 1;
  dynamic_group_allow = 1;
  if (options_.is_shadow) scalar_flag = extscalar = energy_global_flag = thermo_energy = 1;
  vector_flag = 1;
  size_vector = options_.is_auto ? 4 : 2;
  global_freq = 1;
  extvector = 0;
  maxexchange = arrays_.widest();
  restart_global = 1;
  restart_peratom = options_.is_ba ? 0 : 1;
  force_reneighbor = options_.is_ba ? 1 : 0;
  next_reneighbor = -1;
  atom->add_callback(LAMMPS_NS::Atom::GROW);
  if (restart_peratom != 0) atom->add_callback(LAMMPS_NS::Atom::RESTART);
}

FixShf::~FixShf() {
  atom->delete_callback(id, LAMMPS_NS::Atom::GROW);
  if (restart_peratom != 0) atom->delete_callback(id, LAMMPS_NS::Atom::RESTART);
}

int FixShf::setmask() {
  using namespace LAMMPS_NS::FixConst;  // NOLINT(google-build-using-namespace)
  return INITIAL_INTEGRATE | POST_INTEGRATE | PRE_FORCE | PRE_REVERSE | POST_FORCE |
         FINAL_INTEGRATE;
}

// ---- The set-up of a run ----

// Find the DPD styles, and refuse whatever cannot be right beside the scheme.
void FixShf::init() {
  forces_ = Forces::kNotOurs;
  is_stepping_ = is_running_ = false;
  history_.check_restart_file();
  post_force_calls_.forget();
  // A minimizer calls none of our hooks, and would find the per-atom energies of the last run.
  energy_peratom_flag = options_.is_shadow && update->whichflag != 2 ? 1 : 0;
  if (update->whichflag != 1) return;  // minimize, write_restart and the like call this too
  next_reneighbor = -1;
  pairs_.clear();
  for (PairDpd* pair : pair_styles_of_type<PairDpd>(force)) {
    if (pair->compute_flag != 0 && force->pair->compute_flag != 0) pairs_.push_back(pair);
  }
  others_.survey(options_.kind(), {pairs_.begin(), pairs_.end()});
  bonded_.survey();
  if (!options_.is_auto && options_.substeps > 1) bonded_.require_substeps();
  for (PairDpd* pair : pairs_) pair->set_driver(driver_);
}

// See whether the history still belongs to the system. Stages 3 and 4 follow, as in a step.
void FixShf::setup_pre_force(int vflag) {
  if (update->whichflag != 1) return;
  if (options_.needs_other_atoms_moved_first()) integrate_after_the_others(lmp, *this);
  is_running_ = true;
  history_.begin_run(pairs_, !options_.is_shadow || coefficients_.are_unchanged());
  stepper_->begin_run(pairs_);
  accuracy_.begin_run();
  pre_force(vflag);
}

void FixShf::setup_pre_reverse(int eflag, int vflag) {
  pre_reverse(eflag, vflag);
  if (update->whichflag != 1) return;
  accuracy_.finish_setup();
  stepper_->finish_setup();
}

// ---- The stages of a step ----

// 1. Move the atoms to where the forces are evaluated, with any substeps and collisions on the way.
void FixShf::initial_integrate(int /*vflag*/) {
  others_.check_dynamic_groups();
  is_stepping_ = is_running_ = true;
  accuracy_.start_step();
  stepper_->drift();
  history_.note_step();
}

// 2. LAMMPS reneighbors, or sends positions and velocities to the ghosts.
void FixShf::post_integrate() {
  wrap_atoms_before_flip(lmp);
}

// 3. LAMMPS evaluates the forces, and each DPD style asks us what to compute.
void FixShf::pre_force(int /*vflag*/) {
  forces_ = update->whichflag == 1 ? Forces::kDue : Forces::kNotOurs;
}

void FixShf::direct_pair_style(const PairDpd& pair, ForceJob& job) {
  if (forces_ == Forces::kNotOurs) return;
  // Not in pre_force, since fixes that come after this one may still add atoms there.
  if (std::exchange(forces_, Forces::kUnderWay) == Forces::kDue) {
    stepper_->prepare_forces();
    accuracy_.prepare_forces();
  }
  stepper_->amend(pair, job);
  accuracy_.amend(pair, job);
}

// 4. LAMMPS sends the forces on ghosts to their owners.
void FixShf::pre_reverse(int eflag, int vflag) {
  forces_ = Forces::kNotOurs;
  eflag_ = eflag;
  vflag_ = vflag;
  ev_init(eflag, 0);
  if (is_stepping_ && !is_trial_evaluation(*modify, update->ntimestep))
    post_force_calls_.take_over(lmp, *this);
}

// 5. The other fixes add to the forces or constrain them, while the scheme watches.
void FixShf::post_force(int vflag) {
  end_skipping_reverse_communication(*force);
  if (post_force_calls_.is_active()) stepper_->complete_forces(post_force_calls_.fixes(), vflag);
}

// 6. Kick, and leave the state that LAMMPS reports. Now and then, see how accurate the step is.
void FixShf::final_integrate() {
  is_stepping_ = false;
  post_force_calls_.hand_back(lmp);
  accuracy_.finish_forces();
  const bool is_unseen = eflag_ == 0 && !accuracy_.is_due() && others_.is_end_of_step_unseen();
  if (is_unseen && stepper_->kick_and_drift_on()) return;
  stepper_->kick(eflag_, vflag_);
  accuracy_.finish_step();
  // Or the fixes that act when LAMMPS reneighbors, such as fix balance, might never get a turn.
  if (stepper_->report().has_reneighbored) next_reneighbor = update->ntimestep + 1;
}

void FixShf::post_run() {
  if (update->whichflag != 1) return;
  stepper_->end_run();
  pause(AtomsAs::kTheyAre);
  is_running_ = false;
}

// Note the state that the history belongs to.
void FixShf::pause(AtomsAs as) {
  if (!is_running_) return;
  history_.pause(pairs_, as);
  if (options_.is_shadow) coefficients_.pause();
}

// ---- Output and restart files ----

double FixShf::compute_scalar() {
  double energy = update->whichflag == 2 ? 0 : stepper_->report().energy;
  MPI_Allreduce(MPI_IN_PLACE, &energy, 1, MPI_DOUBLE, MPI_SUM, world);
  return energy;
}

double FixShf::compute_vector(int n) {
  const SolverReport& solve = stepper_->report().solve;
  const std::array<double, 4> values = {1. * solve.iterations, solve.residual,
                                        1. * options_.substeps, options_.implicit_drag ? 1. : 0.};
  return values.at(n);
}

double FixShf::memory_usage() {
  return static_cast<double>(arrays_.bytes() + stepper_->bytes());
}

void* FixShf::extract(const char* name, int& dimension) {
  dimension = 0;
  return name == std::string_view(kSchemeOptionsKey) ? &options_ : nullptr;
}

void FixShf::write_restart(FILE* file) {
  pause(AtomsAs::kWritten);
  if (comm->me != 0) return;
  RecordWriter record(kStepFormat);
  history_.write(record);
  coefficients_.write(record);
  accuracy_.write(record);
  write_fix_record(record, file);
}

void FixShf::unpack_restart(int i, int nth) {
  history_.unpack(i, stored_numbers(*atom, i, nth));
}

void FixShf::post_constructor() {
  UnclaimedRecords::hand_over(lmp, *this,
                              [this](int i, StoredNumbers stored) { history_.unpack(i, stored); });
}

void FixShf::restart(char* record) try {
  RecordReader reader(record, kStepFormat);
  history_.read(reader);
  if (reader.version() >= 3) coefficients_.read(reader);
  if (reader.version() >= 2) accuracy_.read(reader);
} catch (const std::runtime_error& problem) {
  error->all(FLERR, "The restart record of fix shf {}", problem.what());
}

}  // namespace shf
