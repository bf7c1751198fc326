// Sorts atoms into planes, planes into rows, and rows into thin slices. Planes and rows are one
// cutoff thick, so an atom's neighbours in a row are one contiguous run of the sorted atoms.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernel/atoms.h"
#include "kernel/search/extent.h"
#include "kernel/search/slots.h"

namespace shf {

// One direction of the grid. Owned atoms beyond its ends count as being in the end cells.
struct GridAxis {
  std::size_t coordinate = 0;  // 0, 1, 2 for x, y, z
  double origin = 0;
  double cells_per_length = 0;
  int cells = 1;

  [[nodiscard]] double length() const { return cells / cells_per_length; }
};

class CellGrid {
 public:
  static constexpr int kSlicesPerCutoff = 4;

  // Leaves out atoms whose type is flagged in `idle_types` (which may be empty) or that need a
  // value and have none, and ghosts that are too far away to matter. Throws std::runtime_error if a
  // position is not finite.
  void sort(const Atoms& atoms, double cutoff, const std::vector<bool>& idle_types);

  [[nodiscard]] const GridAxis& slices() const { return axes_[0]; }
  [[nodiscard]] const GridAxis& rows() const { return axes_[1]; }
  [[nodiscard]] const GridAxis& planes() const { return axes_[2]; }

  // The atoms in sorted order. The ranges below index this.
  [[nodiscard]] const std::vector<Index>& order() const { return order_; }
  // Where each slice of a row begins, and after those where the row ends.
  [[nodiscard]] const Index* row_starts(int plane, int row) const {
    return &starts_[(static_cast<std::size_t>(plane) * rows().cells + row) * slices().cells];
  }
  [[nodiscard]] Range owned_in(int plane) const {
    return {*row_starts(plane, 0), *row_starts(plane + 1, 0)};
  }

  // Ghosts follow the owned atoms, in planes and rows that are counted from -1 and go one beyond
  // the grid. A plane of them begins with two columns, of those beyond either end of the rows. This
  // is the first cell of a column; `end` is 2 for the rest of the plane.
  [[nodiscard]] int ghost_cell(int plane, int end) const {
    const int columns_before = (plane + 1) * (2 + ghost_slices().cells) + end;
    return slices().cells * rows().cells * planes().cells + columns_before * (rows().cells + 2);
  }
  // Where each row of a column begins, and then where the column ends.
  [[nodiscard]] const Index* ghost_column_starts(int plane, int end) const {
    return &starts_[ghost_cell(plane, end)];
  }
  // The rest of the plane is in rows, which are cut only into whole cutoffs.
  [[nodiscard]] GridAxis ghost_slices() const {
    return {slices().coordinate, slices().origin, slices().cells_per_length / kSlicesPerCutoff,
            (slices().cells + kSlicesPerCutoff - 1) / kSlicesPerCutoff};
  }
  [[nodiscard]] Range ghosts_in(int plane, int row) const {
    const int cells = ghost_slices().cells;
    const Index* starts = ghost_column_starts(plane, 2) + (row + 1) * cells;
    return {starts[0], starts[cells]};
  }
  [[nodiscard]] Range ghosts_in(int plane) const {
    return {*ghost_column_starts(plane, 0), *ghost_column_starts(plane + 1, 0)};
  }

  [[nodiscard]] std::size_t bytes() const {
    return (keys_.capacity() + starts_.capacity() + order_.capacity() + chosen_.capacity()) *
               sizeof(Index) +
           chosen_positions_.capacity() * sizeof(double);
  }

 private:
  void sort_all(const Atoms& atoms, double cutoff);
  void lay_out(const Atoms& atoms, const Extent& extent, double cutoff);

  std::array<GridAxis, 3> axes_;
  std::vector<Index> keys_;
  std::vector<Index> starts_;
  std::vector<Index> order_;
  std::vector<Index> chosen_;
  std::vector<double> chosen_positions_;
};

}  // namespace shf
