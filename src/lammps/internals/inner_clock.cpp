#include "lammps/internals/inner_clock.h"

#include <cstdio>
#include <cstring>
#include <string>

#include "lammps/internals/assumptions.h"
#include "lammps/internals/restart_settings.h"

namespace shf {

using LAMMPS_NS::bigint;

void InnerClock::begin_run() {
  variables_.find();
  origins_.clear();
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (is_among(fix->style, "move")) origins_.emplace_back(fix, origin_of(*fix));
  }
}

bigint InnerClock::origin_of(LAMMPS_NS::Fix& mover) const {
  std::string record = bytes_written_by([&](std::FILE* file) { mover.write_restart(file); });
  record.resize(sizeof(int) + sizeof(double));
  MPI_Bcast(record.data(), static_cast<int>(record.size()), MPI_CHAR, 0, world);
  int size = 0;
  double origin = 0;
  std::memcpy(&size, record.data(), sizeof size);
  std::memcpy(&origin, record.data() + sizeof size, sizeof origin);
  assume(lmp, size == sizeof origin, "the restart record of fix move is its first step");
  return static_cast<bigint>(origin);
}

// The steps from which, or up to which, LAMMPS reckons.
std::array<bigint*, 5> InnerClock::landmarks() const {
  return {&update->firststep, &update->laststep, &update->beginstep, &update->endstep,
          &update->atimestep};
}

bool InnerClock::set(bool is_inner) {
  if (division.steps == 1 || is_inner == is_inner_) return is_inner_;
  if (is_inner) {
    show_inner_time();
  } else {
    update->dt = division.timestep;
    for (std::size_t k = 0; k < own_landmarks_.size(); ++k) *landmarks()[k] = own_landmarks_[k];
    variables_.restore();
  }
  return std::exchange(is_inner_, is_inner);
}

void InnerClock::show_inner_time() {
  division.timestep = update->dt;  // which fix dt/reset may just have changed
  const bigint now = update->ntimestep;
  const auto since = [&](bigint step) {
    return -static_cast<double>(division.inner_steps_to(step - now)) /
           static_cast<double>(division.steps);
  };
  variables_.fix_at(
      {since(0), since(update->firststep), since(update->beginstep), division.timestep});
  for (std::size_t k = 0; k < own_landmarks_.size(); ++k) {
    own_landmarks_[k] = *landmarks()[k];
    *landmarks()[k] = now + division.inner_steps_to(own_landmarks_[k] - now);
  }
  update->dt = division.h();
}

// Computes keep their result for as long as the step has the same number, so it must differ from
// one inner step to the next. A fix that acts on some steps only needs the true one.
bigint InnerClock::shift_for(const LAMMPS_NS::Fix& fix) const {
  if (!is_inner_) return 0;
  const bigint now = update->ntimestep;
  for (const auto& [mover, origin] : origins_) {
    if (mover == &fix) return origin - division.inner_steps_to(origin - now) - now;
  }
  const bool skips_steps = fix.nevery != 1 && !is_among(fix.style, "deform");
  if (division.is_last() || skips_steps || is_among(fix.style, styles::kReadersOfTheStep)) return 0;
  return 1 + division.steps_left % 2;
}

void InnerClock::shift_steps(bigint shift) {
  for (bigint* step : landmarks()) *step += shift;
  for (bigint* step : {&update->ntimestep, &update->eflag_global, &update->eflag_atom,
                       &update->vflag_global, &update->vflag_atom}) {
    *step += shift;
  }
}

InnerClock::Renumbering::Renumbering(InnerClock& clock, LAMMPS_NS::Fix& fix)
    : clock_(clock),
      fix_(fix),
      shift_(clock.shift_for(fix)),
      next_reneighbor_(fix.next_reneighbor) {
  if (shift_ == 0) return;
  clock.modify->clearstep_compute();
  clock.shift_steps(shift_);
}

// What the fix has asked for at its next step, it must get at the true one.
InnerClock::Renumbering::~Renumbering() {
  if (shift_ == 0) return;
  clock_.shift_steps(-shift_);
  const bigint now = clock_.update->ntimestep;
  if (fix_.next_reneighbor != next_reneighbor_) fix_.next_reneighbor = now;
  for (int n = 0; n < clock_.modify->ncompute; ++n) {
    LAMMPS_NS::Compute& compute = *clock_.modify->compute[n];
    if (compute.timeflag != 0 && compute.invoked_flag != 0) compute.addstep(now + 1);
  }
}

}  // namespace shf
