// What fix shf and the barostat ask of a fix that keeps atoms out of a solid.
#pragma once

#include <array>
#include <vector>

#include "core/quad.h"
#include "step/flight.h"

namespace shf {

class SolidWall {
 public:
  struct ForceOnAtom {
    int atom;
    Quad force;
  };

  // What the solids of all such fixes leave to the fluid.
  struct FluidSpace {
    double share = 1;  // of the box
    // False if a surface varies along an axis that scales.
    std::array<bool, 3> is_endless = {true, true, true};
    bool may_change = false;
  };

  virtual ~SolidWall() = default;

  // Collective. Fix shf calls this after each of its drifts, of which a step may have several. On
  // return, no atom that the flight moves may be in the solid.
  virtual void collide(const Flight& flight) = 0;

  // Whether owned atom i may stand at this position when the step ends. The shadow scheme asks
  // before it reports an atom a little way from where the step took it.
  [[nodiscard]] virtual bool allows(int i, const Quad& position) const = 0;

  // As far as is known before the wall is set up.
  [[nodiscard]] virtual bool may_have_drag() const = 0;

  // Those of this step's forces that stand in for collisions, drag and noise on rigid bodies. Under
  // the shadow scheme, which remembers them, a set-up has none.
  [[nodiscard]] virtual const std::vector<ForceOnAtom>& rough_forces() const = 0;

  // Both are collective. The second needs the set-up of the fix, or the first before that, once the
  // ghosts are in place. The box may change only along the `scaled` axes unless `may_change` is
  // set.
  virtual void set_up_early() = 0;
  [[nodiscard]] virtual FluidSpace fluid_space(const std::array<bool, 3>& scaled) const = 0;
};

}  // namespace shf
