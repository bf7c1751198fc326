// LAMMPS throws away the records of a restart file that no fix has claimed when it first
// initialises the system. Commands such as `balance` do that too, and often come before the fixes.
// This saves the records of fix shf, until that fix is defined or a run starts without it.
//
// It assumes that pair styles are initialised before Atom and Modify, which hold the records, and
// before any atom moves. `save` checks the first, and the ID in each atom's record the second.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "fix.h"

#include "lammps/internals/restart_framing.h"

namespace shf {

class UnclaimedRecords : public LAMMPS_NS::Fix {
 public:
  static constexpr const char* kName = "SHF_RESTART";

  using Fix::Fix;
  int setmask() override { return 0; }
  void init() override;

  // A pair style calls this when it is initialised.
  static void save(LAMMPS_NS::LAMMPS* lmp);

  // Collective. If records of this fix were saved, it gets the global one through its `restart`,
  // and then unpack(i, numbers) is called for each owned atom that has any.
  static void hand_over(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Fix& fix,
                        const std::function<void(int, StoredNumbers)>& unpack);

 private:
  std::string owner_;  // the ID of the fix
  std::vector<char> global_;
  std::vector<double> rows_;  // for each atom that this rank read: its ID, a count, its numbers
};

}  // namespace shf
