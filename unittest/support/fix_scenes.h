// A few lines of input for each style that the table of other styles calls working.
#pragma once

#include <algorithm>
#include <cctype>
#include <ostream>
#include <string>
#include <vector>

namespace shf::test {

// The lines follow a melt of 240 charged beads with the groups `guests` and `hosts`, and the fix in
// question has the ID `it`. The run takes 80 steps of 0.0005.
struct FixScene {
  enum System { kMelt, kChannel, kSpheres, kGuestsApart, kSpheresApart, kPlane };

  std::string style;
  std::string lines;
  std::string result = {};  // a formula to compare, for a fix that leaves the motion alone
  System system = kMelt;

  [[nodiscard]] std::string moved_group() const {
    return system == kGuestsApart || system == kSpheresApart ? "hosts" : "all";
  }
};

inline std::ostream& operator<<(std::ostream& out, const FixScene& scene) {
  return out << scene.lines;
}

// Names a parameterised test after the style of its parameter.
inline const auto kNameOfStyle = [](const auto& test) {
  std::string name = test.param.style;
  std::replace_if(
      name.begin(), name.end(), [](char c) { return std::isalnum(c) == 0; }, '_');
  return name;
};

// The lines may name files in ${folder}.
std::vector<FixScene> fix_scenes();
// What comes before the lines, but for the integrator.
std::string system_of(const FixScene& scene);
// Whether this build of LAMMPS has a good reason to lack the style.
bool may_be_missing(const FixScene& scene);
void write_files_of_scenes(const class TemporaryDirectory& folder);

}  // namespace shf::test
