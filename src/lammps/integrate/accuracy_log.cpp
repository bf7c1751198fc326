#include "lammps/integrate/accuracy_log.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "lammps/host/queries.h"
#include "lammps/integrate/census_taker.h"

namespace shf {

// Once, and again only for a much longer step.
void AccuracyLog::check_scheme(const Monitor& monitor) {
  const std::vector<Part> parts = parts_of(monitor.census(), Doubt::kInFavour);
  const double timestep = division().timestep;
  if (largest_error(options_, parts) <= (monitor.is_young() ? 2 : 1) * kWarningLevel ||
      timestep < 1.2 * warned_at_timestep_) {
    return;
  }
  warned_at_timestep_ = timestep;
  if (comm->me != 0) return;
  error->warning(FLERR, "Fix shf: the timestep is too long for {}",
                 fault_and_remedy(options_, parts, timestep));
}

// A fix may have been replaced, or the step reset. Counts that still make sense go on.
void AccuracyLog::begin_run() {
  for (auto entry = accepted_.begin(); entry != accepted_.end();) {
    const bool is_good =
        modify->get_fix_by_id(entry->first) != nullptr && entry->second.step <= update->ntimestep;
    entry = is_good ? std::next(entry) : accepted_.erase(entry);
  }
}

void AccuracyLog::check_fixes(const Measures& mean, double atoms, bool has_uncentred_atoms) {
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (is_among(fix->style, "gcmc")) check_gcmc(*fix, mean, atoms);
    if (!is_among(fix->style, "widom")) continue;
    warn(name_of(*fix), "it samples the hidden positions, and its Boltzmann factor is off",
         insertion_error(mean), 2);
  }

  warn("the Langevin thermostat", "it is too strong, and a temperature is off",
       langevin_error(mean, options_.substeps), 3);

  if (has_uncentred_atoms) {
    warn("the atoms of another integrator",
         "they move as they should under implicit drag, but their kinetic temperature reads low",
         uncentred_error(mean), 1);
  }
}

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
       exchange_error(mean, rate / options_.steps), 1);
}

void AccuracyLog::warn(const std::string& subject, const std::string& fault, double error_now,
                       double power) {
  if (!(error_now > kWarningLevel) || !warned_of_.insert(subject).second || comm->me != 0) return;
  error->warning(
      FLERR,
      "Fix shf: the timestep is too long for {}: {} by about {}%. Use a timestep of {} or less",
      subject, fault, std::lround(100 * error_now),
      rounded(division().timestep * std::pow(0.8 * kWarningLevel / error_now, 1 / power)));
}

}  // namespace shf
