#include "lammps/pair/noise_clock.h"

#include <stdexcept>

#include "universe.h"

#include "core/record.h"
#include "lammps/host/queries.h"
#include "lammps/internals/restart_framing.h"

namespace shf {

NoiseClock::NoiseClock(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg) : Fix(lmp, narg, arg) {
  restart_global = 1;
}

// Simulations that part ways here, as replicas from one restart file do, get noise of their own.
// The present draw keeps its salt, since it is half of a kick that the last run began.
void NoiseClock::init() {
  inner_step_ = 0;  // in case an error ended the last run
  if (update->whichflag != 1 || atom->tag_enable == 0) return;
  const int partition = universe->iworld;
  if (saved_.stage == kUnstarted) saved_.draw = update->ntimestep;
  if (saved_.salt == 0) {
    saved_.salt = saved_.later_salt = noise_salt(sum_up_atoms(lmp, {}), partition, 0);
  } else if (saved_.stage == kPaused) {
    const StateSums atoms = sum_up_atoms(lmp, saved_.flow);
    const bool is_new_replica = universe->nworlds > 1 && partition != saved_.partition;
    if (is_new_replica || !saved_.atoms.matches(atoms)) {
      saved_.later_salt = noise_salt(atoms, partition, saved_.later_salt);
    }
  }
  saved_.partition = partition;
  saved_.stage = kStarted;
}

NoiseClock::Saved NoiseClock::paused(AtomsAs as) const {
  Saved saved = saved_;
  if (update->whichflag != 1 || saved.stage == kUnstarted) return saved;
  saved.stage = kPaused;
  saved.flow = BoundaryFlow::of(lmp);
  saved.atoms = sum_up_atoms(lmp, saved.flow, as);
  return saved;
}

void NoiseClock::post_run() {
  saved_ = paused(AtomsAs::kTheyAre);
}

// One draw for each step, or for each frame of a rerun. A run's first evaluation repeats the last
// one of the run before, since the two are the halves of one kick; so do the trial evaluations of
// Monte Carlo fixes.
std::uint64_t NoiseClock::advance() {
  if (inner_step_ > 0) return saved_.draw;
  const std::pair now(update->ntimestep, update->atime);
  const bool starts_run = std::exchange(awaits_setup_, false) && update->setupflag != 0;
  if (std::exchange(time_of_draw_, now) != now && !starts_run) tick();
  return saved_.draw;
}

void NoiseClock::tick() {
  ++saved_.draw;
  saved_.salt = saved_.later_salt;
}

void NoiseClock::begin_inner_step(double length) {
  inner_step_ = length;
  tick();
}

void NoiseClock::end_inner_step() {
  inner_step_ = 0;
  time_of_draw_ = {update->ntimestep, update->atime};
}

void NoiseClock::resume_at(std::uint64_t draw) {
  if (saved_.stage != kUnstarted) return;
  saved_.draw = draw;
  saved_.stage = kStarted;
}

void NoiseClock::write_restart(FILE* file) {
  RecordWriter record(kNoiseFormat);
  record.put(paused(AtomsAs::kWritten));
  if (comm->me == 0) write_fix_record(record, file);
}

void NoiseClock::restart(char* record) try {
  saved_ = RecordReader(record, kNoiseFormat).get<Saved>();
  if (saved_.stage > kPaused) RecordReader::damaged();
} catch (const std::runtime_error& problem) {
  error->all(FLERR, "The restart record of the shf pair styles' noise {}", problem.what());
}

}  // namespace shf
