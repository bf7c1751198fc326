// What fix shf knows about LAMMPS's other styles. A test holds doc/compatibility.md to this table.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/scheme_options.h"
#include "lammps/host/style_names.h"

namespace shf {

// What a style does in a step, as far as a scheme has to care.
enum class Role : std::uint8_t {
  kUnchecked,  // may well work, but no test shows it
  kObserver,   // looks at the end of a step, and may need its forces or its neighbours
  kBystander,  // needs neither
  kForce,      // adds a force that depends on the present state alone, so it can be asked twice
  kForceWithMemory,
  kRandomForce,
  kOverwritesForce,
  kAveragesForce,
  kProjectsForce,
  kCancelsTotalForce,
  kReflector,         // reflects atoms that have passed it
  kIntegrator,        // moves other atoms by their forces
  kPrescribesMotion,  // moves other atoms regardless of forces, unless some components are left
                      // free
  kBondConstraint,
};

struct StyleRow {
  std::string_view category;  // "fix", "pair", "bond" or "compute"
  std::string_view styles;    // separated by spaces; a * at either end stands for any text
  Role role = Role::kUnchecked;
  unsigned refused_by = 0;  // bits of SchemeKind
  std::string_view reason = {};
  std::string_view remedy = {};  // {} stands for the style

  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::string remedy_for(std::string_view style) const;
};

const std::vector<StyleRow>& style_table();

// The first row that has the style; null if none has.
template <class Row>
const Row* find_row(const std::vector<Row>& table, std::string_view category,
                    std::string_view style) {
  for (const Row& row : table) {
    if (row.category == category && is_among(style, row.styles)) return &row;
  }
  return nullptr;
}

inline const StyleRow* find_style(std::string_view category, std::string_view style) {
  return find_row(style_table(), category, style);
}

// Whether the fix is one of ours, or serves another style, which answers for it.
bool needs_no_row(std::string_view fix_style);
Role role_without_row(std::string_view fix_style);

// Whether this fix may change types, charges, molecule IDs or bonds and leave ghosts as they were.
bool may_edit_atoms(std::string_view fix_style);

}  // namespace shf
