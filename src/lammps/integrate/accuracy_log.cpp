#include "lammps/integrate/accuracy_log.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "lammps/host/queries.h"

namespace shf {

namespace {

// An insertion or a deletion heats about three times as much as a translation or a rotation.
double accepted_moves(LAMMPS_NS::Fix& gcmc) {
  const auto successes = [&](int kind) { return gcmc.compute_vector(2 * kind + 1); };
  return successes(1) + successes(2) + (successes(0) + successes(3)) / 3;
}

}  // namespace

void AccuracyLog::announce_choice(const std::vector<Part>& parts) {
  const std::string choice = std::string("drag ") +
                             (options_.implicit_drag ? "implicit" : "explicit") + " substeps " +
                             std::to_string(options_.substeps);
  if (parts.empty() || std::exchange(announced_, choice) == choice || comm->me != 0) return;
  LAMMPS_NS::utils::logmesg(lmp, "SHF: auto chose '{}' at step {}: {}\n", choice, update->ntimestep,
                            reason_for_choice(parts, obstacles()));
}

// Once, and again only for a much longer step.
void AccuracyLog::check_scheme(const Monitor& monitor) {
  if (!monitor.warrants_warning(largest_error(options_, monitor.parts())) ||
      update->dt < 1.2 * warned_at_timestep_) {
    return;
  }
  warned_at_timestep_ = update->dt;
  if (comm->me != 0) return;
  error->warning(FLERR, "Fix shf: the timestep is too long for {}",
                 fault_and_remedy(options_, monitor.parts(), update->dt, obstacles()));
}

// A fix may have been replaced, or the step reset. Counts that still make sense go on.
void AccuracyLog::begin_run() {
  for (auto entry = accepted_.begin(); entry != accepted_.end();) {
    const bool is_good =
        modify->get_fix_by_id(entry->first) != nullptr && entry->second.step <= update->ntimestep;
    entry = is_good ? std::next(entry) : accepted_.erase(entry);
  }
}

// The factors are fits to runs of the standard fluid; see doc/theory.md.
void AccuracyLog::check_fixes(const Measures& mean, double atoms, bool has_uncentred_atoms) {
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (is_among(fix->style, "gcmc")) check_gcmc(*fix, mean, atoms);
    if (!is_among(fix->style, "widom")) continue;
    warn(name_of(*fix), "it samples the hidden positions, and its Boltzmann factor is off",
         0.43 * mean.force, 2);
  }

  warn("the Langevin thermostat", "it is too strong, and a temperature is off",
       0.9 * mean.langevin * mean.force, 3);

  if (has_uncentred_atoms) {
    warn("the atoms of another integrator",
         "they move as they should under implicit drag, but their kinetic temperature reads low",
         0.3 * mean.friction / (1 + 0.3 * mean.friction), 1);
  }
}

// A move changes the forces in the middle of a kick, which heats; the friction takes that away.
void AccuracyLog::check_gcmc(LAMMPS_NS::Fix& fix, const Measures& mean, double atoms) {
  constexpr double kEnoughMoves = 30;
  const Count now{update->ntimestep, accepted_moves(fix)};
  Count& before = accepted_.try_emplace(fix.id, now).first->second;
  const double moves = now.moves - before.moves;
  if (moves >= 0 && (moves < kEnoughMoves || now.step == before.step)) return;
  const double rate =
      moves / (atoms * static_cast<double>(std::max<LAMMPS_NS::bigint>(now.step - before.step, 1)));
  before = now;
  if (mean.friction == 0) return;
  warn(name_of(fix), "its moves are so frequent that they heat the fluid",
       0.6 * rate * mean.force / mean.friction, 1);
}

void AccuracyLog::warn(const std::string& subject, const std::string& fault, double error_now,
                       double power) {
  if (!(error_now > kWarningLevel) || !warned_of_.insert(subject).second || comm->me != 0) return;
  error->warning(
      FLERR,
      "Fix shf: the timestep is too long for {}: {} by about {}%. Use a timestep of {} or less",
      subject, fault, std::lround(100 * error_now),
      rounded(update->dt * std::pow(0.8 * kWarningLevel / error_now, 1 / power)));
}

}  // namespace shf
