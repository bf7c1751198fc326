#include "lammps/internals/fdt_lines.h"

#include <array>
#include <cstring>

#include "lammps/internals/restart_settings.h"

namespace shf {

std::string lines_in_place_of_fdt(LAMMPS_NS::LAMMPS* lmp, LAMMPS_NS::Pair& style) {
  const std::string bytes = bytes_written_by([&](std::FILE* file) { style.write_restart(file); });
  std::size_t place = 0;
  const auto next = [&](auto value) {
    if (place + sizeof value <= bytes.size()) std::memcpy(&value, &bytes[place], sizeof value);
    place += sizeof value;
    return value;
  };
  const auto [temperature, cutoff] = next(std::array<double, 2>{});
  const int seed = next(std::array<int, 2>{})[0];

  const bool is_alone = &style == lmp->force->pair;
  const std::string settings = fmt::format("dpd/shf {:.10g} {:.10g} {}", temperature, cutoff, seed);
  std::string lines = is_alone ? "\n  pair_style " + settings
                               : "\n  # in pair_style, put " + settings + " in place of dpd/fdt";
  for (int i = 1; i <= lmp->atom->ntypes; ++i) {
    for (int j = i; j <= lmp->atom->ntypes; ++j) {
      if (next(0) == 0) continue;
      const auto [strength, sigma, own_cutoff] = next(std::array<double, 3>{});
      const double gamma = sigma * sigma / (2 * lmp->force->boltz * temperature);
      lines += fmt::format("\n  pair_coeff {} {} {}{:.10g} {:.10g} {:.10g}", i, j,
                           is_alone ? "" : "dpd/shf ", strength, gamma, own_cutoff);
    }
  }
  for (const LAMMPS_NS::Fix* fix : lmp->modify->get_fix_by_style("^shardlow"))
    lines += "\n  unfix " + std::string(fix->id);
  return place == bytes.size() && temperature > 0 ? lines + "\n" : "";
}

}  // namespace shf
