// Small questions about LAMMPS that its installed headers do not answer directly.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "fix.h"
#include "force.h"
#include "pair.h"

namespace shf {

// The numbers behind one of LAMMPS's two-dimensional arrays, which are contiguous.
inline double* flat(double** array) {
  return array != nullptr ? array[0] : nullptr;
}

inline std::string joined(char** words, int count) {
  std::string text;
  for (int k = 0; k < count; ++k) text.append(k == 0 ? "" : " ").append(words[k]);
  return text;
}

// Whether `style` is one of the families, as "wall", "wall/lj93" and "wall/omp" are of "wall".
inline bool is_any_of(std::string_view style, std::initializer_list<std::string_view> families) {
  return std::any_of(families.begin(), families.end(), [&](std::string_view family) {
    return style.substr(0, family.size()) == family &&
           (style.size() == family.size() || style[family.size()] == '/');
  });
}

// The pair style, or the sub-styles of a hybrid.
inline std::vector<LAMMPS_NS::Pair*> pair_styles(LAMMPS_NS::Force* force) {
  if (force->pair == nullptr) return {};
  if (!is_any_of(force->pair_style, {"hybrid"})) return {force->pair};
  // Between them, the patterns match every name that does not begin like "hybrid".
  std::vector<LAMMPS_NS::Pair*> styles;
  for (const char* pattern : {"^[^h]", "^h[^y]"}) {
    for (int n = 1;; ++n) {
      LAMMPS_NS::Pair* style = force->pair_match(pattern, 0, n);
      // Asked for a second match when there is only one, pair_match gives the first again.
      if (style == nullptr || (n > 1 && style == styles.back())) break;
      styles.push_back(style);
    }
  }
  return styles;
}

template <class Style>
std::vector<Style*> pair_styles_of_type(LAMMPS_NS::Force* force) {
  std::vector<Style*> found;
  for (LAMMPS_NS::Pair* style : pair_styles(force)) {
    if (auto* match = dynamic_cast<Style*>(style)) found.push_back(match);
  }
  return found;
}

}  // namespace shf
