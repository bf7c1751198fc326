#include "lammps/barostat/fix_shf_press.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "kspace.h"
#include "universe.h"

#include "core/noise.h"
#include "core/record.h"
#include "lammps/barostat/barostat_rules.h"
#include "lammps/host/queries.h"
#include "lammps/host/state_checksum.h"
#include "lammps/internals/protected_members.h"
#include "lammps/internals/restart_framing.h"

namespace shf {

namespace {

// The pressures are in energy per volume from here on.
BarostatOptions read_barostat_options(LAMMPS_NS::LAMMPS& lmp, int narg, char** arg) try {
  BarostatOptions options = parse_barostat({arg + 3, arg + narg}, lmp.domain->dimension);
  const auto convert = [&](std::optional<BarostatTarget>& target) {
    if (!target) return;
    target->start /= lmp.force->nktv2p;
    target->stop /= lmp.force->nktv2p;
  };
  std::for_each(options.pressure.begin(), options.pressure.end(), convert);
  convert(options.tension);
  return options;
} catch (const std::invalid_argument& problem) {
  lmp.error->all(FLERR, "Fix shf/press: {}", problem.what());
}

double longest_cutoff(const std::vector<PairDpd*>& styles, int types) {
  double longest = 0;
  for (const PairDpd* style : styles) {
    for (int i = 1; i <= types; ++i) {
      for (int j = i; j <= types; ++j)
        longest = std::max(longest, style->coefficients_between(i, j).cutoff);
    }
  }
  return longest;
}

}  // namespace

FixShfPress::FixShfPress(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
    : PerAtomFix(lmp, narg, arg),
      options_(read_barostat_options(*lmp, narg, arg)),
      barostat_(options_),
      solids_(lmp) {
  saved_.layout = barostat_.layout();
  declare_box_change();
  nevery = 20;  // between two looks at the temperature
  vector_flag = 1;
  size_vector = 4;
  global_freq = 1;
  extvector = 0;
  restart_global = 1;
}

// Only a compute can make LAMMPS tally the virial.
void FixShfPress::post_constructor() {
  pressure_id_ = std::string(id) + "_press";
  pressure_serial_ = serial_number(*modify->add_compute(
      pressure_id_ + " all pressure NULL pair bond angle dihedral improper kspace", 0));
}

FixShfPress::~FixShfPress() {
  if (modify->get_compute_by_id(pressure_id_) != nullptr) modify->delete_compute(pressure_id_);
}

// A tilt is a length along x or y, and scales with that axis.
void FixShfPress::declare_box_change() {
  const int tilts = domain->triclinic != 0 ? BOX_CHANGE_SHAPE : 0;
  const std::array<int, 3> changes = {BOX_CHANGE_X | (tilts & (BOX_CHANGE_XY | BOX_CHANGE_XZ)),
                                      BOX_CHANGE_Y | (tilts & BOX_CHANGE_YZ), BOX_CHANGE_Z};
  box_change = NO_BOX_CHANGE;
  for (int axis = 0; axis < 3; ++axis) {
    if (!options_.scales(axis)) continue;
    if (domain->periodicity[axis] == 0) {
      error->all(FLERR,
                 "Fix shf/press cannot scale {}, which is not periodic: name only the other axes",
                 "xyz"[axis]);
    }
    box_change |= changes[axis];
  }
}

int FixShfPress::setmask() {
  using namespace LAMMPS_NS::FixConst;  // NOLINT(google-build-using-namespace)
  return POST_INTEGRATE | PRE_REVERSE | FINAL_INTEGRATE | END_OF_STEP;
}

void FixShfPress::init() {
  if (update->whichflag != 1) return;  // minimize, write_restart and the like call this too
  declare_box_change();
  check_barostat_partners(lmp, *this, options_.tension.has_value());
  pressure_ = modify->get_compute_by_id(pressure_id_);
  if (pressure_ == nullptr || serial_number(*pressure_) != pressure_serial_) {
    error->all(FLERR, "Fix shf/press has lost its compute {}: repeat the fix command",
               pressure_id_);
  }
  is_run_begun_ = false;
  thermostats_ = barostat_thermostats(lmp);
  for (PairDpd* pair : thermostats_) {
    pair->keep_thermostat_virial_apart();
    pair->keep_thermostat_force_apart(true);  // until the set-up shows whether there are solids
  }
}

// Fix shf may call this before its turn.
void FixShfPress::setup_pre_reverse(int /*eflag*/, int /*vflag*/) {
  if (update->whichflag != 1 || std::exchange(is_run_begun_, true)) return;
  const std::vector<SolidWall*> walls = fixes_of_type<SolidWall>(*modify);
  wall_ = walls.empty() ? nullptr : walls.front();
  if (wall_ != nullptr) wall_->set_up_early();
  measure_fluid_space();
  solids_.begin_run(scaled_axes(), longest_cutoff(thermostats_, atom->ntypes));
  if (update->vflag_global == update->ntimestep) begin_sample();
}

void FixShfPress::setup(int /*vflag*/) {
  is_run_begun_ = false;
  for (PairDpd* pair : thermostats_) pair->keep_thermostat_force_apart(solids_.exist());
  if (saved_.salt == 0) saved_.salt = noise_salt(sum_up_atoms(lmp, {}), universe->iworld, 0);
  if (edges() != saved_.sample.edges) saved_.first_edges = edges();
  if (update->vflag_global == update->ntimestep) shown_ = finish_sample();
  pressure_->addstep(update->ntimestep + 1);
}

void FixShfPress::post_integrate() {
  pressure_->addstep(update->ntimestep + 1);
  is_sample_begun_ = false;
  if (saved_.sample.kT == 0) return;  // this is the first step, and nothing has been sampled

  const auto elapsed = static_cast<double>(update->ntimestep - update->beginstep);
  const double progress = elapsed / static_cast<double>(update->endstep - update->beginstep);
  if (fluid_space_.may_change) measure_fluid_space();
  Axes factors =
      barostat_.step(of_fluid_alone(saved_.sample), progress, update->dt, noise(), saved_.history);
  for (double& factor : factors) factor = std::exp(factor);
  check_edges(factors);
  scale(factors);
}

// Monte Carlo fixes evaluate forces before LAMMPS does, with no virial. Fix shf ba may evaluate
// them again for output, which must not change the trajectory.
void FixShfPress::pre_reverse(int /*eflag*/, int vflag) {
  if (vflag == 0 || update->vflag_global != update->ntimestep) return;
  if (!std::exchange(is_sample_begun_, true)) begin_sample();
}

// By now the fixes have added their forces.
void FixShfPress::final_integrate() {
  if (!is_sample_begun_) return;
  shown_ = saved_.sample = finish_sample();
}

Axes FixShfPress::edges() const {
  return {domain->xprd, domain->yprd, domain->dimension == 3 ? domain->zprd : 1};
}

std::array<bool, 3> FixShfPress::scaled_axes() const {
  return {options_.scales(0), options_.scales(1), options_.scales(2)};
}

void FixShfPress::measure_fluid_space() {
  fluid_space_ = wall_ != nullptr ? wall_->fluid_space(scaled_axes()) : SolidWall::FluidSpace();
  for (int axis = 0; axis < 3; ++axis) {
    if (fluid_space_.is_endless[axis]) continue;
    error->all(FLERR,
               "Fix shf/press cannot scale {0}, along which the region of a fix shf/wall ends or "
               "changes: name only the other axes, or give the region the bounds INF along {0}",
               "xyz"[axis]);
  }
}

// The solid of a wall bears no pressure, so its volume must not count.
BoxSample FixShfPress::of_fluid_alone(BoxSample sample) const {
  sample.edges[0] *= fluid_space_.share;
  return sample;
}

double FixShfPress::thermal_energy() const {
  const double temperature = thermostats_.front()->temperature();
  for (const PairDpd* pair : thermostats_) {
    if (pair->temperature() == temperature) continue;
    error->all(FLERR,
               "Fix shf/press needs one temperature, but the DPD styles have {} and {}: make them "
               "equal",
               temperature, pair->temperature());
  }
  if (temperature <= 0) {
    error->all(FLERR,
               "Fix shf/press needs a positive temperature in the DPD style: set one, or use fix "
               "press/berendsen");
  }
  return force->boltz * temperature;
}

// The virial of the force field, without the drag and noise. Those add nothing to the true
// pressure, but would heat the box and shift it by an amount that grows with the time step.
void FixShfPress::begin_sample() {
  sums_ = {};
  pressure_->compute_vector();
  const Axes box = edges();
  const double to_virial = box[0] * box[1] * box[2] / force->nktv2p;
  for (int axis = 0; axis < domain->dimension; ++axis) {
    if (comm->me == 0) sums_.virial[axis] = to_virial * pressure_->vector[axis];
    for (const PairDpd* pair : thermostats_) sums_.virial[axis] -= pair->thermostat_virial()[axis];
  }

  solids_.find();
  if (solids_.exist()) take_virial_about_centres();

  // What a fix holds has no velocity, and no share in the kinetic pressure.
  Quad mobile;
  solids_.for_each_particle([&](int /*i*/, double /*mass*/, const Quad& v, double share) {
    mobile += {v.x != 0 ? share : 0, v.y != 0 ? share : 0, v.z != 0 ? share : 0};
  });
  set_at(sums_.mobile.data(), 0, mobile);
}

// The forces on ghosts have not yet gone to their owners.
void FixShfPress::take_virial_about_centres() {
  const Field& arms = solids_.arms;
  if (force->newton != 0) copy_to_ghosts(Rows::of(solids_.arms));
  const auto moment = [&](const double* forces, std::size_t atoms) {
    Quad sum;
    for (std::size_t i = 0; i < std::min(atoms, arms.size()); ++i)
      sum += times(arms[i], quad_at(forces, i));
    return sum;
  };
  Quad change = -1 * moment(flat(atom->f), force->newton != 0 ? arms.size() : atom->nlocal);
  for (const PairDpd* pair : thermostats_)
    change += moment(pair->thermostat_force().data(), pair->thermostat_force().size() / 3);
  add_at(sums_.virial.data(), 0, change);
}

BoxSample FixShfPress::finish_sample() {
  for (const Fix* fix : all_fixes(*modify)) {
    if (fix->virial_global_flag == 0 || fix->thermo_virial == 0 || fix->rigid_flag != 0) continue;
    for (int axis = 0; axis < domain->dimension; ++axis) sums_.virial[axis] += fix->virial[axis];
  }
  sum_over_ranks(sums_, world);
  return {edges(), sums_.virial, sums_.mobile, thermal_energy()};
}

void FixShfPress::end_of_step() {
  const bool is_tilted = domain->triclinic != 0;
  const double* low = is_tilted ? domain->sublo_lamda : domain->sublo;
  const double* high = is_tilted ? domain->subhi_lamda : domain->subhi;
  Axes lengths{};
  for (int k = 0; k < 3; ++k) lengths[k] = (high[k] - low[k]) * (is_tilted ? domain->prd[k] : 1);
  RelativeMotion motion(lengths, domain->dimension, atom->nlocal);
  solids_.find();
  solids_.for_each_particle([&](int i, double mass, const Quad& v, double share) {
    if (share < 1) return;
    Axes place = {atom->x[i][0], atom->x[i][1], atom->x[i][2]};
    if (is_tilted) domain->x2lamda(atom->x[i], place.data());
    for (int k = 0; k < 3; ++k) place[k] = (place[k] - low[k]) / (high[k] - low[k]);
    motion.add(place, force->mvv2e * mass, Axes{v.x, v.y, v.z}.data());
  });
  sum_over_ranks(motion.sums, world);
  const Axes box = edges();
  const auto ratio =
      temperature_.lasting_ratio(motion.sums, box[0] * box[1] * box[2], domain->dimension,
                                 thermal_energy(), nevery * update->dt);
  if (!ratio) return;
  error->all(
      FLERR,
      "Fix shf/press takes the kinetic pressure from the DPD temperature, but the atoms stay "
      "at {:.3g} times that, apart from any flow: give every thermostat the same "
      "temperature, use a smaller timestep or more friction, or use fix press/berendsen",
      *ratio);
}

// The pair styles' salt changes where replicas part ways. Our own tells apart the fixes that follow
// each other in a script, since each counts its steps from 0.
Barostat::Gaussians FixShfPress::noise() const {
  const PairDpd& pair = *thermostats_.front();
  const std::uint32_t latest_salt = pair.noise_clock().salt(~std::uint64_t{0});
  return gaussians({static_cast<std::uint32_t>(pair.seed()), Stream::kBarostat, 0, latest_salt},
                   {static_cast<std::uint32_t>(saved_.salt), 0, saved_.history.steps});
}

void FixShfPress::check_edges(const Axes& factors) const {
  constexpr double kWidestRange = 1000;  // of the volume
  const auto stop = [&](const std::string& symptom, const char* remedy) {
    error->all(FLERR, "Fix shf/press: {} at step {}. {}", symptom, update->ntimestep, remedy);
  };
  const Axes box = edges();
  double growth = 1;
  for (int axis = 0; axis < 3; ++axis) {
    if (!options_.scales(axis)) continue;
    const double edge = factors[axis] * box[axis];
    if (!std::isfinite(edge)) stop("the pressure is not a finite number", "Use a smaller timestep");
    growth *= edge / saved_.first_edges[axis];
    if (edge < std::min(2 * force->pair->cutforce, saved_.first_edges[axis] / 2)) {
      stop(fmt::format("the box has collapsed along {}, from {:.4g} to {:.4g},", "xyz"[axis],
                       saved_.first_edges[axis], edge),
           "Lower the pressure or change the tension; if nothing holds the box's shape, as in a "
           "liquid, use iso or couple");
    }
  }
  if (growth > kWidestRange) {
    stop("the box has run away, to 1000 times its first volume,",
         "Raise the pressure or lower the tension; if this is meant, repeat the fix command on the "
         "way");
  }
  if (growth < 1 / kWidestRange) {
    stop("the box has collapsed, to a thousandth of its first volume,",
         "Lower the pressure; if this is meant, repeat the fix command on the way");
  }
}

// About the centre of the box. Ghosts are renewed before anything uses them.
void FixShfPress::scale(const Axes& factors) {
  solids_.find();
  solids_.check_layers();
  solids_.before_scaling();
  Axes offsets{};
  for (int axis = 0; axis < 3; ++axis) {
    offsets[axis] = (1 - factors[axis]) * (domain->boxlo[axis] + domain->boxhi[axis]) / 2;
    domain->boxlo[axis] = factors[axis] * domain->boxlo[axis] + offsets[axis];
    domain->boxhi[axis] = factors[axis] * domain->boxhi[axis] + offsets[axis];
  }
  domain->xy *= factors[0];
  domain->xz *= factors[0];
  domain->yz *= factors[1];
  domain->set_global_box();
  domain->set_local_box();

  const Quad factor{factors[0], factors[1], factors[2]};
  const Quad offset{offsets[0], offsets[1], offsets[2]};
  double* positions = flat(atom->x);
  for (int i = 0; i < atom->nlocal; ++i) {
    const Quad x = quad_at(positions, i);
    set_at(positions, i, Quad{factor.x * x.x, factor.y * x.y, factor.z * x.z} + offset);
  }
  for (int i = 0; solids_.exist() && i < atom->nlocal; ++i)
    add_at(positions, i, times(Quad{1, 1, 1} - factor, solids_.arms[i]));
  solids_.after_scaling();
  if (force->kspace != nullptr) force->kspace->setup();
}

double FixShfPress::compute_vector(int n) {
  if (shown_.kT == 0) return 0;
  const BoxSample fluid = of_fluid_alone(shown_);
  const double modulus = saved_.history.modes.front().stiffness / fluid.volume();
  return force->nktv2p * (n < 3 ? fluid.pressure(n) : modulus);
}

void FixShfPress::write_restart(FILE* file) {
  if (comm->me != 0) return;
  RecordWriter record(kBarostatFormat);
  record.put(saved_);
  write_fix_record(record, file);
}

void FixShfPress::restart(char* record) try {
  const auto stored = RecordReader(record, kBarostatFormat).get<Saved>();
  if (stored.layout == saved_.layout) saved_ = stored;
} catch (const std::runtime_error& problem) {
  error->all(FLERR, "The restart record of fix shf/press {}", problem.what());
}

}  // namespace shf
