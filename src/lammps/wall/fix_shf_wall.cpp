#include "lammps/wall/fix_shf_wall.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "input.h"
#include "variable.h"

#include "core/select_indices.h"
#include "lammps/host/queries.h"
#include "lammps/internals/restart_framing.h"
#include "lammps/pair/noise_clock.h"
#include "lammps/wall/wall_checks.h"

namespace shf {

namespace {

WallOptions read_wall_options(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg) try {
  return parse_wall_options({arg + 3, arg + narg}, lmp->domain->dimension);
} catch (const std::invalid_argument& problem) {
  lmp->error->all(FLERR, "{}: {}", wall_name(arg[0]), problem.what());
}

// A bare wall needs this only as a scale of length.
double range_of(LAMMPS_NS::LAMMPS* lmp, const FluidKind& kind) {
  if (kind.cutoff > 0) return kind.cutoff;
  const LAMMPS_NS::Domain& box = *lmp->domain;
  return *std::min_element(box.prd, box.prd + box.dimension) / 10;
}

}  // namespace

FixShfWall::FixShfWall(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
    : Fix(lmp, narg, arg),
      options_(read_wall_options(lmp, narg, arg)),
      fluid_(lmp, wall_, options_.learning_time) {
  wall_.id = id;
  wall_.group_bit = groupbit;
  wall_.slips = options_.slips;
  (void)find_region();

  vector_flag = 1;
  size_vector = 3;
  global_freq = 1;
  extvector = 1;
  virial_global_flag = virial_peratom_flag = 1;
  restart_global = 1;
}

int FixShfWall::setmask() {
  using namespace LAMMPS_NS::FixConst;  // NOLINT(google-build-using-namespace)
  return POST_INTEGRATE | PRE_REVERSE | POST_FORCE | END_OF_STEP;
}

LAMMPS_NS::Region& FixShfWall::find_region() const {
  if (LAMMPS_NS::Region* region = domain->get_region_by_id(options_.region)) return *region;
  error->all(FLERR, "{}: region '{}' does not exist; define it before the fix", wall_name(id),
             options_.region);
}

int FixShfWall::find_variable(const std::string& name) const {
  const int index = input->variable->find(name.c_str());
  if (index >= 0 && input->variable->equalstyle(index) != 0) return index;
  error->all(FLERR, "{}: 'slide' needs an equal-style variable '{}'", wall_name(id), name);
}

// The box is now final, and LAMMPS calls this for all walls before it calls `setup` for any.
void FixShfWall::setup_pre_reverse(int /*eflag*/, int /*vflag*/) try {
  if (update->whichflag != 1) return;
  LAMMPS_NS::Region& region = find_region();
  if (region.varshape != 0 && !is_checked_ && comm->me == 0) {
    error->warning(FLERR,
                   "{}: a surface that moves because its region changes shape gives the atoms no "
                   "velocity: change it slowly, or use the region's keyword 'move'",
                   wall_name(id));
  }
  wall_.region.emplace(lmp, region, range_of(lmp, FluidKind(lmp)));
} catch (const std::invalid_argument& problem) {
  error->all(FLERR, "{}: {}", wall_name(id), problem.what());
}

void FixShfWall::setup(int vflag) {
  fixes_.clear();
  std::vector<Wall*> walls;
  for (Fix* fix : all_fixes(*modify)) {
    auto* other = dynamic_cast<FixShfWall*>(fix);
    if (other == nullptr) continue;
    if (other == this) key_.instance = static_cast<std::uint16_t>(walls.size());
    fixes_.push_back(other);
    walls.push_back(&other->wall_);
  }
  walls_.emplace(lmp, walls);
  for (const WallOptions::Component& component : options_.slide) {
    if (!component.variable.empty()) (void)find_variable(component.variable);
  }

  const FluidKind kind(lmp);
  is_bare_ = options_.is_bare.value_or(!kind.why_bare.empty());
  integrated_groups_ = check_other_fixes(lmp, wall_, !is_bare_ && !wall_.slips);
  check_atoms_are_inside(lmp, wall_);
  if (!is_checked_) check_region_in_box(lmp, wall_);
  if (!is_checked_ && !is_bare_) check_thickness(lmp, wall_, walls);
  if (!is_bare_) {
    fluid_.begin_run(kind, walls);
  } else if (!options_.is_bare && comm->me == 0) {
    LAMMPS_NS::utils::logmesg(lmp, "SHF: fix {} is a bare wall, because {}\n", id, kind.why_bare);
  }
  is_checked_ = true;
  is_friction_unchecked_ = !is_bare_;

  stage_ = Stage::kBetweenSteps;
  phase_ = 1;
  post_force(vflag);
  force_on_wall_ = push_on_wall_;
  total_force_.reset();
}

void FixShfWall::begin_step() {
  if (stage_ != Stage::kBetweenSteps) return;
  stage_ = Stage::kDrifting;
  phase_ = 1;
  drifted_groups_ = 0;
  wall_.impulse = {};
  wall_.region->follow_box();

  const auto is_variable = [](const WallOptions::Component& c) { return !c.variable.empty(); };
  const bool has_variables = wall_.region->has_variables() ||
                             std::any_of(options_.slide.begin(), options_.slide.end(), is_variable);
  if (has_variables) modify->clearstep_compute();
  wall_.region->advance();
  const auto value_of = [&](const WallOptions::Component& c) {
    return is_variable(c) ? input->variable->compute_equal(find_variable(c.variable)) : c.value;
  };
  wall_.slide = {value_of(options_.slide[0]), value_of(options_.slide[1]),
                 value_of(options_.slide[2])};
  if (has_variables) modify->addstep_compute(update->ntimestep + 1);
}

void FixShfWall::collide(const Flight& flight) {
  for (FixShfWall* fix : fixes_) fix->begin_step();
  if (stage_ != Stage::kDrifting) stage_ = Stage::kKicked;
  phase_ = (flight.start + flight.duration) / flight.step;
  drifted_groups_ |= flight.atoms->bit;
  are_contacts_current_ = false;
  if (std::exchange(is_friction_unchecked_, false))
    fluid_.check_friction(std::exchange(is_under_shadow_, false));
  if (is_first_wall()) walls_->collide(flight);
}

void FixShfWall::expect_uncorrected_drag(PerAtomArrays::Array* thermal) {
  is_under_shadow_ |= update->setupflag != 0;
  uncorrected_drag_ = thermal;
}

bool FixShfWall::allows(int i, const Quad& position) const {
  return (atom->mask[i] & groupbit) == 0 || wall_.region->contains(position);
}

void FixShfWall::post_integrate() {
  for (FixShfWall* fix : fixes_) fix->begin_step();
  stage_ = Stage::kAwaitingForces;
  if (is_first_wall()) walls_->collide_after_verlet_drift(integrated_groups_, drifted_groups_);
}

void FixShfWall::find_contacts(int atoms) {
  contacts_.clear();
  const int* mask = atom->mask;
  const double* x = flat(atom->x);
  const FluidRegion& region = *wall_.region;
  zones_.assign(atoms, WallMap::Zone::kBulk);
  region.map().lower_zones(x, zones_);
  const WallMap::Zone* zones = zones_.data();
  select_indices(atoms, chosen_, [=](int i) { return zones[i] != WallMap::Zone::kBulk; });
  for (const int i : chosen_) {
    if ((mask[i] & groupbit) == 0) continue;
    region.add_surfaces(quad_at(x, i), phase_, faces_, zones[i]);
    if (!faces_.empty()) add_contacts(i);
  }
}

// Empties `faces_`, which holds this wall's surfaces beside the atom.
void FixShfWall::add_contacts(int i) {
  const std::size_t own = faces_.size();
  for (const Wall* other : walls_->walls()) {
    if (other == &wall_ || (atom->mask[i] & other->group_bit) == 0) continue;
    other->region->add_surfaces(quad_at(atom->x[i], 0), phase_, faces_);
  }
  const double range = wall_.region->range();
  // A wall that slips does not take the fluid round, and a ghost's owner counts its inertia.
  const bool may_turn = wall_.region->has_variables() && !wall_.slips && i < atom->nlocal;
  for (std::uint32_t k = 0; k < own; ++k) {
    const Face& face = faces_[k];
    double share = 1;
    for (const Face& other : faces_) {
      if (&other == &face) continue;
      share *= corner_share(other.distance / range, dot(face.normal, other.normal));
    }
    const double turning = may_turn ? face.turning_acceleration(quad_at(atom->v[i], 0)) : 0;
    const std::size_t table = WallPush::table_of(atom->type[i], face.curvature * range);
    contacts_.emplace_back(face.normal, wall_.velocity_of(face), turning, face.distance / range,
                           share, table, i, k, faces_.size() == 1);
  }
  faces_.clear();
}

// Some of an atom's force may still be on its ghosts. In a corner the force is that of two walls,
// and teaches neither. The force that keeps a turning fluid on its circle must not be cancelled, or
// the fluid would pile up against a drum.
void FixShfWall::pre_reverse(int /*eflag*/, int /*vflag*/) {
  if (stage_ != Stage::kAwaitingForces) return;
  stage_ = Stage::kForces;
  if (is_bare_ || !fluid_.is_learning()) return;
  find_contacts(atom->nlocal + (force->newton != 0 ? atom->nghost : 0));
  const double* uncorrected = uncorrected_drag_ != nullptr ? uncorrected_drag_->data() : nullptr;
  WallPush::Sums sample = fluid_.push().empty_sample();
  for (const Contact& c : contacts_) {
    if (!c.is_alone) continue;
    const Quad pull = quad_at(atom->f[c.atom], 0) - or_zero(uncorrected, c.atom);
    const double needed = c.turning == 0 ? 0 : mass_of(*atom, c.atom) * c.turning / force->ftm2v;
    WallPush::add(sample, c.table, c.z, dot(pull, c.normal) - needed,
                  c.atom < atom->nlocal ? 1 : 0);
  }
  fluid_.learn(std::move(sample), walls_->walls());
}

// Monte Carlo fixes call this before the step's own forces, and `fix shf ba` may do so after them.
void FixShfWall::post_force(int vflag) {
  v_init(vflag);
  if (stage_ != Stage::kKicked) push_on_wall_ = {};
  if (is_bare_) return;
  auto& clock = internal_fix<NoiseClock>(lmp);
  draw_ = clock.advance();
  key_ = {static_cast<std::uint32_t>(fluid_.seed()), Stream::kWall, key_.instance,
          clock.salt(draw_)};

  find_contacts(atom->nlocal);
  are_contacts_current_ = true;
  Quad total;
  for (const Contact& c : contacts_) {
    const Quad push = c.share * fluid_.push().at(c.table, c.z) * c.normal;
    add_at(flat(atom->f), c.atom, push);
    total += push;
    if (evflag != 0) tally_virial(c, push);
  }
  if (stage_ != Stage::kKicked) push_on_wall_ = -1 * total;
}

void FixShfWall::end_of_step() {
  if (!is_bare_ && !wall_.slips) apply_drag();
  force_on_wall_ = push_on_wall_ + 1 / (force->ftm2v * update->dt) * wall_.impulse;
  total_force_.reset();
  stage_ = Stage::kBetweenSteps;
  uncorrected_drag_ = nullptr;
  if (is_bare_ || fluid_.is_learning()) {
    layer_watch_ = {};
  } else {
    layer_watch_.observe(lmp, wall_, walls_->walls(), fluid_.time_unit());
  }
}

void FixShfWall::apply_drag() {
  if (!std::exchange(are_contacts_current_, false)) find_contacts(atom->nlocal);
  if (atom->nlocal > maxvatom) vflag_atom = 0;  // atoms have arrived since `post_force`
  select_indices(static_cast<int>(contacts_.size()), chosen_, [&](int k) {
    const Contact& c = contacts_[k];
    return (atom->mask[c.atom] & integrated_groups_) != 0 && c.z < DragProfile::kReach;
  });

  const double thermal_energy = fluid_.thermal_energy();
  const double kick_time = force->ftm2v * update->dt;
  drag_steps_.resize(chosen_.size());
  for (std::size_t k = 0; k < chosen_.size(); ++k) {
    const Contact& c = contacts_[chosen_[k]];
    const double inverse_mass = 1 / mass_of(*atom, c.atom);
    const double speed = std::sqrt(thermal_energy * inverse_mass);
    const double friction = c.share * fluid_.friction(atom->type[c.atom], c.table, c.z, speed);
    drag_steps_[k] = {friction * kick_time * inverse_mass, speed,
                      static_cast<std::uint32_t>(atom->tag[c.atom]), c.surface};
  }
  draw_drag_steps(drag_steps_, key_, draw_);

  for (std::size_t k = 0; k < chosen_.size(); ++k) {
    const Contact& c = contacts_[chosen_[k]];
    const DragStep& step = drag_steps_[k];
    const Quad relative = quad_at(atom->v[c.atom], 0) - c.wall_velocity;
    Quad change = (step.kept - 1) * relative + quad_at(step.kick.data(), 0);
    if (domain->dimension == 2) change.z = 0;
    add_at(flat(atom->v), c.atom, change);
    const double mass = mass_of(*atom, c.atom);
    wall_.impulse += -mass * change;
    if (evflag != 0) tally_virial(c, mass / kick_time * change);
  }
}

// As for LAMMPS's walls, the force acts between the atom and the nearest point of the surface, so a
// collision adds nothing. LAMMPS keeps a symmetric tensor, in which a shear force must count for
// whichever of the two axes the normal lies along.
void FixShfWall::tally_virial(const Contact& contact, const Quad& added_force) {
  const Quad d = contact.z * wall_.region->range() * contact.normal;
  const Quad& f = added_force;
  const Quad shear = f - dot(f, contact.normal) * contact.normal;
  std::array<double, 6> tensor = {f.x * d.x,
                                  f.y * d.y,
                                  f.z * d.z,
                                  f.x * d.y + shear.y * d.x,
                                  f.x * d.z + shear.z * d.x,
                                  f.y * d.z + shear.z * d.y};
  v_tally(contact.atom, tensor.data());
}

double FixShfWall::compute_vector(int n) {
  if (!total_force_) {
    total_force_ = force_on_wall_;
    MPI_Allreduce(MPI_IN_PLACE, &*total_force_, 3, MPI_DOUBLE, MPI_SUM, world);
  }
  return std::array{total_force_->x, total_force_->y, total_force_->z}[n];
}

double FixShfWall::memory_usage() {
  return static_cast<double>((wall_.region ? wall_.region->map().bytes() : 0) +
                             contacts_.capacity() * sizeof(Contact) +
                             drag_steps_.capacity() * sizeof(DragStep));
}

void FixShfWall::write_restart(FILE* file) {
  if (comm->me == 0) write_fix_record(fluid_.record(), file);
}

void FixShfWall::restart(char* record) try {
  fluid_.restore(record);
} catch (const std::runtime_error& problem) {
  error->all(FLERR, "The restart record of fix shf/wall {}", problem.what());
}

}  // namespace shf
