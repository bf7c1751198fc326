// The few members of LAMMPS's classes that we need and that are not public.
#pragma once

#include "lammps/host/queries.h"

namespace shf {

// A derived class may form a pointer to a protected member, which then serves for any object.
struct CommMembers : LAMMPS_NS::Comm {
  static constexpr auto kBorderGroup = &CommMembers::bordergroup;
  static constexpr auto kMultiReduce = &CommMembers::multi_reduce;
};

struct NeighborMembers : LAMMPS_NS::Neighbor {
  static constexpr auto kHeldPositions = &NeighborMembers::xhold;
  static constexpr auto kTriggerSquare = &NeighborMembers::triggersq;
};

struct PairMembers : LAMMPS_NS::Pair {
  static constexpr auto kSumsVirialFromForces = &PairMembers::vflag_fdotr;
};

struct ModifyMembers : LAMMPS_NS::Modify {
  static constexpr auto kPostForceCount = &ModifyMembers::n_post_force;
  static constexpr auto kPostForceList = &ModifyMembers::list_post_force;
  static constexpr auto kInitialIntegrateList = &ModifyMembers::list_initial_integrate;
  static constexpr auto kPostIntegrateList = &ModifyMembers::list_post_integrate;
  static constexpr auto kFinalIntegrateList = &ModifyMembers::list_final_integrate;
  static constexpr auto kEndOfStepList = &ModifyMembers::list_end_of_step;
};

// Each fix, compute and pair style that a process makes gets a new one.
template <class Style>
int serial_number(const Style& style) {
  struct Members : Style {
    static constexpr auto serial_number() { return &Members::instance_me; }
  };
  return style.*Members::serial_number();
}

// The records of a restart file that no fix has claimed yet.
struct RestartMembers : LAMMPS_NS::Modify {
  static constexpr auto kIds = &RestartMembers::id_restart_global;
  static constexpr auto kStyles = &RestartMembers::style_restart_global;
  static constexpr auto kRecords = &RestartMembers::state_restart_global;
  static constexpr auto kUsed = &RestartMembers::used_restart_global;
  static constexpr auto kAtomIds = &RestartMembers::id_restart_peratom;
  static constexpr auto kAtomPlaces = &RestartMembers::index_restart_peratom;
};

}  // namespace shf
