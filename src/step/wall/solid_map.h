// A grid that has, for each cell, what is left of a solid's formula there. Most cells have nothing
// left or one surface, however many shapes there are. No result depends on the grid.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "core/quad.h"
#include "step/wall/solid.h"

namespace shf {

class SolidMap {
 public:
  // Twice the place of the cell's formula, and 1 more if some of the cell may be solid.
  using Zone = std::uint32_t;
  static constexpr Zone kBulk = 0;    // out of every wall's range
  static constexpr Zone kBeyond = 1;  // the outermost cells stand for all space beyond
  [[nodiscard]] static bool may_be_solid(Zone zone) { return zone % 2 != 0; }

  struct Grid {
    Grid() = default;
    // Covers a block with cells of this edge, or larger ones if there would be too many.
    Grid(const Block& block, double edge, double most_cells, int dimension);

    [[nodiscard]] Block block() const { return block_of(first(), end()); }
    // The cells that are not outermost.
    [[nodiscard]] std::array<int, 3> first() const { return {1, 1, last[2] > 0 ? 1 : 0}; }
    [[nodiscard]] std::array<int, 3> end() const;
    [[nodiscard]] Block block_of(const std::array<int, 3>& from,
                                 const std::array<int, 3>& to) const;

    std::array<double, 3> low{};
    std::array<double, 3> last{};  // the number of cells, less one
    double per_length = 0;
    std::int32_t row = 1;
    std::int32_t plane = 1;
  };

  // A formula that holds within the range of a position, which may be an image of the one given.
  struct Place {
    Quad position;
    const Clause& formula;
  };

  void draw(Solid solid, const Grid& grid);

  [[nodiscard]] const Solid& solid() const { return solid_; }

  [[nodiscard]] Zone zone_of(const Quad& position) const {
    const auto along = [&](std::size_t k, double x) {
      const double scaled = (x - grid_.low[k]) * grid_.per_length;
      return static_cast<int>(std::min(grid_.last[k], std::max(0.0, scaled)));
    };
    return zones_[along(0, position.x) + grid_.row * along(1, position.y) +
                  grid_.plane * along(2, position.z)];
  }
  // The same for as many positions as there are zones.
  void find_zones(const double* positions, std::vector<Zone>& zones) const;

  [[nodiscard]] Place place_of(const Quad& position, Zone zone) const {
    if (zone == kBeyond) return {solid_.box().wrapped(position), solid_.formula()[0]};
    return {position, formulas_[zone / 2]};
  }

  // Null unless one surface is all that the zone has.
  [[nodiscard]] const Clause* only_side(Zone zone) const {
    const Clause* formula = &formulas_[zone / 2];
    return formula->size == 2 && !formula[1].is_group() ? &formula[1] : nullptr;
  }

  [[nodiscard]] std::size_t bytes() const {
    return zones_.capacity() * sizeof(Zone) + formulas_.capacity() * sizeof(Clause) +
           solid_.formula().size() * (sizeof(Clause) + sizeof(Solid::Surface));
  }

 private:
  using Cell = std::array<int, 3>;

  // `stored` is the zone of the formula, or kBulk until a cell needs one.
  void divide(const Cell& from, const Cell& to, const Formula& formula, Zone& stored,
              std::size_t depth);

  Solid solid_;
  Grid grid_;
  std::vector<Zone> zones_ = {kBeyond};
  Formula formulas_;                   // one after another
  std::vector<Zone> zone_of_surface_;  // work space
  std::deque<Formula> pruned_;         // for each depth
};

}  // namespace shf
