// Finds the atoms near each face of a subdomain, which become the ghosts of its neighbours.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "kernel/search/extent.h"
#include "kernel/search/slots.h"

namespace shf {

struct AtomList {
  std::vector<Index> room;
  std::size_t count = 0;

  [[nodiscard]] const Index* begin() const { return room.data(); }
  [[nodiscard]] const Index* end() const { return room.data() + count; }
};

// For the low and the high face of each axis in turn.
using Border = std::array<AtomList, 6>;

// Appends those of the atoms that are on or beyond each face of `core`, from `first_axis` on.
void add_to_border(const double* position, Range atoms, const Extent& core, std::size_t first_axis,
                   Border& border);

}  // namespace shf
