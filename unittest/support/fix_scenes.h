// A few lines of input for each style that the table of other styles calls working.
#pragma once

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
};

// The lines may name files in ${folder}.
std::vector<FixScene> fix_scenes();
void write_files_of_scenes(const class TemporaryDirectory& folder);

}  // namespace shf::test
