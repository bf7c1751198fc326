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
#include "lammps/host/box_flip.h"
#include "lammps/host/other_fixes.h"
#include "lammps/host/restart_framing.h"

namespace shf {

using LAMMPS_NS::Atom;

namespace {

// Version 1: the checksum, whether there is a noise counter, and its value. It also governs the
// per-atom records, which hold the lagged prediction relative to the velocity.
constexpr RecordHeader kFormat{{'S', 'H', 'F', '-', 'S', 'T', 'E', 'P'}, 1, 0};

}  // namespace

FixShf::FixShf(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
    : Fix(lmp, narg, arg), ghosts_(lmp, this) {
  try {
    options_ = parse_scheme({arg + 3, arg + narg});
  } catch (const std::invalid_argument& problem) {
    error->all(FLERR, "Fix shf: {}", problem.what());
  }
  arrays_.grow(atom->nmax);
  const Stepper::Context context{lmp, groupbit, options_, ghosts_, arrays_};
  if (options_.is_ba) {
    stepper_ = std::make_unique<BaStepper>(context);
  } else {
    stepper_ = std::make_unique<AbStepper>(context);
  }
  driver_ = std::make_shared<PairDpd::Driver>([this](const PairDpd& pair, ForceJob& job) {
    if (forces_ == Forces::kNotOurs) return;
    // Only now, since fixes that come after this one may add atoms before the forces.
    if (std::exchange(forces_, Forces::kUnderWay) == Forces::kDue) stepper_->before_forces();
    stepper_->amend(pair, job);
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
  restart_peratom = stepper_->history() != nullptr ? 1 : 0;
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
  if (update->whichflag != 1) return;  // minimize, write_restart and the like call this too
  const OtherFixes others = survey_other_fixes(lmp, *this, options_);
  stepper_->init(others);
  pairs_ = others.pairs;
  for (PairDpd* pair : pairs_) {
    pair->set_driver(driver_);
    pair->resume_noise(draw_);
  }
}

void FixShf::setup_pre_force(int vflag) {
  if (update->whichflag != 1) return;
  PerAtomArrays::Array* history = stepper_->history();
  if (history != nullptr && !checksum_.matches(present_checksum())) history->zero();
  pre_force(vflag);
}

void FixShf::initial_integrate(int /*vflag*/) {
  if (pairs_.empty()) error->all(FLERR, "Fix shf is new, and needs a run without 'pre no'");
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
}

void FixShf::post_run() {
  if (update->whichflag == 1) take_stock();
}

StateChecksum FixShf::present_checksum() const {
  Fingerprint settings;
  settings.add(options_.ab);
  settings.add(options_.independent_noise);
  for (const PairDpd* pair : pairs_) pair->add_coefficients_to(settings);
  return StateChecksum::of(lmp, groupbit, settings);
}

void FixShf::take_stock() {
  if (pairs_.empty()) return;
  if (stepper_->history() != nullptr) checksum_ = present_checksum();
  draw_ = pairs_[0]->draw();
}

double FixShf::compute_vector(int n) {
  const SolverReport& solve = stepper_->last_solve();
  return n == 0 ? solve.iterations : solve.residual;
}

double FixShf::memory_usage() {
  return static_cast<double>(arrays_.bytes() + stepper_->bytes());
}

void FixShf::write_restart(FILE* file) {
  if (update->whichflag == 1) take_stock();
  if (comm->me != 0) return;
  RecordWriter record(kFormat);
  record.put(checksum_);
  record.put(static_cast<std::uint64_t>(draw_.has_value()));
  record.put(draw_.value_or(0));
  write_fix_record(record, file);
}

void FixShf::restart(char* record) try {
  RecordReader reader(record, kFormat);
  checksum_ = reader.get<StateChecksum>();
  const bool has_draw = reader.get<std::uint64_t>() != 0;
  const auto draw = reader.get<std::uint64_t>();
  if (has_draw) draw_ = draw;
} catch (const std::runtime_error& problem) {
  error->all(FLERR, "The restart record of fix shf {}", problem.what());
}

int FixShf::pack_restart(int i, double* buffer) {
  buffer[0] = kRestartSize;
  set_at(buffer + 1, 0, quad_at(stepper_->history()->data(), i));
  return kRestartSize;
}

void FixShf::unpack_restart(int i, int nth) {
  if (stepper_->history() == nullptr) return;
  set_at(stepper_->history()->data(), i, quad_at(stored_numbers(*atom, i, nth) + 1, 0));
}

}  // namespace shf
