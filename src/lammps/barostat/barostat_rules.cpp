#include "lammps/barostat/barostat_rules.h"

#include <string>

#include "lammps/host/movers.h"

namespace shf {

namespace {

bool has_stock_thermostat(const std::string& pair_style) {
  return is_among(pair_style, styles::kPairThermostats);
}

// Collective. The reason and the remedy, or null if the fix may stay.
const char* objection_to(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& fix, bool holds_tension) {
  if (is_among(fix.style, styles::kRigidAtFixedVolume)) return nullptr;
  if (is_among(fix.style, styles::kConstraints)) {
    return "the virial of its constraints holds a share of the drag and noise: use stiff bonds, "
           "fix rigid/small, or fix press/berendsen";
  }
  if (is_among(fix.style, "move")) {
    return "its positions would not scale with the box: run at a fixed volume, or use frozen atoms";
  }
  if (is_among(fix.style, "shf/wall") && holds_tension) {
    return "a wall has a tension of its own: hold the lateral pressure with x and y";
  }
  // A wall pushes across the axes that scale.
  if (fix.virial_global_flag != 0 && fix.thermo_virial != 0 &&
      !is_among(fix.style, "shf/wall wall/*") &&
      Movers(*lmp->modify).has_bodies_in(lmp, fix.groupbit)) {
    return "its virial is not about the centres of the rigid bodies: leave those out of its group, "
           "or use 'fix_modify virial no'";
  }
  return nullptr;
}

}  // namespace

std::vector<PairDpd*> barostat_thermostats(LAMMPS_NS::LAMMPS* lmp) {
  LAMMPS_NS::Force* force = lmp->force;
  if (is_among(force->pair_style, "hybrid/scaled")) {
    lmp->error->all(FLERR,
                    "Fix shf/press cannot see the factors of pair style '{}': use hybrid/overlay "
                    "with scaled coefficients",
                    force->pair_style);
  }
  std::vector<PairDpd*> thermostats;
  for (LAMMPS_NS::Pair* style : pair_styles(force)) {
    if (style->compute_flag == 0 || force->pair->compute_flag == 0) continue;
    if (auto* ours = dynamic_cast<PairDpd*>(style)) {
      thermostats.push_back(ours);
    } else if (const std::string name = force->pair_match_ptr(style); has_stock_thermostat(name)) {
      lmp->error->all(FLERR,
                      "Fix shf/press cannot tell the drag and noise of pair style '{}' from its "
                      "pressure: use the plugin's DPD styles, as '-sf shf' does",
                      name);
    }
  }
  if (thermostats.empty()) {
    lmp->error->all(FLERR,
                    "Fix shf/press takes its temperature from a DPD style, and finds none in pair "
                    "style '{}': add one, such as dpd/shf or dpd/tstat/shf",
                    force->pair_style);
  }
  return thermostats;
}

void check_barostat_partners(LAMMPS_NS::LAMMPS* lmp, const LAMMPS_NS::Fix& barostat,
                             bool holds_tension) {
  if (const std::string style = lmp->update->integrate_style;
      !is_among(style, styles::kPlainVerlet)) {
    lmp->error->all(FLERR, "Fix shf/press does not support run_style '{}': use run_style verlet",
                    style);
  }
  for (const LAMMPS_NS::Fix* fix : all_fixes(*lmp->modify)) {
    if (fix == &barostat) continue;
    const char* objection = objection_to(lmp, *fix, holds_tension);
    if (std::string(fix->style) == barostat.style) {
      objection = "their noise would be correlated: give one fix the keywords of both";
    } else if ((fix->box_change & barostat.box_change) != 0) {
      objection = "both would change the same edge or tilt: leave that axis out of one of them";
    }
    if (objection != nullptr) {
      lmp->error->all(FLERR, "Fix shf/press cannot run beside fix {} '{}', because {}", fix->id,
                      fix->style, objection);
    }
  }
}

}  // namespace shf
