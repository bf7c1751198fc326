#include "lammps/integrate/fix_shf.h"

#include <array>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "citeme.h"

#include "core/record.h"
#include "lammps/host/stability.h"
#include "lammps/integrate/ab_stepper.h"
#include "lammps/integrate/ba_stepper.h"
#include "lammps/integrate/shadow_stepper.h"
#include "lammps/internals/fdt_lines.h"
#include "lammps/internals/restart_framing.h"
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

void refuse_fdt(LAMMPS_NS::LAMMPS* lmp) {
  for (LAMMPS_NS::Pair* style : pair_styles(lmp->force)) {
    if (!is_among(lmp->force->pair_match_ptr(style), "dpd/fdt")) continue;
    const std::string lines = lines_in_place_of_fdt(lmp, *style);
    if (lines.empty()) return;  // the table of styles then refuses it
    lmp->error->all(FLERR,
                    "Fix shf cannot drive pair style 'dpd/fdt'. These lines give the same forces, "
                    "with its sigma turned into gamma:{}",
                    lines);
  }
}

std::unique_ptr<Stepper> make_stepper(const StepContext& context, HeatMeter& heat_meter) {
  if (context.options.is_shadow) return std::make_unique<ShadowStepper>(context, heat_meter);
  if (context.options.is_ba) return std::make_unique<BaStepper>(context);
  return std::make_unique<AbStepper>(context);
}

}  // namespace

