#include "lammps/internals/sub_style_weights.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <string>
#include <string_view>

#include "lammps/internals/assumptions.h"
#include "lammps/internals/restart_settings.h"

namespace shf {

// | count | a flag for each | then for each: its name, its settings, and two optional sets |
std::vector<SubStyleWeights> sub_style_weights(LAMMPS_NS::LAMMPS* lmp) {
  constexpr const char* kLayout = "a hybrid writes its sub-styles' weights in a known layout";
  LAMMPS_NS::Force& force = *lmp->force;
  if (force.pair == nullptr) return {};
  SubStyleWeights common{force.pair, {}, {}};
  std::copy_n(force.special_lj, common.lj.size(), common.lj.begin());
  std::copy_n(force.special_coul, common.coul.size(), common.coul.begin());
  if (!is_among(force.pair_style, "hybrid*")) return {common};

  const std::string bytes =
      bytes_written_by([&](std::FILE* file) { force.pair->write_restart(file); });
  std::string_view rest = bytes;
  const auto take = [&](std::size_t count) {
    assume(lmp, count <= rest.size(), kLayout);
    const char* start = rest.data();
    rest.remove_prefix(count);
    return start;
  };
  const auto take_count = [&] {
    unsigned count = 0;
    std::memcpy(&count, take(sizeof count), sizeof count);
    return std::size_t{count};
  };

  const std::size_t count = take_count();
  take(count * sizeof(int));
  std::vector<SubStyleWeights> all(count, common);
  std::map<std::string, int> occurrences;
  for (SubStyleWeights& one : all) {
    const std::string name = take(take_count());
    one.style = force.pair_match(name, 1, ++occurrences[name]);
    assume(lmp, one.style != nullptr, kLayout);
    take(restart_settings_bytes(*one.style).size());
    for (std::array<double, 4>* weights : {&one.lj, &one.coul}) {
      if (take_count() != 0) std::memcpy(weights->data(), take(sizeof *weights), sizeof *weights);
    }
  }
  return all;
}

}  // namespace shf
