// A grid that remembers which parts of space are away from a wall that stands still, so that most
// atoms need no geometry. It only saves time: no result depends on it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/quad.h"

namespace shf {

class WallMap {
 public:
  enum class Zone : std::uint8_t {
    kUnseen,
    kDoubtful,  // some of the cell may be solid
    kFluid,
    kBulk,  // fluid, and out of the wall's range
  };

  // The outermost cells stand for all space beyond, and are always doubtful.
  struct Grid {
    std::array<double, 3> low{};
    std::array<double, 3> last{};  // the number of cells, less one
    double per_length = 0;
    std::int32_t row = 1;
    std::int32_t plane = 1;
  };

  WallMap() = default;  // all is doubtful

  // Covers a block with cells of a third of the range, or larger ones if there would be too many.
  WallMap(const Quad& low, const Quad& high, double range, int dimension, double most_cells);

  // `clearance(point, limit)` is the distance from the point to the solid, or the limit if that is
  // less. It is asked once for each cell.
  template <class Clearance>
  Zone zone_of(const Quad& position, Clearance clearance) {
    const auto along = [&](int k, double x) {
      const double scaled = (x - grid_.low[k]) * grid_.per_length;
      return static_cast<int>(std::min(grid_.last[k], std::max(0.0, scaled)));
    };
    const std::array cell = {along(0, position.x), along(1, position.y), along(2, position.z)};
    Zone& zone = zones_[cell[0] + grid_.row * cell[1] + grid_.plane * cell[2]];
    if (zone == Zone::kUnseen) zone = zone_at(clearance(probe(cell, position.z), limit()));
    return zone;
  }

  // For many positions at once. Each zone becomes at most what is known of its position's cell.
  void lower_zones(const double* positions, std::vector<Zone>& zones) const;

  [[nodiscard]] std::size_t bytes() const { return zones_.size(); }

 private:
  [[nodiscard]] Quad probe(const std::array<int, 3>& cell, double z) const;
  [[nodiscard]] double limit() const { return radius_ + range_; }
  [[nodiscard]] Zone zone_at(double clearance) const;

  Grid grid_;
  double range_ = 0;
  double radius_ = 0;  // of a sphere about the probe that holds its cell
  std::vector<Zone> zones_ = {Zone::kDoubtful};
};

}  // namespace shf
