// Asks one of LAMMPS's styles something that it may refuse with an error, such as a force at a
// distance below its table. All ranks must ask the same.
//
// This assumes that an error does no more than print, mark the run as over, and throw.
#pragma once

#include "exceptions.h"
#include "universe.h"

#include "core/scoped_value.h"
#include "lammps/host/queries.h"

namespace shf {

// Tells whether the call went through.
template <class Call>
bool try_quietly(LAMMPS_NS::LAMMPS* lmp, Call call) {
  const ScopedValue<FILE*> no_screen(lmp->screen, nullptr);
  const ScopedValue<FILE*> no_log(lmp->logfile, nullptr);
  const ScopedValue<FILE*> no_shared_screen(lmp->universe->uscreen, nullptr);
  const ScopedValue<int> run_goes_on(lmp->update->whichflag, lmp->update->whichflag);
  try {
    call();
    return true;
  } catch (const LAMMPS_NS::LAMMPSException&) {
    return false;
  }
}

}  // namespace shf
