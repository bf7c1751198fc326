// The few members of LAMMPS's classes that we need and that are not public.
#pragma once

#include "comm.h"
#include "modify.h"

namespace shf {

// A derived class may form a pointer to a protected member, which then serves for any object.
struct CommMembers : LAMMPS_NS::Comm {
  static constexpr auto kBorderGroup = &CommMembers::bordergroup;
  static constexpr auto kMultiReduce = &CommMembers::multi_reduce;
};

struct ModifyMembers : LAMMPS_NS::Modify {
  static constexpr auto kPostForceCount = &ModifyMembers::n_post_force;
  static constexpr auto kPostForceList = &ModifyMembers::list_post_force;
};

}  // namespace shf
