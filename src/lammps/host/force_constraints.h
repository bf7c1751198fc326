// Fixes such as setforce overwrite forces after they are computed. What they hold must stay held
// when a scheme corrects the drag later in the step.
#pragma once

#include <array>
#include <vector>

#include "fix.h"
#include "pointers.h"

#include "core/quad.h"

namespace shf {

class ForceConstraints : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  void find_fixes();
  [[nodiscard]] bool is_empty() const { return holds_.empty(); }

  // Learns what each fix does on this step by showing it made-up forces, which covers regions,
  // variables and NULLs without parsing them. Call it before the real forces are shown, so that the
  // totals that the fixes report are the real ones.
  void probe();

  // Does to a change of force what the fixes would have done.
  void apply(Field& change) const;

 private:
  enum class Kind { kOverwrites, kAverages, kProjects };

  struct HeldAtom {
    int atom;
    std::array<Quad, 3> kept;  // what is left of a unit force along x, y and z
  };

  struct Hold {
    LAMMPS_NS::Fix* fix;
    Kind kind;
    std::vector<HeldAtom> atoms;
  };

  void probe_components(Hold& hold);
  void probe_projection(Hold& hold);
  [[nodiscard]] Quad mean_of_held(const Hold& hold, const Field& change) const;

  std::vector<Hold> holds_;
  std::vector<double> real_forces_;
};

}  // namespace shf