FixShf::FixShf(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
    : PerAtomFix(lmp, narg, arg),
      options_(read_step_options(*error, narg, arg)),
      others_(lmp, *this),
      forces_(*this, others_),
      history_(*this, options_, forces_),
      coefficients_(lmp, forces_),
      accuracy_(context()),
      stepper_(make_stepper(context(), accuracy_.heat_meter)),
      inner_(context()),
      mean_stress_(lmp, forces_),
      box_flip_(lmp) {
  if (lmp->citeme != nullptr) lmp->citeme->add(kCitation);
  time_integrate = 1;
  dynamic_group_allow = 1;
  if (options_.is_shadow) scalar_flag = extscalar = energy_global_flag = thermo_energy = 1;
  vector_flag = 1;
  size_vector = options_.is_auto ? 5 : 2;
  global_freq = 1;
  extvector = 0;
  restart_global = 1;
  force_reneighbor = options_.is_ba ? 1 : 0;
  next_reneighbor = -1;
  follow_atoms(!options_.is_ba);
}

int FixShf::setmask() {
  return Hook::INITIAL_INTEGRATE | Hook::POST_INTEGRATE | Hook::PRE_FORCE | Hook::PRE_REVERSE |
         Hook::POST_FORCE | Hook::FINAL_INTEGRATE;
}

// ---- The stages of a step ----

// LAMMPS's step is the last inner step, and the others come before it.
void FixShf::initial_integrate(int vflag) {
  is_running_ = true;
  accuracy_.begin_step();
  mean_stress_.begin_step(vflag);
  for (inner_.begin_step(); !division().is_last(); inner_.go_on()) {
    const InnerClock::Scope inner = inner_.inner_time();
    move_atoms(inner_.tallies_for_fixes(vflag));
    post_integrate();
    inner_.evaluate_styles(work_.forces);
    end_styles();
    post_force(0);
    final_integrate();
  }
  const InnerClock::Scope inner = inner_.inner_time();
  move_atoms(vflag);
}

// 1. Say what the step has to do, and move the atoms to where the forces are evaluated.
void FixShf::move_atoms(int vflag) {
  inner_.initial_integrate(vflag, [&] {
    is_stepping_ = true;
    others_.check_dynamic_groups();
    plan(false, vflag);
    stepper_->drift();
    history_.note_step();
  });
}

void FixShf::plan(bool is_setup, int vflag) {
  work_ = {};
  work_.is_setup = is_setup;
  work_.is_observed = work_.forces.fixes.are_totals_read = others_.is_step_observed(division());
  int& eflag = work_.forces.eflag;
  if (update->eflag_global == update->ntimestep) eflag |= LAMMPS_NS::ENERGY_GLOBAL;
  if (update->eflag_atom == update->ntimestep) eflag |= LAMMPS_NS::ENERGY_ATOM;
  if (!division().is_last()) eflag = inner_.tallies_for_fixes(eflag);
  work_.forces.vflag = vflag;
  if (!is_setup) mean_stress_.plan(division(), work_.forces);
  stepper_->plan(work_);
  accuracy_.plan(work_);
  work_.is_seamless =
      !is_setup && !work_.takes_census && eflag == 0 && !others_.act_between_steps(division());
}

// 2. LAMMPS reneighbors, or sends positions and velocities to the ghosts.
void FixShf::post_integrate() {
  const InnerClock::Scope inner = inner_.inner_time();
  inner_.post_integrate([&] { box_flip_.wrap_atoms_if_due(); });
}

// 3. LAMMPS calls the styles. Monte Carlo fixes may do so before, for their trial moves.
void FixShf::pre_force(int /*vflag*/) {
  if (is_stepping_) forces_.begin(work_.forces);
}

// 4. LAMMPS sends the forces on ghosts to their owners.
void FixShf::pre_reverse(int eflag, int /*vflag*/) {
  forces_.end_styles();
  ev_init(eflag, 0);
  if (!is_stepping_ || is_trial_evaluation(*modify, update->ntimestep)) return;
  assume(lmp, (eflag & ~work_.forces.eflag) == 0, "Update tells what a step is to tally");
  end_styles();
}

void FixShf::end_styles() {
  box_flip_.check();
  forces_.fixes.hooks.take_over(this);
}

// 5. The other fixes add to the forces or constrain them, and the scheme may correct the drag.
void FixShf::post_force(int /*vflag*/) {
  if (!forces_.fixes.hooks.is_taken_over()) return;
  const InnerClock::Scope inner = inner_.inner_time();
  forces_.find_parts();
  stepper_->complete_forces(work_);
  mean_stress_.finish(division(), work_.forces);
  are_forces_complete_ = true;
}

// 6. Kick, and leave the state that LAMMPS reports.
void FixShf::final_integrate() {
  const InnerClock::Scope inner = inner_.inner_time();
  inner_.final_integrate([&] {
    is_stepping_ = false;
    assume(lmp, std::exchange(are_forces_complete_, false), "Modify makes the calls of its lists");
    forces_.fixes.hooks.hand_back();
    accuracy_.before_kick(work_);
    stepper_->kick(work_);
    accuracy_.after_kick(work_, *stepper_);
  });
  inner_.end_of_step();
}

// ---- The start and the end of a run ----

// Find the DPD styles, and refuse whatever cannot be right beside the scheme.
void FixShf::init() {
  is_stepping_ = is_running_ = false;
  forces_.end_styles();  // in case an error ended the last run
  forces_.fixes.hooks.forget();
  inner_.forget_hooks();
  history_.check_restart_file();
  // A minimizer calls none of our hooks, and would find the per-atom energies of the last run.
  energy_peratom_flag = options_.is_shadow && update->whichflag != 2 ? 1 : 0;
  if (update->whichflag != 1) return;  // minimize, write_restart and the like call this too
  next_reneighbor = -1;
  forces_.init();
  refuse_fdt(lmp);
  others_.survey(options_.kind(), {forces_.dpd_styles().begin(), forces_.dpd_styles().end()});
  if (!options_.is_auto && options_.substeps > 1 && !forces_.bonded_obstacle().empty()) {
    error->all(FLERR,
               "Fix shf cannot take substeps with {}: use 'substeps 1' and a shorter timestep",
               forces_.bonded_obstacle());
  }
  if (!options_.is_auto && options_.steps > 1 && !others_.obstacle_to_inner_steps().empty()) {
    error->all(FLERR,
               "Fix shf cannot take inner steps with {}: use 'steps 1' and a timestep of {:g}",
               others_.obstacle_to_inner_steps(), update->dt / options_.steps);
  }
}

// See whether the history still belongs to the system. LAMMPS then calls the styles.
void FixShf::setup_pre_force(int vflag) {
  if (update->whichflag != 1) return;
  inner_.begin_setup();
  is_running_ = true;
  history_.begin_run(!options_.is_shadow || coefficients_.are_unchanged());
  stepper_->begin_run();
  accuracy_.begin_run(*stepper_);
  plan(true, vflag);
  forces_.begin(work_.forces);
}

void FixShf::setup_pre_reverse(int eflag, int vflag) {
  pre_reverse(eflag, vflag);
  if (update->whichflag != 1) return;
  // The barostat must see the styles' own forces, which the stepper is about to change.
  for (Fix* fix : modify->get_fix_by_style("^shf/press$")) fix->setup_pre_reverse(eflag, vflag);
  forces_.find_parts();
  accuracy_.finish_setup(work_);
  inner_.finish_setup();
  stepper_->finish_setup();
}

void FixShf::post_run() {
  if (update->whichflag != 1) return;
  {
    const InnerClock::Scope inner = inner_.inner_time();
    stepper_->end_run(work_);
  }
  inner_.end_run();
  accuracy_.end_run();
  pause(AtomsAs::kTheyAre);
  is_running_ = false;
}

// Note the state that the history belongs to.
void FixShf::pause(AtomsAs as) {
  if (!is_running_) return;
  history_.pause(as);
  if (options_.is_shadow) coefficients_.pause();
}

// ---- Output and restart files ----

double FixShf::compute_scalar() {
  double energy = update->whichflag == 2 ? 0 : stepper_->energy();
  sum_over_ranks(energy, world);
  return energy;
}

double FixShf::compute_vector(int n) {
  const SolverReport& solve = forces_.drag.last_solve;
  const std::array<double, 5> values = {1. * solve.iterations, solve.residual,
                                        1. * options_.substeps, options_.implicit_drag ? 1. : 0.,
                                        1. * options_.steps};
  return values.at(n);
}

double FixShf::memory_usage() {
  std::size_t bytes = arrays.bytes();
  for (const DpdParts::OfStyle& parts : forces_.dpd.of_style) bytes += parts.pairs.bytes();
  return static_cast<double>(bytes);
}

void* FixShf::extract(const char* name, int& dimension) {
  dimension = 0;
  if (name == std::string_view(kStepDivisionKey)) return &forces_.turns.clock.division;
  return name == std::string_view(kSchemeOptionsKey) ? &options_ : nullptr;
}

void FixShf::write_restart(FILE* file) {
  pause(AtomsAs::kWritten);
  accuracy_.heat_meter.gather();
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
