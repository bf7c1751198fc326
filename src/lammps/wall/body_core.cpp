#include "lammps/wall/body_core.h"

#include <algorithm>
#include <cmath>

#include "lammps/internals/rigid_fixes.h"
#include "step/wall/core.h"

namespace shf {

BodyCore::BodyCore(LAMMPS_NS::LAMMPS* lmp, const FluidKind& kind, const WallSet& walls)
    : Pointers(lmp), styles_(kind.dpd_styles), walls_(walls) {
  for (const PairDpd* style : styles_) {
    for (int type = 1; type <= atom->ntypes; ++type) {
      const Coefficients own = style->coefficients_between(type, type);
      least_energy_ = std::max(least_energy_, std::abs(own.strength) * own.cutoff / 100);
    }
  }
}

double BodyCore::thermal_energy() const {
  double temperature = 0;
  for (const PairDpd* style : styles_) temperature = std::max(temperature, style->temperature());
  return force->boltz * temperature;
}

bool BodyCore::begin_run(const Wall& wall) const {
  if (!walls_.movers().has_bodies_in(lmp, wall.group_bit)) return false;
  if (std::max(thermal_energy(), least_energy_) > 0) return true;
  error->all(FLERR,
             "{} holds rigid bodies with a force that it takes from one of the plugin's DPD "
             "styles, and finds none with a temperature: use '-sf shf', or leave the bodies out of "
             "its group and hold them with fix wall/region",
             wall_name(wall.id));
}

void BodyCore::push(const Wall& wall,
                    const std::function<void(const Contact&, const Quad&)>& add) const {
  const double kT = thermal_energy();
  const double energy = std::max(kT, least_energy_);
  if (wall.touches.empty() || energy == 0) return;
  for (LAMMPS_NS::Fix* fix : walls_.movers().rigid_fixes) {
    const BodiesOfFix bodies(*fix);
    for (const auto& [i, foot] : wall.touches) {
      if (bodies.number(i) < 0) continue;
      const double mass = mass_of(*atom, i);
      const double travel = update->dt * std::sqrt(force->ftm2v * energy / mass) / walls_.range();
      const Core core(energy, kT, travel, std::min(mass / bodies.mass(bodies.number(i)), 1.0));
      Contact contact;
      contact.atom = i;
      contact.normal = foot.normal;
      contact.z = foot.height / walls_.range();
      add(contact, core.force(contact.z) / walls_.range() * foot.normal);
    }
  }
}

}  // namespace shf
