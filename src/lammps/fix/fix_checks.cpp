#include "lammps/fix/fix_checks.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "comm.h"
#include "error.h"
#include "update.h"

#include "lammps/host/styles.h"
#include "step/accuracy.h"

namespace shf {

namespace {

// An insertion or a deletion heats about three times as much as a translation or a rotation.
double accepted_moves(LAMMPS_NS::Fix& gcmc) {
  const auto successes = [&](int kind) { return gcmc.compute_vector(2 * kind + 1); };
  return successes(1) + successes(2) + (successes(0) + successes(3)) / 3;
}

}  // namespace

std::string rounded(double value) {
  std::array<char, 32> text{};
  (void)std::snprintf(text.data(), text.size(), "%.2g", value);
  return text.data();
}

// A fix may have been replaced, or the step reset. Counts that still make sense go on.
void FixChecks::begin_run() {
  for (auto entry = accepted_.begin(); entry != accepted_.end();) {
    const bool is_good =
        modify->get_fix_by_id(entry->first) != nullptr && entry->second.step <= update->ntimestep;
    entry = is_good ? std::next(entry) : accepted_.erase(entry);
  }
}

// The factors are fits to runs of the standard fluid; see doc/theory.md.
void FixChecks::check(const Measures& mean, double atoms, bool has_uncentred_atoms) {
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (is_any_of(fix->style, {"gcmc"})) check_gcmc(*fix, mean, atoms);
    if (!is_any_of(fix->style, {"widom"})) continue;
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
void FixChecks::check_gcmc(LAMMPS_NS::Fix& fix, const Measures& mean, double atoms) {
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

void FixChecks::warn(const std::string& subject, const std::string& fault, double error_now,
                     double power) {
  if (!(error_now > kWarningLevel) || !warned_of_.insert(subject).second || comm->me != 0) return;
  error->warning(
      FLERR,
      "Fix shf: the timestep is too long for {}: {} by about {}%. Use a timestep of {} or less",
      subject, fault, std::lround(100 * error_now),
      rounded(update->dt * std::pow(0.8 * kWarningLevel / error_now, 1 / power)));
}

}  // namespace shf
