#include "lammps/wall/fix_shf_wall.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "input.h"
#include "variable.h"

#include "core/scheme_options.h"
#include "core/select_indices.h"
#include "lammps/host/queries.h"
#include "lammps/internals/restart_framing.h"
#include "lammps/internals/rigid_fixes.h"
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

FixShfWall::Run::Run(LAMMPS_NS::LAMMPS* lmp, std::vector<FixShfWall*> fixes,
                     const std::vector<Wall*>& walls, const FluidKind& kind)
    : fixes(std::move(fixes)),
      walls(lmp, walls, range_of(lmp, kind)),
      sampler(lmp, kind, this->walls),
      core(lmp, kind, this->walls),
      has_push(std::any_of(walls.begin(), walls.end(), [](Wall* wall) { return !wall->is_bare; })) {
}

FixShfWall::FixShfWall(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
    : Fix(lmp, narg, arg),
      options_(read_wall_options(lmp, narg, arg)),
      fluid_(lmp, wall_, options_.memory) {
  wall_.id = id;
  wall_.group_bit = groupbit;
  wall_.slips = options_.slips;
  (void)find_region();
  wall_.repellence.assign(atom->ntypes + 1, 1);
  for (const auto& [types, affinity] : options_.affinities) {
    int low = 0;
    int high = 0;
    LAMMPS_NS::utils::bounds_typelabel(FLERR, types, 1, atom->ntypes, low, high, lmp,
                                       LAMMPS_NS::Atom::ATOM);
    for (int type = low; type <= high; ++type) wall_.repellence.at(type) = 1 - affinity;
  }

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

// ---- The start and the end of a run ----

void FixShfWall::set_up_early() {
  begin_run_for_all();
  run_->fixes[0]->is_set_up_early_ = true;
}

void FixShfWall::setup(int vflag) {
  if (fixes_of_type<FixShfWall>(*modify)[0] == this && !std::exchange(is_set_up_early_, false))
    begin_run_for_all();
  post_force(vflag);
  // They have summed their forces without ours.
  if (this == run_->fixes.back()) {
    for (Fix* rigid : rigid_fixes_before_forces(lmp)) rigid->setup(vflag);
  }
  force_on_wall_ = push_on_wall_;
  force_so_far_ = {};
  division_ = extract_from_fix_shf<StepDivision>(*modify, kStepDivisionKey);
  total_force_.reset();

  if (!std::exchange(is_checked_, true) && !wall_.is_bare)
    check_thickness(lmp, run_->walls, index_);
}

void FixShfWall::begin_run_for_all() {
  const std::vector<FixShfWall*> fixes = fixes_of_type<FixShfWall>(*modify);
  const FluidKind kind(lmp);
  std::vector<Wall*> walls;
  for (FixShfWall* fix : fixes) {
    fix->is_running_ = false;
    fix->index_ = static_cast<int>(walls.size());
    fix->wall_.region = &fix->find_region();
    fix->choose_kind(kind);
    walls.push_back(&fix->wall_);
  }
  const auto run = std::make_shared<Run>(lmp, fixes, walls, kind);
  for (FixShfWall* fix : fixes) {
    fix->run_ = run;
    fix->begin_run();
  }
}

void FixShfWall::choose_kind(const FluidKind& kind) {
  wall_.is_bare = options_.is_bare.value_or(!kind.why_bare.empty());
  if (!wall_.is_bare) return;
  wall_.push = {};
  if (!options_.affinities.empty()) {
    error->all(FLERR,
               "{} is bare, because {}, and so has no push for 'affinity' to scale: attract the "
               "atoms with fix wall/region, or use 'bare no'",
               wall_name(id), kind.why_bare);
  }
  if (!options_.is_bare && comm->me == 0) {
    LAMMPS_NS::utils::logmesg(lmp, "SHF: fix {} is a bare wall, because {}\n", id, kind.why_bare);
  }
}

void FixShfWall::begin_run() {
  if (wall_.region->varshape != 0 && !is_checked_ && comm->me == 0) {
    error->warning(FLERR,
                   "{}: a surface that moves because its region changes shape gives the atoms no "
                   "velocity: change it slowly, or use the region's keyword 'move'",
                   wall_name(id));
  }
  for (const WallOptions::Component& component : options_.slide) {
    if (!component.variable.empty()) (void)find_variable(component.variable);
  }
  integrated_groups_ = check_other_fixes(lmp, wall_);
  check_atoms_are_inside(lmp, run_->walls, index_);
  check_periodic_faces(lmp, run_->walls, index_);
  if (run_->core.begin_run(wall_)) check_room_for_bodies(lmp, run_->walls, index_);
  if (!is_checked_) check_for_surface(lmp, run_->walls, index_);
  if (!wall_.is_bare) fluid_.begin_run(run_->sampler, run_->walls.range());
  rough_forces_.clear();
  stage_ = Stage::kBetweenSteps;
  is_running_ = true;
  has_stepped_ = false;
}

void FixShfWall::post_run() {
  if (std::exchange(is_running_, false) && !wall_.is_bare) fluid_.note_coefficients();
}

// ---- The stages of a step ----

void FixShfWall::begin_step_for_all() {
  if (stage_ != Stage::kBetweenSteps) return;
  bool has_variables = run_->walls.has_variables();
  if (has_variables) modify->clearstep_compute();
  run_->walls.advance();
  const auto value_of = [&](const WallOptions::Component& c) {
    if (c.variable.empty()) return c.value;
    if (!std::exchange(has_variables, true)) modify->clearstep_compute();
    return input->variable->compute_equal(find_variable(c.variable));
  };
  for (FixShfWall* fix : run_->fixes) {
    const auto& slide = fix->options_.slide;
    fix->wall_.slide = {value_of(slide[0]), value_of(slide[1]), value_of(slide[2])};
    if (!std::exchange(fix->has_stepped_, true) && !fix->wall_.is_bare)
      fix->fluid_.check_friction();
    fix->wall_.impulse = {};
    fix->stage_ = Stage::kDrifting;
  }
  drifted_groups_ = 0;
  if (has_variables) modify->addstep_compute(update->ntimestep + 1);
}

void FixShfWall::collide(const Flight& flight) {
  if (is_first_wall()) {
    begin_step_for_all();
    drifted_groups_ |= flight.atoms->bit;
    run_->walls.collide(flight);
  }
  if (stage_ != Stage::kDrifting) stage_ = Stage::kKicked;
}

bool FixShfWall::allows(int i, const Quad& position) const {
  return !is_first_wall() || run_->walls.is_fluid(position, atom->mask[i]);
}

void FixShfWall::post_integrate() {
  if (is_first_wall()) {
    begin_step_for_all();
    run_->walls.collide_after_verlet_drift(integrated_groups_, drifted_groups_);
  }
  stage_ = Stage::kAwaitingForces;
}

void FixShfWall::pre_reverse(int /*eflag*/, int /*vflag*/) {
  if (stage_ == Stage::kAwaitingForces) stage_ = Stage::kForces;
}

// Monte Carlo fixes call this before the step's own forces, and `fix shf ba` may do so after them.
void FixShfWall::post_force(int vflag) {
  v_init(vflag);
  if (stage_ != Stage::kKicked) push_on_wall_ = {};
  const bool is_own = stage_ == Stage::kForces;
  const bool has_bodies = run_->walls.movers().rigid_groups != 0;
  if (is_first_wall() && (run_->has_push || has_bodies)) {
    for (FixShfWall* fix : run_->fixes) {
      if (is_own && !fix->wall_.is_bare) fix->fluid_.follow_step();
    }
    run_->has_push ? run_->walls.find_contacts() : run_->walls.find_touches();
  }
  if (is_own) stage_ = Stage::kPushed;
  if (!wall_.is_bare) push();
  if (!has_bodies) return;
  const auto is_remembered = [&] {
    const auto* scheme = extract_from_fix_shf<SchemeOptions>(*modify, kSchemeOptionsKey);
    return scheme != nullptr && scheme->is_shadow;
  };
  if (is_own || (update->setupflag != 0 && !is_remembered())) hold_bodies();
}

void FixShfWall::push() {
  auto& clock = internal_fix<NoiseClock>(lmp);
  draw_ = clock.advance();
  key_ = {static_cast<std::uint32_t>(fluid_.seed()), Stream::kWall,
          static_cast<std::uint16_t>(index_), clock.salt(draw_)};

  Quad total;
  double* f = flat(atom->f);
  for (const Contact& c : wall_.contacts) {
    const Quad push = c.push * c.normal;
    add_at(f, c.atom, push);
    total += push;
    if (evflag != 0) tally_virial(c, push);
  }
  if (stage_ != Stage::kKicked) push_on_wall_ = -1 * total;
}

// A rigid fix sets the velocities of its atoms anew in each step, so only forces can move them.
void FixShfWall::hold_bodies() {
  rough_forces_.clear();
  const auto add = [&](const Contact& c, const Quad& added) {
    rough_forces_.push_back({c.atom, added});
    add_at(flat(atom->f), c.atom, added);
    push_on_wall_ += -1 * added;
    if (evflag != 0) tally_virial(c, added);
  };
  run_->core.push(wall_, add);
  if (!wall_.is_bare && !wall_.slips) drag(true, add);
}

void FixShfWall::end_of_step() {
  if (!wall_.is_bare && !wall_.slips) apply_drag();
  // The mean over the inner steps, if there are any.
  const double share = division_ != nullptr ? 1 / static_cast<double>(division_->steps) : 1;
  force_so_far_ += share * (push_on_wall_ + 1 / (force->ftm2v * update->dt) * wall_.impulse);
  if (division_ == nullptr || division_->is_last())
    force_on_wall_ = std::exchange(force_so_far_, {});
  total_force_.reset();
  stage_ = Stage::kBetweenSteps;
  constexpr int kStepsBetweenChecks = 20;
  const bool may_change = run_->walls.has_variables() || domain->box_change != 0;
  if (may_change && update->ntimestep % kStepsBetweenChecks == 0)
    check_periodic_faces(lmp, run_->walls, index_);
}

void FixShfWall::apply_drag() {
  if (!run_->walls.are_contacts_current()) run_->walls.find_contacts();
  if (atom->nlocal > maxvatom) vflag_atom = 0;  // atoms have arrived since `post_force`
  const double kick_time = force->ftm2v * update->dt;
  drag(false, [&](const Contact& c, const Quad& added) {
    add_at(flat(atom->v), c.atom, kick_time / mass_of(*atom, c.atom) * added);
    wall_.impulse += -kick_time * added;
    if (evflag != 0) tally_virial(c, added);
  });
}

// Calls apply(contact, force) with the drag and noise of one step.
template <class Apply>
void FixShfWall::drag(bool on_bodies, Apply apply) {
  const std::vector<Contact>& contacts = wall_.contacts;
  const Movers& movers = run_->walls.movers();
  select_indices(static_cast<int>(contacts.size()), dragged_, [&](int k) {
    const int groups = atom->mask[contacts[k].atom];
    return (on_bodies ? movers.is_in_body(groups) : (groups & integrated_groups_) != 0) &&
           contacts[k].z < DragProfile::kReach;
  });

  const double thermal_energy = fluid_.thermal_energy();
  const double kick_time = force->ftm2v * update->dt;
  drag_steps_.resize(dragged_.size());
  for (std::size_t k = 0; k < dragged_.size(); ++k) {
    const Contact& c = contacts[dragged_[k]];
    const double inverse_mass = 1 / mass_of(*atom, c.atom);
    const double speed = std::sqrt(thermal_energy * inverse_mass);
    const double z = on_bodies ? std::max(c.z, DragProfile::kNearestForBodies) : c.z;
    const double friction = c.share * fluid_.friction(atom->type[c.atom], z, speed);
    drag_steps_[k] = {friction * kick_time * inverse_mass, speed,
                      static_cast<std::uint32_t>(atom->tag[c.atom]),
                      static_cast<std::uint32_t>(c.rank)};
    if (on_bodies) drag_steps_[k].make_explicit();
  }
  draw_drag_steps(drag_steps_, key_, draw_);

  for (std::size_t k = 0; k < dragged_.size(); ++k) {
    const Contact& c = contacts[dragged_[k]];
    const DragStep& step = drag_steps_[k];
    Quad relative = quad_at(atom->v[c.atom], 0) - wall_.slide_along(c.normal);
    if (!wall_.steps.empty()) relative += -1 / update->dt * wall_.steps[dragged_[k]];
    Quad change = (step.kept - 1) * relative + quad_at(step.kick.data(), 0);
    if (domain->dimension == 2) change.z = 0;
    apply(c, mass_of(*atom, c.atom) / kick_time * change);
  }
}

// ---- Output and restart files ----

// As for LAMMPS's walls, the force acts between the atom and the nearest point of the surface, so a
// collision adds nothing. LAMMPS keeps a symmetric tensor, in which a shear force must count for
// whichever of the two axes the normal lies along.
void FixShfWall::tally_virial(const Contact& contact, const Quad& added_force) {
  const Quad d = contact.z * run_->walls.range() * contact.normal;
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
  return static_cast<double>((run_ && is_first_wall() ? run_->walls.bytes() : 0) +
                             wall_.contacts.capacity() * sizeof(Contact) +
                             wall_.steps.capacity() * sizeof(Quad) +
                             drag_steps_.capacity() * sizeof(DragStep));
}

void FixShfWall::write_restart(FILE* file) {
  if (is_running_ && update->whichflag == 1 && !wall_.is_bare) fluid_.note_coefficients();
  if (comm->me == 0) write_fix_record(fluid_.record(), file);
}

void FixShfWall::restart(char* record) try {
  fluid_.restore(record);
} catch (const std::runtime_error& problem) {
  error->all(FLERR, "The restart record of fix shf/wall {}", problem.what());
}

}  // namespace shf
