#include "lammps/fix/fix_shf.h"

#include <stdexcept>
#include <string>
#include <utility>

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "update.h"

#include "core/record.h"
#include "lammps/fix/ab_stepper.h"
#include "lammps/fix/ba_stepper.h"
#include "lammps/fix/shadow_stepper.h"
#include "lammps/host/box_flip.h"

#include "lammps/host/restart_framing.h"

namespace shf {

using LAMMPS_NS::Atom;

namespace {

// Version 1: the checksum, whether there is a count of unsalted draws, and that count. We write
// none, and leave that to NoiseClock. It also governs the per-atom records, which hold the history.
constexpr RecordHeader kFormat{{'S', 'H', 'F', '-', 'S', 'T', 'E', 'P'}, 1, 0};

SchemeOptions read_options(LAMMPS_NS::Error& error, int narg, char** arg) try {
  return parse_scheme({arg + 3, arg + narg});
} catch (const std::invalid_argument& problem) {
  error.all(FLERR, "Fix shf: {}", problem.what());
}

}  // namespace

FixShf::FixShf(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
    : Fix(lmp, narg, arg),
      options_(read_options(*error, narg, arg)),
      ghosts_(lmp, this),
      others_(lmp, *this),
      friction_check_(lmp, options_) {
  arrays_.grow(atom->nmax);
  const Stepper::Context context{lmp, *this, options_, ghosts_, arrays_, others_};
  if (options_.is_shadow) {
    stepper_ = std::make_unique<ShadowStepper>(context);
    scalar_flag = extscalar = 1;
    energy_global_flag = thermo_energy = 1;
  } else if (options_.is_ba) {
    stepper_ = std::make_unique<BaStepper>(context);
  } else {
    stepper_ = std::make_unique<AbStepper>(context);
  }
  history_ = stepper_->history();
  driver_ = std::make_shared<PairDpd::Driver>([this](const PairDpd& pair, ForceJob& job) {
    if (forces_ == Forces::kNotOurs) return;
    // Only now, since fixes that come after this one may add atoms before the forces.
    if (std::exchange(forces_, Forces::kUnderWay) == Forces::kDue) {
      stepper_->before_forces();
      friction_check_.before_forces();
    }
    stepper_->amend(pair, job);
    friction_check_.amend(pair, job);
  });

  time_integrate = 1;
  dynamic_group_allow = 1;
  vector_flag = 1;
  size_vector = 2;
  global_freq = 1;
  extvector = 0;
  comm_forward = GhostExchange::kWidestForward;
  comm_reverse = GhostExchange::kWidestReverse;
  maxexchange = PerAtomArrays::kWidest;
  create_attribute = 1;
  restart_global = 1;
  restart_peratom = history_.empty() ? 0 : 1;
  force_reneighbor = options_.is_ba ? 1 : 0;
  next_reneighbor = -1;
  atom->add_callback(Atom::GROW);
  if (restart_peratom != 0) atom->add_callback(Atom::RESTART);
}

FixShf::~FixShf() {
  atom->delete_callback(id, Atom::GROW);
  if (restart_peratom != 0) atom->delete_callback(id, Atom::RESTART);
}

int FixShf::setmask() {
  using namespace LAMMPS_NS::FixConst;  // NOLINT(google-build-using-namespace)
  return INITIAL_INTEGRATE | POST_INTEGRATE | PRE_FORCE | PRE_REVERSE | FINAL_INTEGRATE;
}

void FixShf::init() {
  forces_ = Forces::kNotOurs;
  is_stepping_ = false;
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
  stepper_->init(pairs_);
  for (PairDpd* pair : pairs_) pair->set_driver(driver_);
}

void FixShf::setup_pre_force(int vflag) {
  if (update->whichflag != 1) return;
  const StateChecksum present = present_checksum(AtomsAs::kTheyAre);
  friction_check_.expect(present.settings);
  stepper_->begin_run(!checksum_.matches(present));
  pre_force(vflag);
}

void FixShf::initial_integrate(int /*vflag*/) {
  if (pairs_.empty()) error->all(FLERR, "Fix shf is new, and needs a run without 'pre no'");
  others_.check_dynamic_groups();
  is_stepping_ = true;
  friction_check_.start_step();
  stepper_->start_step();
}

void FixShf::post_integrate() {
  stepper_->after_all_moved();
  wrap_atoms_before_flip(lmp);
}

void FixShf::pre_force(int /*vflag*/) {
  forces_ = update->whichflag == 1 ? Forces::kDue : Forces::kNotOurs;
}

void FixShf::pre_reverse(int eflag, int vflag) {
  forces_ = Forces::kNotOurs;
  eflag_ = eflag;
  vflag_ = vflag;
  ev_init(eflag, 0);
  if (update->whichflag == 1) stepper_->after_forces();
  if (is_stepping_ && stepper_->watches_fixes()) post_force_calls_.take_over(*modify, this);
}

// LAMMPS calls this only in the place of all other fixes.
void FixShf::post_force(int vflag) {
  stepper_->before_fixes();
  for (const int place : post_force_calls_.taken()) stepper_->call_fix(*modify->fix[place], vflag);
}

void FixShf::final_integrate() {
  is_stepping_ = false;
  post_force_calls_.hand_back(*modify);
  friction_check_.finish_step(*stepper_);
  stepper_->finish_step(eflag_, vflag_);
  // Or the fixes that act when LAMMPS reneighbours, such as fix balance, might never get a turn.
  if (stepper_->has_reneighbored()) next_reneighbor = update->ntimestep + 1;
}

void FixShf::post_run() {
  if (update->whichflag == 1) take_stock(AtomsAs::kTheyAre);
}

StateChecksum FixShf::present_checksum(AtomsAs as) const {
  Fingerprint settings;
  stepper_->add_settings_to(settings);
  for (const PairDpd* pair : pairs_) pair->add_coefficients_to(settings);
  return StateChecksum::of(lmp, groupbit, settings, as);
}

void FixShf::take_stock(AtomsAs as) {
  if (pairs_.empty() || history_.empty()) return;
  checksum_ = stepper_->has_history() ? present_checksum(as) : StateChecksum();
}

double FixShf::compute_vector(int n) {
  const SolverReport& solve = stepper_->last_solve();
  return n == 0 ? solve.iterations : solve.residual;
}

double FixShf::memory_usage() {
  return static_cast<double>(arrays_.bytes() + stepper_->bytes());
}

void FixShf::write_restart(FILE* file) {
  if (update->whichflag == 1) take_stock(AtomsAs::kWritten);
  if (comm->me != 0) return;
  RecordWriter record(kFormat);
  record.put(checksum_);
  record.put(std::array<std::uint64_t, 2>{});
  write_fix_record(record, file);
}

void FixShf::restart(char* record) try {
  RecordReader reader(record, kFormat);
  checksum_ = reader.get<StateChecksum>();
  const bool has_draw = reader.get<std::uint64_t>() != 0;
  const auto draw = reader.get<std::uint64_t>();
  if (has_draw) internal_fix<NoiseClock>(lmp).resume_unsalted(draw);
} catch (const std::runtime_error& problem) {
  error->all(FLERR, "The restart record of fix shf {}", problem.what());
}

int FixShf::pack_restart(int i, double* buffer) {
  buffer[0] = maxsize_restart();
  for (std::size_t k = 0; k < history_.size(); ++k) {
    set_at(buffer + 1, k, quad_at(history_[k]->data(), i));
  }
  return maxsize_restart();
}

// The checksum tells that a history of another scheme is stale.
void FixShf::unpack_restart(int i, int nth) {
  const double* stored = stored_numbers(*atom, i, nth);
  if (stored[0] != maxsize_restart()) return;
  for (std::size_t k = 0; k < history_.size(); ++k) {
    set_at(history_[k]->data(), i, quad_at(stored + 1, k));
  }
}

}  // namespace shf
