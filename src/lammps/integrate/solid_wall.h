// What fix shf asks of a fix that keeps atoms out of a solid.
#pragma once

#include "core/quad.h"
#include "step/flight.h"

namespace shf {

class SolidWall {
 public:
  virtual ~SolidWall() = default;

  // Collective. Fix shf calls this after each of its drifts, of which a step may have several. On
  // return, no atom that the flight moves may be in the solid.
  virtual void collide(const Flight& flight) = 0;

  // Whether owned atom i may stand at this position when the step ends. The shadow scheme asks
  // before it reports an atom a little way from where the step took it.
  [[nodiscard]] virtual bool allows(int i, const Quad& position) const = 0;

  // As far as is known before the wall is set up.
  [[nodiscard]] virtual bool may_have_drag() const = 0;
};

}  // namespace shf
